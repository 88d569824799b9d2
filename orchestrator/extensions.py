"""Turning a user's plug-in files into sources, which are stored with the experiment."""

from pathlib import Path
from typing import Any

from db.records import Source
from orchestrator import values
from solvers.errors import InputError
from workers.sources import plugin_source


def read_plugins(paths: Any) -> list[Source]:
    return [_read_plugin(Path(path).expanduser()) for path in values.several(paths)]


def _read_plugin(path: Path) -> Source:
    try:
        return plugin_source(path.name, path.read_text(encoding="utf-8-sig"))
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot read the plug-in {path}: {error}") from error
