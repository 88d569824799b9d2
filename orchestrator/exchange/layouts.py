"""Which columns of a table of results make up each run."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from orchestrator.analysis.scoring import MEASURES
from orchestrator.exchange.titles import (
    IGNORED,
    ROW_NUMBERS,
    SECONDS,
    field_of,
    method_and_measure,
    rank,
    several_fields,
)
from orchestrator.exchange.verdicts import are_results, are_verdicts, is_failure
from orchestrator.files.cells import Cell, Row, as_key, as_text, as_title, shown
from orchestrator.files.headed_rows import Table
from orchestrator.files.meanings import flag
from orchestrator.files.numerals import is_missing, readings
from orchestrator.wording import some_of
from solvers.errors import InputError

# What `orch export` writes that an import has no place for.
_EXPORTED = frozenset(["experiment", "worker", "finished at", "imported", "code", "traced"])


@dataclass(frozen=True)
class Layout:
    table: Table
    blocks: list[tuple[str | None, dict[str, int]]]
    """Each row holds one run for each block: a method (None if a column names it) and its fields' places."""

    seconds: dict[int, float] = field(default_factory=dict)
    """The unit of each column of times."""

    left_out: list[int] = field(default_factory=list)
    """The columns that are not read, though the user did not ask for that."""


def find_layout(table: Table, stem: str, metrics: list[str]) -> Layout:
    """Long, with a column of methods; wide, with columns for each; or one method, named after the file."""
    sheet, shared = table.sheet, _known_columns(table)
    others = [
        place
        for place in range(len(table.header))
        if place not in shared.values() and _holds_data(table, place)
    ]
    titled = [place for place in others if as_title(table.header[place]) not in _EXPORTED]
    method = None if "method" in shared else stem
    paired: dict[int, tuple[str | None, str]]
    if bare := {
        place: (method, table.header[place]) for place in titled if several_fields(table.header[place])
    }:
        paired = bare
    elif "method" in shared or shared.keys() & MEASURES:
        paired = {}
    else:
        paired = {place: pair for place in titled if (pair := method_and_measure(table.header[place]))}
        # Beside `FR status`, the column `FR` holds that method's costs.
        owners = {owner for owner, _ in paired.values()}
        plain = [place for place in titled if not paired or table.header[place] in owners]
        if plain or not paired:
            paired |= _one_column_a_method(table, plain, stem, metrics)
    others = [place for place in others if place not in paired]
    table, paired = _split_cells(table, paired)
    methods: dict[str | None, dict[str, int]] = defaultdict(dict, {} if paired else {method: {}})
    for place, (owner, title) in paired.items():
        if methods[owner].setdefault(str(field_of(title)), place) != place:
            raise InputError(
                f"{sheet.name} has two columns for the {field_of(title)} of {shown(owner or stem)}. "
                f"Say what the second holds, as in {flag(table.header, place, f'METHOD {field_of(title)}')}."
            )
    blocks = [(owner, shared | own) for owner, own in methods.items()]
    if not any(places.keys() & {*MEASURES, "f", "solved", "status"} for _, places in blocks):
        raise _no_measure(table, others)
    verdicts = [place for place in others if are_verdicts(table.column(place))]
    if len(blocks) == len(verdicts) == 1 and not has_verdict(blocks[0][1]):
        blocks[0][1]["status"] = verdicts[0]
        others.remove(verdicts[0])
        sheet.notes.append(f"{sheet.name}: column {_name(table, verdicts[0])} is read as the status.")
    if unread := [_name(table, p) for p in others if as_title(table.header[p]) not in _EXPORTED]:
        sheet.notes.append(
            f"{sheet.name}: columns left out: {some_of(unread, 8)}. --column says what one holds."
        )
    times = [places["cpu"] for _, places in blocks if "cpu" in places]
    units = {
        place: _seconds(table, paired[place][1] if place in paired else table.header[place])
        for place in times
    }
    return Layout(table, blocks, units, others)


def has_verdict(places: dict[str, int]) -> bool:
    return "solved" in places or "status" in places


def _name(table: Table, place: int) -> str:
    return table.header[place] or f"number {place + 1}"


def _holds_data(table: Table, place: int) -> bool:
    title = as_title(table.header[place])
    if not title:
        return any(cell != "" for cell in table.column(place)) and not table.counts_rows(place)
    return title not in ROW_NUMBERS and table.header[place] != IGNORED


