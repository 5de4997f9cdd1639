"""Autocorrelations, and the tables that follow from them or from least squares."""
