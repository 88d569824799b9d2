"""The tables of perprof-py (Siqueira, da Silva and Santos, 2016): one file a method, `name flag cost` rows.

A name there has no blanks and no dimension, so ours are written as `ext-beale:n=1000:x0=2`.
"""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

import yaml

from orchestrator.analysis.scoring import MEASURES
from orchestrator.exchange.header_rows import is_header
from orchestrator.exchange.layouts import Layout
from orchestrator.exchange.titles import field_of
from orchestrator.exchange.verdicts import UNCLEAR, is_failure
from orchestrator.files.cells import Cell, Row, as_key, as_text, check_size, shown
from orchestrator.files.headed_rows import Table
from orchestrator.files.numerals import is_missing, readings
from orchestrator.files.sheets import File, Sheet
from solvers.errors import InputError
from solvers.naming.labels import format_number

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_HEADER = 10_000
_PLACES = {"col_name": 1, "col_exit": 2, "col_time": 3}
_KEYS = {"algname", "success", "free_format", "mintime", "maxtime", *_PLACES}
_OUR_NAME = re.compile(r"([^:]+)(?::n=(\d+))?(?::x0=([^:]+))?")


def is_perprof(file: File, flags_explained: bool) -> bool:
    """By its header, or by rows such as `name c 1.5`. Numbers alone are a matrix, unless some are flags."""
    lines = [line.split() for line in file.text[:_LONGEST_HEADER].split("\n")[:50]]
    rows = [words for words in lines if words and not words[0].startswith(("#", "```"))]
    if rows[:1] == [["---"]]:
        return True
    numeric = [
        all(readings(word).is_number or is_failure(word) or is_missing(word) for word in row) for row in rows
    ]
    if not flags_explained and 2 * sum(numeric) > len(rows):
        return False
    others = [words for words in rows if not _is_run(words)]
    return 2 * len(others) < len(rows) and not any(is_header(list(words)) for words in others)


def _is_run(words: list[str]) -> bool:
    name, flag, cost = [*words, "", ""][:3]
    is_cost = readings(cost).is_number or is_failure(cost) or (flag in ("c", "d") and not cost)
    return is_cost and bool(re.fullmatch(r"[A-Za-z][\w-]*|-?\d", flag)) and "," not in name


def read_perprof(file: File, metrics: list[str], solved_when: Collection[str]) -> Layout:
    """As a table with the columns problem, dim, start, solved, status and the measure."""
    options, lines = _split(file)
    stem, _, suffix = file.stem.rpartition(".")
    metric = str(field_of(metrics[0])) if metrics else suffix if suffix in MEASURES else "cpu"
    if len(metrics) > 1 or metric not in MEASURES:
        raise InputError(f"{file.name} has one cost for each problem, so --metric takes noi, nof, ge or cpu.")
    if not metrics and suffix not in MEASURES:
        file.notes.append("The costs of perprof-py tables are stored as cpu. --metric says otherwise.")
    conventions = file.conventions
    if not any("," in str(row.cells[-1]) for row in lines):
        conventions = replace(conventions, decimal=conventions.decimal or "point")
    sheet = Sheet(file.name, lines, conventions, file.notes, "space")
    places = [int(_setting(file, options, key, default)) - 1 for key, default in _PLACES.items()]
    padded = [Row(row.line, [row.cells[p] if p < len(row.cells) else "" for p in places]) for row in lines]
    raw = Table(sheet, ["name", "flag", "cost"], padded)
    least, most = _setting(file, options, "mintime", 0.0), _setting(file, options, "maxtime", math.inf)
    rows = []
    for row, solved, cost in zip(
        padded, _verdicts(raw, options, solved_when), raw.numbers([2])[2], strict=True
    ):
        name, flag, cell = row.cells
        if cost is None and solved and not (cell and (is_failure(cell) or is_missing(cell))):
            raise raw.error(row, 2, "is not a cost, which a solved problem needs.")
        solved = solved and cost is not None and cost < most
        # The cost of a failure is often a stand-in, such as -1 or 1e20.
        kept: Cell = max(cost, least) if solved and cost is not None and cost >= 0 else cell if solved else ""
        rows.append(Row(row.line, [*_instance(str(name)), float(solved), "" if solved else flag, kept]))
    fields = ["problem", "dim", "start", "solved", "status", metric]
    method = as_text(str(options.get("algname", "")).strip()) or (stem if suffix in MEASURES else file.stem)
    return Layout(Table(sheet, fields, rows), [(method, {name: place for place, name in enumerate(fields)})])


