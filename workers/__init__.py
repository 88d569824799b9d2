"""Runs batches of jobs on Dask workers and saves their rows."""
