"""Plans experiments, sends them to Dask and analyses the results."""
