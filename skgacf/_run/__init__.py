"""Run a job over a panel: on threads, on Dask, or on a sample."""
