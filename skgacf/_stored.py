"""The names under which pickles know this package's classes.

A new pickle names ``skgacf`` itself, so files can move freely. Earlier releases named the private module of each class.
"""

import sys
from collections.abc import Iterable
from types import ModuleType

from skgacf._arma.differencer import Differencer
from skgacf._arma.selector import ARMAOrderSelector
from skgacf._arma.tables.correlations import TableTest
from skgacf._arma.transformer import GACFTransformer
from skgacf._data.status import SeriesWarning
from skgacf._report.diagnosis import Whiteness
from skgacf._report.model import SARIMAModel
from skgacf._sarima.api.selector import SARIMAOrderSelector

# Classes that are not public, but whose instances users get as results.
_RESULT_CLASSES = {result.__name__: result for result in (SARIMAModel, TableTest, Whiteness)}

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


def name_after_package(public: Iterable[object]) -> None:
    """Make pickles of the public functions and classes, and of their results, name ``skgacf``."""
    for member in (*public, *_RESULT_CLASSES.values()):
        if callable(member):
            member.__module__ = "skgacf"


def result_class(name: str) -> type:
    """The package's ``__getattr__``, through which pickle finds the classes of results."""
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
