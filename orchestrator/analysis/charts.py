"""Renamed: import from `orchestrator.analysis.plotting`."""

from orchestrator.analysis.plotting import performance_chart

__all__ = ["performance_chart"]
