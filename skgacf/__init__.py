"""Find the ARIMA model of one time series or a million."""

from skgacf import datasets, metrics
from skgacf._bulk.forecast import forecast
from skgacf._bulk.identify import identify
from skgacf._bulk.outliers import find_outliers
from skgacf._bulk.sarima import identify_sarima
from skgacf._differencer import Differencer
from skgacf._files.read import read_series
from skgacf._input.forms import long_to_panel
from skgacf._input.status import SeriesWarning
from skgacf._plots.correlogram import CorrelogramDisplay
from skgacf._plots.forecast import ForecastDisplay
from skgacf._plots.model import PoleZeroDisplay, SpectrumDisplay
from skgacf._plots.orders import OrderConfusionDisplay, OrderCountDisplay, OrderProbabilityDisplay
from skgacf._plots.table import TableDisplay
from skgacf._process import ARMAProcess
from skgacf._report.explain import explain
from skgacf._report.report import Report
from skgacf._sarima_selector import SARIMAOrderSelector
from skgacf._selector import ARMAOrderSelector
from skgacf._tables.correlations import acf, correlogram, gacf, gacf_test, gpac, pacf, s_array, yule_walker
from skgacf._tables.fitted import criteria, esacf, minic, scan
from skgacf._transformer import GACFTransformer

__version__ = "0.1.0"

__all__ = [
    "ARMAOrderSelector",
    "ARMAProcess",
    "CorrelogramDisplay",
    "Differencer",
    "ForecastDisplay",
    "GACFTransformer",
    "OrderConfusionDisplay",
    "OrderCountDisplay",
    "OrderProbabilityDisplay",
    "PoleZeroDisplay",
    "Report",
    "SARIMAOrderSelector",
    "SeriesWarning",
    "SpectrumDisplay",
    "TableDisplay",
    "acf",
    "correlogram",
    "criteria",
    "datasets",
    "esacf",
    "explain",
    "find_outliers",
    "forecast",
    "gacf",
    "gacf_test",
    "gpac",
    "identify",
    "identify_sarima",
    "long_to_panel",
    "metrics",
    "minic",
    "pacf",
    "read_series",
    "s_array",
    "scan",
    "yule_walker",
]
