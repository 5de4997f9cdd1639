"""The names under which pickles know this package's classes.

A new pickle names ``skgacf`` itself, so files can move freely. The first two formats named the private module of each
class. Classes keep their true ``__module__``, by which ``inspect`` finds their source.
"""

import sys
from collections.abc import Iterable
from inspect import isclass
from types import ModuleType
from typing import Any

from skgacf._arma.differencer import Differencer
from skgacf._arma.selector import ARMAOrderSelector
from skgacf._arma.tables.correlations import TableTest
from skgacf._arma.transformer import GACFTransformer
from skgacf._data.status import SeriesWarning
from skgacf._report.diagnosis import Whiteness
from skgacf._report.model import SARIMAModel
from skgacf._sarima.api.selector import SARIMAOrderSelector
from skgacf._sarima.fitted.handover import ForecastWithOwnTerms

# Classes that are not public, but whose instances users get as results.
_RESULT_CLASSES = {result.__name__: result for result in (ForecastWithOwnTerms, SARIMAModel, TableTest, Whiteness)}

# By module and name: the classes that pickles of formats 1 and 2 refer to, and that are no longer there.
_MOVED: dict[tuple[str, str], type] = {
    ("skgacf._differencer", "Differencer"): Differencer,
    ("skgacf._input.status", "SeriesWarning"): SeriesWarning,
    ("skgacf._report.model", "WholeModel"): SARIMAModel,
    ("skgacf._sarima_selector", "SARIMAOrderSelector"): SARIMAOrderSelector,
    ("skgacf._selector", "ARMAOrderSelector"): ARMAOrderSelector,
    ("skgacf._tables", "TableTest"): TableTest,  # format 1
    ("skgacf._tables.correlations", "TableTest"): TableTest,
    ("skgacf._transformer", "GACFTransformer"): GACFTransformer,
}


def _new_instance(name_or_class: Any, *arguments: Any) -> Any:
    """Pickles call this to make an instance, before they set its state."""
    cls = getattr(sys.modules["skgacf"], name_or_class) if isinstance(name_or_class, str) else name_or_class
    return cls.__new__(cls, *arguments)


def _reduce_by_name(instance: Any) -> tuple:
    """What pickle would store anyway, but with the class given by its name, unless it is a user's subclass."""
    cls = type(instance)
    is_ours = getattr(sys.modules["skgacf"], cls.__name__, None) is cls
    arguments: tuple = ()
    if isinstance(instance, Warning):
        arguments = instance.args
    elif isinstance(instance, tuple):
        arguments = tuple(instance)
    return _new_instance, (cls.__name__ if is_ours else cls, *arguments), instance.__getstate__()


def name_after_package(public: Iterable[Any]) -> None:
    """Make pickles of the public functions, and of instances of the public and the result classes, name ``skgacf``."""
    for member in (*public, *_RESULT_CLASSES.values(), _new_instance):
        if isclass(member):
            member.__reduce__ = _reduce_by_name  # type: ignore[method-assign, assignment]
        elif callable(member):
            member.__module__ = "skgacf"


def stored_name(name: str) -> Any:
    """The package's ``__getattr__``, through which pickle finds what is not public."""
    if name == _new_instance.__name__:
        return _new_instance
    if name not in _RESULT_CLASSES:
        raise AttributeError(f"module 'skgacf' has no attribute {name!r}")
    return _RESULT_CLASSES[name]


def register_released_modules() -> None:
    """Let pickle import the modules that earlier releases named, and their parents."""
    for (path, name), moved in _MOVED.items():
        parent = path.rpartition(".")[0]
        sys.modules.setdefault(parent, ModuleType(parent))
        module = sys.modules.setdefault(path, ModuleType(path))
        setattr(module, name, moved)
