"""Plans experiments, sends them to Dask and analyses the results."""

import importlib.util
import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orchestrator.api import results, submit
    from orchestrator.execution.runner import Status
    from orchestrator.notebook import compare, profile, table

__all__ = ["Status", "compare", "profile", "results", "submit", "table"]


def _check_neighbours() -> None:
    """A script's folder comes first on Python's path, and our other packages have everyday names."""
    root = os.path.dirname(os.path.dirname(__file__))
    for package in ("db", "solvers", "workers"):
        found = importlib.util.find_spec(package)
        ours = os.path.join(root, package, "__init__.py")
        if found and found.origin and os.path.realpath(found.origin) != os.path.realpath(ours):
            raise ImportError(
                f"{found.origin} hides cg-orch's own package '{package}'. Rename it, start Python with -P, "
                "or use the `orch` command, which works in any folder."
            )


if not TYPE_CHECKING:
    # Loaded on first use, so that commands which solve nothing import neither Dask nor Numba.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        _check_neighbours()
        module = "notebook" if name in ("compare", "profile", "table") else "api"
        return getattr(importlib.import_module(f"orchestrator.{module}"), name)

    def __dir__():
        return sorted({*globals(), *__all__})
