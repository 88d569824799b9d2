"""Renamed: import from `orchestrator.cli.after_submit`."""

from orchestrator.cli.after_submit import print_summary

__all__ = ["print_summary"]
