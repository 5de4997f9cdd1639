"""Find the ARIMA model of one time series or a million."""

from skgacf import _stored, datasets, metrics
from skgacf._arma.differencer import Differencer
from skgacf._arma.identify import identify
from skgacf._arma.selector import ARMAOrderSelector
from skgacf._arma.tables.correlations import acf, correlogram, gacf, gacf_test, gpac, pacf, s_array, yule_walker
from skgacf._arma.tables.fitted import criteria, esacf, minic, scan
from skgacf._arma.transformer import GACFTransformer
from skgacf._data.files.read import read_series
from skgacf._data.forms import long_to_panel
from skgacf._data.status import SeriesWarning
from skgacf._plots.correlogram import CorrelogramDisplay
from skgacf._plots.forecast import ForecastDisplay
from skgacf._plots.model import PoleZeroDisplay, SpectrumDisplay
from skgacf._plots.orders import OrderConfusionDisplay, OrderCountDisplay, OrderProbabilityDisplay
from skgacf._plots.table import TableDisplay
from skgacf._process import ARMAProcess
from skgacf._report.explain import explain
from skgacf._report.report import Report
from skgacf._sarima.api.backtest import backtest
from skgacf._sarima.api.forecast import forecast
from skgacf._sarima.api.identify import identify_sarima
from skgacf._sarima.api.model import AutoSARIMA
from skgacf._sarima.api.outliers import find_outliers
from skgacf._sarima.api.selector import SARIMAOrderSelector

__version__ = "0.3.0"

__all__ = [
    "ARMAOrderSelector",
    "ARMAProcess",
    "AutoSARIMA",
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
    "backtest",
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

_stored.name_after_package(globals()[name] for name in __all__)
_stored.register_released_modules()
__getattr__ = _stored.stored_name
