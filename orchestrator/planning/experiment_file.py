"""Experiment files: the options of `orch submit` as TOML. Every release reads those of earlier ones."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import tomli_w

from db.records import Experiment, Source
from orchestrator import values
from orchestrator.files import read_text
from orchestrator.planning.own_code import typed_options
from orchestrator.planning.spec import OPTIONS
from solvers.errors import InputError

MAX_BYTES = 20_000_000

FILE_KEYS = ("plugin", "image")
SOURCE_KEYS = ("define", "function", *FILE_KEYS)
RUN_KEYS = ("db", "workers", "scheduler", "tls", "detach", "rerun", "replace", "dry_run")
KEYS = (*OPTIONS, *SOURCE_KEYS, *RUN_KEYS)

_HINTS = {
    r"^```": "Remove the lines of backticks round it.",
    r"[\u2018\u2019\u201c\u201d]": "Use straight quotes, not typographic ones.",
    r"\xa0": "It holds a no-break space; type an ordinary one.",
    r'"[^"]*\\': "Write a path with / or in single quotes.",
    r"^[^\[\"']*=\s*-?\d+,\d": "Write decimals with a point, no thousands separators, and lists in [ ].",
    r"[\[,]\s*0\d": "Write numbers without thousands separators.",
    r"[=\[,]\s*(?!true|false)[\d.*]*[A-Za-z][^\"'=]*$": 'Text needs quotes, as in suite = "andrei".',
}


def read(path: str | os.PathLike[str], encoding: str | None = None) -> dict[str, Any]:
    """The file's options, with its paths made to hold from the current folder."""
    path = values.path(path, "The experiment file")
    if path.lower().endswith(".py"):
        raise InputError(f"{path} is not an experiment file. For a plug-in, write --plugin {path}")
    text = read_text(path, encoding, MAX_BYTES)
    try:
        return _anchored(values.known(_parse(text), KEYS, "key"), Path(path).expanduser().parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write(experiment: Experiment, sources: Iterable[Source]) -> str:
    """A file that gives the same jobs anywhere. It names no database or cluster, and so holds no password."""
    if experiment.imported:
        raise InputError(
            f"'{experiment.name}' was imported, so it has no options; `orch export` has its rows."
        )
    sources = list(sources)
    options = {key: experiment.spec[key] for key in OPTIONS if key in experiment.spec}
    options |= typed_options(sources)
    for kind in FILE_KEYS:
        options[kind] = [{"name": s.name, "text": s.text} for s in sources if s.kind == kind]
    text = tomli_w.dumps(
        {key: value for key, value in options.items() if value != []}, multiline_strings=True
    )
    # Escaped, the file survives any shell's redirection, and stored text cannot steer a terminal.
    return re.sub(r"[^\x00-\x7e]", _escaped, text)


def _escaped(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def _parse(text: str) -> dict[str, Any]:
    try:
        # Decimals keep their spelling, which tells a dimension of 1.000 from one of 1.
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        # The line is not shown, since it may hold a password.
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        hint = next((hint for sign, hint in _HINTS.items() if re.search(sign, line[:1000])), "")
        raise InputError(f"this is not valid TOML. {error}. {hint}".strip()) from None
    except (RecursionError, ValueError, InvalidOperation):
        raise InputError("a number is too long, or brackets are nested too deeply.") from None


def _anchored(options: dict[str, Any], folder: Path) -> dict[str, Any]:
    def anchor(value: Any, key: str) -> str:
        path = values.path(value, key)
        scheme, is_url, rest = path.partition("://")
        if not is_url:
            return str(folder / os.path.expanduser(path)) if path != ":memory:" else path
        return f"{scheme}:///{anchor(rest[1:], key)}" if scheme.startswith("sqlite") else path

    paths: dict[str, str] = {key: anchor(options[key], key) for key in ("db", "tls") if key in options}
    if "scheduler" in options:
        # It is a host's name, or else a scheduler file.
        typed, beside = options["scheduler"], anchor(options["scheduler"], "scheduler")
        if typed.endswith(".json") or "/" in typed or os.path.isfile(beside):
            paths["scheduler"] = beside
    files = {
        key: [
            item if isinstance(item, Mapping) else anchor(item, key)
            for item in values.several(options.get(key))
        ]
        for key in FILE_KEYS
    }
    return options | paths | files
