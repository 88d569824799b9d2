"""Reading files as people save them. This module is light to import; tables begin in `sheets`."""

from orchestrator.files.text import read_text

__all__ = ["read_text"]
