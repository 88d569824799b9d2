"""From flags, a file or Python arguments to jobs."""
