"""Reading files as people save them. This module is light to import; tables are in `tables`."""

from orchestrator.files.text import read_text

__all__ = ["read_text"]
