"""Plans experiments, sends them to Dask and analyses the results."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orchestrator.api import results, submit
    from orchestrator.running import Status

__all__ = ["Status", "results", "submit"]

if not TYPE_CHECKING:
    # Loaded on first use, so that commands which solve nothing import neither Dask nor Numba.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return getattr(importlib.import_module("orchestrator.api"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
