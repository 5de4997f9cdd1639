"""The calls that take data as people have it and return a table, locally or on Dask."""
