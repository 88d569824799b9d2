"""Renamed: import from `orchestrator.rendering.typesetting`."""

from orchestrator.rendering.typesetting import BY_NAME, html_table, latex, markdown, text

__all__ = ["BY_NAME", "html_table", "latex", "markdown", "text"]
