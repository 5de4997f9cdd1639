"""Optional dependencies."""

import importlib
from types import ModuleType

_PACKAGES = {"dask": '"dask[array,dataframe]"', "python_calamine": "python-calamine"}  # if not the module's name


def import_extra(module: str, extra: str) -> ModuleType:
    """Import ``module``, or name the package to install and the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        name = module.partition(".")[0]
        raise ImportError(
            f"This needs {name}, which comes with the '{extra}' extra: pip install {_PACKAGES.get(name, name)}"
        ) from error
