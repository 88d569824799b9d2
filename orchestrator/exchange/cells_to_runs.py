"""From the cells of a table of results to runs."""

import math
import re
from collections.abc import Collection
from typing import Any, NamedTuple

from db.imports import Imported
from db.records import UNFINISHED
from orchestrator.analysis.scoring import MEASURES
from orchestrator.exchange.layouts import Layout, has_verdict
from orchestrator.exchange.verdicts import (
    OUR_FAILURES,
    UNCLEAR,
    VERDICTS,
    is_failure,
    says_failed,
    sign_of_failure,
)
from orchestrator.files.cells import Cell, Row, as_key, as_text, filled
from orchestrator.files.meanings import flag
from orchestrator.files.numerals import is_missing, readings
from orchestrator.rendering.escaping import spreadsheet
from solvers.engine.stopping import MAX_ITERATIONS
from solvers.errors import InputError

MAX_NAME = 1000
IMPORTED_FAILURE = "Imported as a failure."

_MOST = {
    **dict.fromkeys(("dim", "noi", "nof", "ge", "restarts", "max_evals"), 10**15),
    "max_iter": MAX_ITERATIONS,
}
_NUMERIC = (*_MOST, "cpu", "wall", "f", "gnorm", "gtol", "ftol", "time_limit")
_INFINITIES = {"inf": math.inf, "+inf": math.inf, "infinity": math.inf, "-inf": -math.inf}


class Found(NamedTuple):
    run: Imported
    where: str
    curve: str = ""


def read_runs(layout: Layout, solved_when: Collection[str] = ()) -> list[Found]:
    """`solved_when` lists the statuses that mean success, where the file's own words do not tell."""
    return _Reader(layout, solved_when).read()


