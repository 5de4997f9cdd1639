"""Fit every plain (p, q) of a series, and describe the fits."""
