"""Renamed: import from `orchestrator.analysis.plotting`."""

from orchestrator.analysis.plotting import plot_profile

__all__ = ["plot_profile"]
