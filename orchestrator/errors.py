"""Failures that are not the user's input."""


class ClusterError(RuntimeError):
    """The Dask cluster could not be reached or could not finish. Unfinished jobs stay pending."""
