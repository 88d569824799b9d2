"""A market from a covariance matrix and, if there is one, a list of mean returns."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from orchestrator.applications.portfolio.market import Market, check_count
from orchestrator.files.cells import Cell, Row, as_key, as_text, shown
from orchestrator.files.delimited import HEAD_ROWS
from orchestrator.files.headed_rows import Table
from orchestrator.files.numerals import readings
from orchestrator.files.sheets import File, Sheet
from orchestrator.wording import some_of
from solvers.errors import InputError
from solvers.objective import Vector

_MEAN = ("mean", "mean return", "expected return", "return", "returns", "average", "mu")
_TOTAL = ("total", "totals", "sum")


def market_from_moments(covariance: File, mean: File | None, notes: list[str]) -> Market:
    assets, matrix = _read_matrix(covariance.sheet())
    notes += covariance.notes
    if (np.diag(matrix) == 1).all() and np.abs(matrix).max() <= 1:
        notes.append(
            f"Every variance in {covariance.name} is 1. If these are correlations, the weights are wrong."
        )
    means = None
    if mean:
        means = _read_means(mean.sheet(), assets, len(matrix))
        notes += mean.notes
    return Market.checked(assets or tuple(f"asset {i + 1}" for i in range(len(matrix))), matrix, means, notes)


def _is_number(cell: Cell) -> bool:
    return readings(cell).is_number


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _padded(sheet: Sheet, header: Sequence[Cell], rows: list[Row]) -> Table:
    width = max(len(header), *(len(row.cells) for row in rows))
    return Table.padded(sheet, [as_text(cell) for cell in header], rows, width)


def _body(sheet: Sheet, above: Sequence[Row], rows: list[Row]) -> list[Row]:
    """Without the totals and remarks at the end, unless the rows `above` name them as assets."""
    names = {as_key(cell) for row in above for cell in row.cells}
    rows = list(rows)
    while rows:
        cells = _filled(rows[-1].cells)
        is_remark = len(cells) == 1 and not _is_number(cells[0]) and as_key(cells[0]) not in names
        if not is_remark and not {*map(as_key, cells)} & {*_TOTAL} - names:
            return rows
        sheet.notes.append(f"{sheet.where(rows.pop())}: left out, as a total or a remark: {shown(cells[0])}.")
    raise InputError(f"{sheet.name} has no numbers.")


def _first_numbers(sheet: Sheet) -> int:
    at = next((at for at, row in enumerate(sheet.rows) if any(map(_is_number, row.cells))), None)
    if at is None:
        raise InputError(f"{sheet.name} has no numbers.")
    return at


def _read_matrix(sheet: Sheet) -> tuple[tuple[str, ...], Vector]:
    """The names, which are empty if the file has none, and the matrix in their order."""
    table, labels = _labelled_table(sheet) or _plain_table(sheet)
    places = [place for place in range(len(table.header)) if place != labels and table.has_numbers(place)]
    check_count(len(table.rows))
    if len(places) != len(table.rows):
        advice = " If it has decimal commas, name its separator with --separator." * (
            sheet.separator == "comma"
        )
        raise InputError(
            f"{sheet.name} is not a square matrix: it has {len(table.rows):,} rows and {len(places):,} "
            f"columns of numbers.{advice * (len(places) == 2 * len(table.rows))}"
        )
    across = [table.header[place] for place in places]
    names = across if labels is None else [as_text(cell) for cell in table.column(labels)]
    if any(names):
        _check_names(sheet, names)
    if labels is not None and any(across):
        by_name = dict(zip(map(as_key, across), places, strict=True))
        if missing := [shown(name) for name in names if as_key(name) not in by_name]:
            raise InputError(f"{sheet.name} has a row but no column for {some_of(missing)}.")
        places = [by_name[as_key(name)] for name in names]
    matrix = np.array(list(table.numbers(places).values()), dtype=np.float64).T
    blank = np.array([[row.cells[place] in ("", "-") for place in places] for row in table.rows])
    upper = np.triu(np.ones_like(blank), 1)
    if (blank == upper).all() or (blank == upper.T).all():
        matrix = np.where(blank, matrix.T, matrix)
    if len(bad := np.argwhere(~np.isfinite(matrix))):
        i, j = min(bad, key=lambda cell: blank[tuple(cell)])  # a blank may only mirror the culprit
        raise table.error(table.rows[i], places[j], "is not a covariance.")
    return tuple(names) if any(names) else (), matrix


def _labelled_table(sheet: Sheet) -> tuple[Table, int] | None:
    """A header whose names come again down a column. They may be numbers, as in Tokyo."""
    numeric = [row for row in sheet.rows if any(map(_is_number, row.cells))]
    for at, row in enumerate(sheet.rows[:HEAD_ROWS]):
        keys = {as_key(cell) for cell in row.cells} - {""}
        rows = [below for below in numeric if below.line > row.line]
        for labels in sorted({0, 1, len(row.cells) - 1}):
            down = [as_key(below.cells[labels]) for below in rows if labels < len(below.cells)]
            corner = row.cells[labels] if labels < len(row.cells) else ""
            shifted = (
                labels == 0 and as_key(corner) in down and not _is_number(corner)
            )  # R leaves out the corner
            named = {*down} & keys
            # A symmetric matrix without names also repeats its first row down its first column.
            if (
                len(named) >= max(2, len(rows) - 1)
                and not _is_number(corner)
                and not (labels and row in numeric)
            ):
                body = _body(sheet, [row], sheet.rows[at + 1 :])
                while not any(map(_is_number, body[0].cells)) and as_key(body[0].cells[0]) not in keys:
                    del body[0]  # units
                return _padded(sheet, ["", *row.cells] if shifted else row.cells, body), labels
    return None


def _plain_table(sheet: Sheet) -> tuple[Table, int | None]:
    """Names above, or at the side, or nowhere."""
    at = _first_numbers(sheet)
    rows = _body(sheet, sheet.rows[:at], sheet.rows[at:])
    labelled = all(row.cells[0] != "" and not _is_number(row.cells[0]) for row in rows)
    above = sheet.rows[at - 1].cells if at else []
    is_header = len(_filled(above)) >= max(2, len(rows) - labelled)
    return _padded(sheet, above if is_header else [], rows), 0 if labelled else None


def _check_names(sheet: Sheet, names: list[str]) -> None:
    key, count = Counter(map(as_key, names)).most_common(1)[0]
    if not all(names):
        raise InputError(f"{sheet.name}: asset {names.index('') + 1} has no name.")
    if count > 1:
        twice = next(name for name in names if as_key(name) == key)
        raise InputError(f"{sheet.name}: the asset {shown(twice)} is given twice.")


def _read_means(sheet: Sheet, assets: tuple[str, ...], count: int) -> Vector:
    """By name, down or across; by position only where one of the two files has no names."""
    keys = [as_key(asset) for asset in assets]
    for at, row in enumerate(sheet.rows[:-1]):
        across = [as_key(cell) for cell in row.cells]
        if len({*across} & {*keys}) > 1:
            table = _padded(sheet, row.cells, _body(sheet, [row], sheet.rows[at + 1 :]))
            rows = [row for row in table.rows if {*map(as_key, row.cells)} & {*_MEAN}] or table.rows
            if len(rows) > 1:
                raise InputError(f"{sheet.name} has several rows below the names. Label one of them 'mean'.")
            table = Table(sheet, table.header, rows)
            return _values(table, [(0, place) for place in _places(sheet, assets, across)])
    at = _first_numbers(sheet)
    rows = _body(sheet, [Row(0, list(assets))], sheet.rows[at:])
    above = [row.cells for row in sheet.rows[:at] if {*map(as_key, row.cells)} & {*_MEAN}]
    # An asset whose mean is not a number may come before the first that has one.
    rows = [row for row in sheet.rows[:at] if {*map(as_key, row.cells)} & {*keys}] + rows
    table = _padded(sheet, above[-1] if above else [], rows)
    columns = range(len(table.header))
    labels = next((p for p in columns if {*map(as_key, table.column(p))} & {*keys}), None)
    numeric = [place for place in columns if place != labels and table.has_numbers(place)]
    if len(rows) == 1 and labels is None:
        cells = [(0, place) for place in numeric]
    else:
        numeric = [place for place in numeric if as_key(table.header[place]) in _MEAN] or numeric
        if len(numeric) != 1:
            raise InputError(f"{sheet.name} has {len(numeric)} columns of numbers. Head one of them 'mean'.")
        cells = [(at, numeric[0]) for at in range(len(rows))]
        if keys and (labels is not None or not _is_number(rows[0].cells[0])):
            down = [as_key(cell) for cell in table.column(labels or 0)]
            cells = [cells[at] for at in _places(sheet, assets, down)]
    if len(cells) != count:
        raise InputError(f"{sheet.name} has {len(cells):,} means, but the matrix has {count:,} assets.")
    if labels is None:
        sheet.notes.append(f"The means in {sheet.name} are taken in the order of the matrix's rows.")
    return _values(table, cells)


def _places(sheet: Sheet, assets: tuple[str, ...], keys: list[str]) -> list[int]:
    counts = Counter(keys)
    if missing := [asset for asset in assets if not counts[as_key(asset)]]:
        raise InputError(f"{sheet.name} has no mean for {some_of(missing)}.")
    if repeated := [asset for asset in assets if counts[as_key(asset)] > 1]:
        raise InputError(f"{sheet.name} has more than one mean for {some_of(repeated)}.")
    return [keys.index(as_key(asset)) for asset in assets]


def _values(table: Table, cells: list[tuple[int, int]]) -> Vector:
    columns = table.numbers({place for _, place in cells})
    for at, place in cells:
        value = columns[place][at]
        if value is None or not math.isfinite(value):
            raise table.error(table.rows[at], place, "is not a mean return.")
    return np.array([columns[place][at] for at, place in cells], dtype=np.float64)