def _seconds(table: Table, title: str) -> float:
    unit = re.findall(r"\w+", as_key(title))[-1]
    if SECONDS.get(unit, 1.0) != 1.0:
        table.sheet.notes.append(f"{table.sheet.name}: times in {unit} are stored in seconds.")
    return SECONDS.get(unit, 1.0)


def _known_columns(table: Table) -> dict[str, int]:
    known: dict[str, int] = {}
    named = [(place, name) for place, title in enumerate(table.header) if (name := field_of(title))]
    for place, name in sorted(named, key=lambda item: rank(table.header[item[0]])):
        # Other programs put the reason for stopping under this title.
        if name == "stop" and "curve" not in table.header and not all(map(_may_be_rule, table.column(place))):
            continue
        first = known.setdefault(name, place)
        if first != place and rank(table.header[first]) == rank(table.header[place]):
            raise InputError(
                f"{table.sheet.name} has two columns {shown(table.header[place])}. Say what each holds, "
                f"as in {flag(table.header, place, f'METHOD {name}')} or "
                f"{flag(table.header, place, 'ignore')}."
            )
    return known


def _may_be_rule(cell: Cell) -> bool:
    return bool(re.search("^$|[<>]", str(cell)))


def _no_measure(table: Table, others: list[int]) -> InputError:
    place = next((place for place in others if table.has_numbers(place)), len(table.header) - 1)
    return InputError(
        f"{table.sheet.name} has no column noi, nof, ge or cpu. It has {some_of(table.header, 8)}. "
        f"Say what one holds, as in {flag(table.header, place, 'noi')}."
    )


def _one_column_a_method(
    table: Table, places: list[int], stem: str, metrics: list[str]
) -> dict[int, tuple[str | None, str]]:
    sheet, others = table.sheet, places
    if any(as_title(table.header[place]) for place in places):
        places = [place for place in places if as_title(table.header[place])]
    places = [place for place in places if are_results(table.column(place))]
    if not places:
        raise _no_measure(table, others)
    for place in places if len(metrics) < 2 else ():
        for row in table.rows:
            if re.match(r"[\d.]+ ?/ ?\d", str(row.cells[place])):
                raise table.error(row, place, "holds several numbers. Name them, as in --metric noi/nof/cpu.")
    if not metrics:
        columns = table.numbers(places).values()
        whole = all(value is None or value.is_integer() for column in columns for value in column)
        metrics = ["noi" if whole else "cpu"]
        sheet.notes.append(
            f"{sheet.name} does not say what its numbers are, so they are stored as {metrics[0]}. "
            "--metric says otherwise."
        )
    names = {
        place: table.header[place] or (f"column {place + 1}" if places[1:] else stem) for place in places
    }
    sheet.notes.append(
        f"{sheet.name}: each of these columns is taken to be a method: {some_of(names.values(), 8)}. "
        "--column says otherwise."
    )
    return {place: (name, "/".join(metrics)) for place, name in names.items()}


def _split_cells(
    table: Table, paired: dict[int, tuple[str | None, str]]
) -> tuple[Table, dict[int, tuple[str | None, str]]]:
    """Cells such as 7/16/0.2 become further columns."""
    several = {place: parts for place, (_, title) in paired.items() if (parts := several_fields(title))}
    if not several:
        return table, paired
    rows = []
    for row in table.rows:
        cells = list(row.cells)
        for place, titles in several.items():
            cell = row.cells[place]
            whole = is_failure(cell) or is_missing(cell) or readings(cell).point == -1
            pieces: list[Cell] = [cell] * len(titles)
            if not whole:
                pieces = [part.strip() for part in as_text(cell).split("/")]
            if len(pieces) != len(titles):
                raise table.error(row, place, f"is not {len(titles)} numbers, {'/'.join(titles)}.")
            cells += pieces
        rows.append(Row(row.line, cells))
    added = [(paired[place][0], title) for place, titles in several.items() for title in titles]
    header = table.header + [f"{method or ''} {title}".strip() for method, title in added]
    kept = {place: pair for place, pair in paired.items() if place not in several}
    return Table(table.sheet, header, rows), kept | dict(enumerate(added, start=len(table.header)))
