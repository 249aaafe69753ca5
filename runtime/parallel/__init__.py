"""Independent units of work, run here, in child processes or on a Dask cluster."""
