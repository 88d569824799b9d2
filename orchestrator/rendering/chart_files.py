"""Renamed: import from `orchestrator.rendering.by_extension`."""

from orchestrator.rendering.by_extension import csv_text, save_chart

__all__ = ["csv_text", "save_chart"]
