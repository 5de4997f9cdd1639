"""The command line."""

from skgacf._cli.main import main

__all__ = ["main"]
