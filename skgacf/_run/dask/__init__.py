"""Run a job on the partitions of a Dask collection."""
