"""Find the ARMA(p, q) order of one time series or a million."""

__version__ = "0.1.0"
