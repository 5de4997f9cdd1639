"""The tables of one series or process, labelled for reading."""

from skgacf._arma.tables.correlations import TableTest

__all__ = ["TableTest"]  # stored pickles look for it here
