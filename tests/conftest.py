import os
from importlib import import_module

import pytest

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(autouse=True)
def no_compile_notice(monkeypatch):
    """What the command line prints in a test must not depend on the tests before it."""
    monkeypatch.setattr(import_module("skgacf._cli.main")._CompileNotice, "told", True)
