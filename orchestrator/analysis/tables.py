"""Renamed: import from `orchestrator.analysis.by_problem`."""

from orchestrator.analysis.by_problem import FAILED, UNKNOWN, measured, problem_frame, problem_table

__all__ = ["FAILED", "UNKNOWN", "measured", "problem_frame", "problem_table"]
