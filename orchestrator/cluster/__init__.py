"""All that is about Dask's servers."""
