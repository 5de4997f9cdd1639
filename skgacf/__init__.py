"""Find the ARMA(p, q) order of one time series or a million."""

from skgacf import datasets, metrics
from skgacf._differencer import Differencer
from skgacf._fitted_tables import criteria, esacf, minic, scan
from skgacf._identify import identify
from skgacf._input.long import long_to_panel
from skgacf._input.status import SeriesWarning
from skgacf._process import ARMAProcess
from skgacf._selector import ARMAOrderSelector
from skgacf._tables import acf, correlogram, gacf, gacf_test, gpac, pacf, s_array, yule_walker
from skgacf._transformer import GACFTransformer

__version__ = "0.1.0"

__all__ = [
    "ARMAOrderSelector",
    "ARMAProcess",
    "Differencer",
    "GACFTransformer",
    "SeriesWarning",
    "acf",
    "correlogram",
    "criteria",
    "datasets",
    "esacf",
    "gacf",
    "gacf_test",
    "gpac",
    "identify",
    "long_to_panel",
    "metrics",
    "minic",
    "pacf",
    "s_array",
    "scan",
    "yule_walker",
]
