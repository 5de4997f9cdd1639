"""The signatures, the estimators and the flags all follow the one table of options."""

import inspect

import pytest

from skgacf import AutoSARIMA, SARIMAOrderSelector, backtest, explain, find_outliers, forecast, identify_sarima
from skgacf._cli.arguments import build_parser
from skgacf._sarima.options import OPTIONS
from skgacf.datasets import load_nile

ABSENT = object()
OWN_DEFAULTS = {
    forecast: {},
    backtest: {},
    find_outliers: {},
    identify_sarima: {"calendar": False},
    SARIMAOrderSelector: {"calendar": False, "season_length": None, "n_jobs": None},
    AutoSARIMA: {"n_jobs": ABSENT},
}


def defaults_of(function, names):
    parameters = inspect.signature(function).parameters
    return {name: parameters[name].default if name in parameters else ABSENT for name in names}


@pytest.mark.parametrize("function", OWN_DEFAULTS)
def test_signatures_name_type_and_describe_every_option(function):
    table = {name: option.default for name, option in OPTIONS.items()}
    assert defaults_of(function, OPTIONS) == table | OWN_DEFAULTS[function]
    described = function.__doc__.partition("Parameters")[2].replace(",", " ").split()
    for parameter in inspect.signature(function).parameters.values():
        assert parameter.kind != parameter.VAR_KEYWORD
        assert parameter.annotation is not parameter.empty
        assert parameter.name in described


def test_every_way_to_forecast_has_the_same_defaults():
    names = ["average", "point", "bounds"]
    assert defaults_of(AutoSARIMA, names) == defaults_of(forecast, names)
    assert defaults_of(backtest, [*names, "level"]) == defaults_of(forecast, [*names, "level"])


@pytest.mark.parametrize("command", ["sarima", "outliers", "explain", "forecast --horizon 1", "backtest --horizon 1"])
def test_every_option_has_a_flag_that_leaves_the_default_to_the_table(command):
    flags = vars(build_parser().parse_args([*command.split(), "sales.csv"]))
    for name in OPTIONS.keys() - {"on_error", "n_jobs"}:
        assert flags[name] is None
    assert command == "explain" or flags["n_jobs"] == OPTIONS["n_jobs"].default


@pytest.mark.parametrize("name", OPTIONS)
def test_every_option_is_checked(name):
    with pytest.raises(ValueError, match=name):
        forecast(load_nile(), 1, **{name: -7.5})


def test_an_unknown_option_is_named():
    with pytest.raises(TypeError, match="no option 'seasonal'"):
        explain(load_nile(), method="sarima", seasonal=True)