def perprof_text(curve: str, instances: "pd.DataFrame", costs: "pd.Series[float]") -> Iterator[str]:
    """perprof-py finds `success` by substring, so the flags are its defaults, c and d."""
    yield f"---\n{yaml.safe_dump({'algname': curve}, width=math.inf)}---\n"
    for (problem, dim, start), cost in zip(instances.itertuples(index=False), costs, strict=True):
        name = _escaped(problem) + (f":n={dim}" if str(dim).isdigit() else "")
        name += "" if start == "standard" else f":x0={_escaped(start)}"
        # It wants a finite cost above zero even for a failure.
        yield f"{name} c {format_number(cost)}\n" if math.isfinite(cost) else f"{name} d 1\n"


def _escaped(text: str) -> str:
    return re.sub(r"[\s%:\x00-\x1f]|^[#`-]", lambda match: quote(match[0]).replace("-", "%2D"), text)


def _instance(name: str) -> list[Cell]:
    parts = _OUR_NAME.fullmatch(name)
    cells = [unquote(part or "") for part in parts.groups()] if parts else [name, "", ""]
    return [cell.replace("\0", "") for cell in cells]


def _split(file: File) -> tuple[dict[str, Any], list[Row]]:
    lines = file.text.split("\n")
    rules = [at for at, line in enumerate(lines[:1000]) if line.strip() == "---"]
    options: dict[str, Any] = {}
    if len(rules) == 1:
        raise InputError(f"{file.name}: the header that begins on line {rules[0] + 1} does not end with ---.")
    if rules:
        options = _options(file, "\n".join(lines[rules[0] + 1 : rules[1]]))
    check_size(sum(1 for _ in re.finditer(r"\S+", file.text)), file.name)
    rows = []
    begin = rules[1] + 1 if rules else 0
    for number, line in enumerate(lines[begin:], start=begin + 1):
        words = line.split()
        if words[:1] == ["#Name"]:  # how early versions name the method
            options.setdefault("algname", " ".join(words[1:]))
        elif words and not words[0].startswith(("#", "```")):
            rows.append(Row(number, list(words)))
    if not rows:
        raise InputError(f"{file.name} has a header but no rows.")
    return options, rows


def _options(file: File, header: str) -> dict[str, Any]:
    try:
        # This loader builds nothing but text, lists and mappings.
        loaded = yaml.load(header, yaml.BaseLoader) or {} if len(header) <= _LONGEST_HEADER else None
    except (yaml.YAMLError, RecursionError):
        loaded = None
    if not isinstance(loaded, dict):
        raise InputError(f"{file.name}: the header between the --- lines must be lines of `key: value`.")
    options = {str(key).lower(): value for key, value in loaded.items()}
    for key, value in options.items():
        words = value if key == "success" and isinstance(value, list) else [value]
        if key in _KEYS and not all(isinstance(word, str) for word in words):
            raise InputError(f"{file.name}: {key} in the header must be one plain value.")
    if unused := [key for key in options if key not in _KEYS]:
        file.notes.append(f"{file.name}: not used from the header: {', '.join(unused)}.")
    return options


def _setting(file: File, options: dict[str, Any], key: str, default: float) -> float:
    try:
        value = float(str(options.get(key, default)).lower().replace(".inf", "inf"))
    except ValueError:
        value = math.nan
    if not (value.is_integer() and value >= 1 if key in _PLACES else value >= 0):
        wanted = "a column's number, from 1" if key in _PLACES else "a number, 0 or more"
        raise InputError(f"{file.name}: {key} must be {wanted}, not {shown(options[key])}.")
    return value


def _verdicts(table: Table, options: dict[str, Any], solved_when: Collection[str]) -> Iterator[bool]:
    stated = solved_when or options.get("success", "c")
    success = {as_key(word) for word in (stated.split(",") if isinstance(stated, str) else stated)}
    free = bool(solved_when) or as_key(options.get("free_format", "")) in ("true", "yes", "on", "1")
    for row in table.rows:
        flag = as_key(row.cells[1])
        if not flag or readings(row.cells[1]).only_mark:
            raise table.error(row, 1, "is no flag. Each row is `name flag cost`, with no blank in the name.")
        # perprof-py would take `conv` as a success where the header says `converged`.
        partly = not solved_when and len(flag) > 1 and any(flag in word for word in success)
        if flag not in success and (partly or not (free or flag == "d")):
            raise table.error(row, 1, UNCLEAR)
        yield flag in success