class _Reader:
    def __init__(self, layout: Layout, solved_when: Collection[str]) -> None:
        self.layout, self.table = layout, layout.table
        self.solved_when = {_word(word) for word in solved_when}
        numeric = {
            place: name for _, places in layout.blocks for name, place in places.items() if name in _NUMERIC
        }
        self.numbers = self.table.numbers(
            numeric, {place for place, name in numeric.items() if name in _MOST}
        )
        self.remarks: dict[str, list[Row]] = {}
        self.solved_rows: dict[int, Row] = {}

    def read(self) -> list[Found]:
        self._fill_down()
        self._check_instances()
        entries = [
            (at, _name(self._needed(row, places["method"])) if method is None else _name(method), places)
            for at, row in enumerate(self.table.rows)
            for method, places in self.layout.blocks
        ]
        # A measure that a method never has was not recorded, which is no failure.
        recorded = {
            (as_key(method), name)
            for at, method, places in entries
            for name in MEASURES
            if name in places and self.numbers[places[name]][at] not in (None, -1)
        }
        recorded |= {
            (as_key(method), "success")
            for at, method, places in entries
            if self._verdict(self.table.rows[at], places)
        }
        found = [run for entry in entries if (run := self._run(*entry, recorded))]
        self._check_left_out()
        sheet = self.table.sheet
        if self.solved_when and not any(has_verdict(places) for _, places in self.layout.blocks):
            sheet.notes.append(
                f"{sheet.name} has no status for --solved-when. --column says which column has."
            )
        for remark, rows in self.remarks.items():
            sheet.notes.append(f"{sheet.where(rows[0])}: {remark} ({len(rows):,} in all).")
        if not found:
            raise InputError(f"{sheet.name} has no finished run.")
        return found

    def _fill_down(self) -> None:
        """A printed table names a problem once for all of its rows, and a dimension once for all methods."""
        _, places = self.layout.blocks[0]
        problem, dim, rows = places["problem"], places.get("dim"), self.table.rows
        for at, row in enumerate(rows):
            if row.cells[problem] != "":
                continue
            if at == 0:
                self._needed(row, problem)
            row.cells[problem] = rows[at - 1].cells[problem]
            if dim is not None and row.cells[dim] == "":
                row.cells[dim], self.numbers[dim][at] = rows[at - 1].cells[dim], self.numbers[dim][at - 1]
            if (start := places.get("start")) is not None and row.cells[start] == "":
                row.cells[start] = rows[at - 1].cells[start]
            self._remark(row, "a blank problem is taken to be the one above")

    def _check_instances(self) -> None:
        """A heading or a remark among the rows must not pass unseen for a problem that nobody solved."""
        _, places = self.layout.blocks[0]
        dim, start, table = places.get("dim"), places.get("start"), self.table
        some_dims = dim is not None and table.has_numbers(dim)
        for row in table.rows:
            if filled(row.cells) == 1:
                self._remark(row, "a row with nothing but a name is counted as a failure of every method")
            elif dim is not None and some_dims and is_missing(row.cells[dim]):
                self._remark(row, "a row without a dimension, where others have one")
        if start is not None and table.has_decimal_commas(self.numbers):
            for row in table.rows:
                if re.fullmatch(r"-?\d+,\d+", str(row.cells[start])):
                    raise table.error(
                        row, start, "could be one number or two. Write 0.5 for one, (0, 5) for two."
                    )

    def _check_left_out(self) -> None:
        """No run is stored as solved while a column that is not read may say that it failed."""
        table, blocks, rows = self.table, self.layout.blocks, list(self.solved_rows.values())
        decided = all(has_verdict(places) for _, places in blocks)
        shared = blocks[0][1]
        names = [
            [as_key(row.cells[shared[name]]) for row in rows]
            for name in ("problem", "method")
            if name in shared
        ]
        messages = [shared["message"]] if "message" in shared and not decided else []
        for place in [*self.layout.left_out, *messages]:
            cells, title = [row.cells[place] for row in rows], table.header[place]
            if decided:
                at = next((at for at, cell in enumerate(cells) if says_failed(cell)), None)
            else:
                at = sign_of_failure(title, cells, names)
            if at is not None:
                owner = next((method for method, _ in blocks if method and method in title), "METHOD")
                meaning = f"{owner} status" if len(blocks) > 1 else "status"
                raise table.error(
                    rows[at],
                    place,
                    f"may say whether the run failed. If it does, give {flag(table.header, place, meaning)}; "
                    f"if not, {flag(table.header, place, 'ignore')}.",
                )

    def _run(
        self, at: int, method: str, places: dict[str, int], recorded: set[tuple[str, str]]
    ) -> Found | None:
        row = self.table.rows[at]
        cells = {name: row.cells[place] for name, place in places.items()}
        status = as_key(cells.get("status", ""))
        if status in UNFINISHED:
            self._remark(row, "left out, as not finished")
            return None
        values = {name: self._number(at, place, name) for name, place in places.items() if name in _NUMERIC}
        gaps = [name for name in MEASURES if name in values and values[name] is None]
        measured = len(gaps) < len(values.keys() & MEASURES)
        solved = self._verdict(row, places)
        marked = any(not is_missing(cells[name]) for name in gaps)
        if solved is None and (as_key(method), "success") in recorded:
            solved = False
            self._remark(
                row, "a blank status, where the method has runs marked as solved, counts as a failure"
            )
        elif solved is None:
            solved = not marked and not any((as_key(method), name) in recorded for name in gaps)
            solved &= measured or (not gaps and values.get("f") is not None)
            if measured and not solved:
                self._remark(row, f"counted as a failure for its {gaps[0]} alone")
            elif solved and (end := _lost_end(cells, values)):
                solved = False
                self._remark(row, f"counted as a failure for its {end} alone")
            elif solved and (lacking := [name for name in gaps if as_key(cells[name]) == "nan"]):
                self._remark(row, f"counted as solved, since this method's {lacking[0]} is NaN in every row")
        elif solved and marked:
            solved = False
            self._remark(row, "marked both as solved and as failed, and counted as a failure")
        if solved:
            self.solved_rows[at] = row
        message = _unescaped(str(cells.get("message", "")))
        run = Imported(
            method=method,
            problem=_name(cells["problem"]),
            start=_name(cells.get("start", "")),
            line_search=_name(cells.get("line_search", "")) or None,
            stop=_name(cells.get("stop", "")) or None,
            status="converged" if solved else OUR_FAILURES.get(status, "error"),
            solved=solved,
            message=message if solved or (message and status in OUR_FAILURES) else _failure(cells, message),
            **values,
        )
        for name in ("method", "problem", "line_search"):
            if len(getattr(run, name) or "") > MAX_NAME:
                raise InputError(
                    f"{self.table.sheet.where(row)}: the {name} has over {MAX_NAME:,} characters."
                )
        return Found(run, self.table.sheet.where(row), _name(cells.get("curve", "")))

    def _number(self, at: int, place: int, name: str) -> Any:
        row, value = self.table.rows[at], self.numbers[place][at]
        cell = row.cells[place]
        if value is None:
            if name in ("f", "gnorm") and as_key(cell) in _INFINITIES:
                return _INFINITIES[as_key(cell)]
            if is_missing(cell) or (is_failure(cell) and name != "dim"):
                return None
            advice = " Write F for a failure." * (name in MEASURES)
            raise self.table.error(row, place, f"is not a number.{advice}")
        if name == "f":
            return value
        if value == -1 and name in (*MEASURES, "gnorm"):
            self._remark(row, "-1 is taken as the mark of a failure")
            return None
        if not 0 <= value < math.inf or (name == "dim" and value == 0) or str(cell).endswith("%"):
            raise self.table.error(row, place, f"cannot be a {name}.")
        if name not in _MOST:
            return value * self.layout.seconds.get(place, 1.0)
        if not value.is_integer() or value > _MOST[name]:
            raise self.table.error(row, place, f"cannot be a {name}, a whole number up to {_MOST[name]:.3g}.")
        return int(value)

    def _verdict(self, row: Row, places: dict[str, int]) -> bool | None:
        """What the file itself says of success."""
        name = next((name for name in ("solved", "status") if name in places), None)
        if name is None:
            return None
        cell = row.cells[places[name]]
        if "status" in places and as_key(row.cells[places["status"]]) in UNFINISHED:
            return None
        word = _word(cell)
        if self.solved_when:
            return (word or "blank") in self.solved_when
        if is_failure(cell) or is_missing(cell):
            return None if cell == "" else False
        if name == "solved" and word in ("0", "1"):
            return word == "1"
        if word not in VERDICTS:
            raise self.table.error(row, places[name], UNCLEAR)
        return VERDICTS[word]

    def _needed(self, row: Row, place: int) -> Cell:
        if as_text(row.cells[place]) == "":
            raise self.table.error(row, place, "should be a name.")
        return row.cells[place]

    def _remark(self, row: Row, remark: str) -> None:
        self.remarks.setdefault(remark, []).append(row)


def _word(cell: Cell) -> str:
    """A flag is the same however its number is written. Julia writes a status as `:first_order`."""
    value = readings(cell).either
    return as_key(cell if value is None else value).removeprefix(":")


def _lost_end(cells: dict[str, Cell], values: dict[str, Any]) -> str | None:
    """A run that ends with an f or a gnorm such as Inf or NaN has failed."""
    for name in sorted(cells.keys() & ("f", "gnorm")):
        if values[name] is None:
            if as_key(cells[name]) == "nan" or not is_missing(cells[name]):
                return name
        elif math.isinf(values[name]):
            return name
    return None


def _failure(cells: dict[str, Cell], message: str) -> str:
    status = as_text(cells.get("status", ""))
    return " ".join(filter(None, [IMPORTED_FAILURE, status and f"Its status was '{status}'.", message]))


def _name(cell: Cell) -> str:
    return _unescaped(as_text(cell))


def _unescaped(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    return text[1:] if text.startswith("'") and spreadsheet(text[1:]) == text else text
