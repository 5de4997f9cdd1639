import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from support import TIMEOUT

os.environ["MPLBACKEND"] = "Agg"
EXTREMES = pytest.StashKey()


def pytest_collection_finish(session):
    """The kernels that check their bounds take a minute to compile, so that runs beside the other tests."""
    if not session.config.option.collectonly and any(
        "extremes" in getattr(item, "fixturenames", ()) for item in session.items
    ):
        log = tempfile.TemporaryFile("w+")  # noqa: SIM115
        command = [sys.executable, Path(__file__).with_name("background.py")]
        process = subprocess.Popen(command, stdout=log, stderr=log)
        session.config.stash[EXTREMES] = process, log
        session.config.add_cleanup(log.close)
        session.config.add_cleanup(process.kill)


@pytest.fixture
def extremes(pytestconfig):
    """The exit status of extremes.py, and what it printed."""
    process, log = pytestconfig.stash[EXTREMES]
    status = process.wait(TIMEOUT)
    log.seek(0)
    return status, log.read()


@pytest.fixture
def sigint():
    """Let SIGINT raise KeyboardInterrupt, also in a background job, which ignores it."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


@pytest.fixture(autouse=True)
def no_compile_notice(monkeypatch):
    """What the command line prints in a test must not depend on the tests before it."""
    monkeypatch.setattr("skgacf._kernels.jit.NOTICE.is_told", True)
