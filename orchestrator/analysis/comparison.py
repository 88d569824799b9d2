"""Renamed: import from `orchestrator.analysis.head_to_head`."""

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS, LEVEL, OTHER_MINIMUM, Comparison, compare

__all__ = ["FEWEST_FUNCTIONS", "LEVEL", "OTHER_MINIMUM", "Comparison", "compare"]
