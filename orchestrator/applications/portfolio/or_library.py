"""The portfolio files of Beasley's OR-Library: n; each asset's mean and deviation; rows `i j correlation`."""

import re
from itertools import dropwhile

import numpy as np

from orchestrator.applications.portfolio.market import Market, check_count
from orchestrator.files.cells import Row
from orchestrator.files.headed_rows import Table
from orchestrator.files.numerals import readings
from orchestrator.files.sheets import File, Sheet
from solvers.errors import InputError


def is_or_library(file: File) -> bool:
    """By its rows of one number, then of two, then of three."""
    if file.is_workbook or not re.search(r"^\W*\d+\W*$", file.text[:1000], re.MULTILINE):
        return False
    try:
        widths = [len(row.cells) for row in _rows(file.sheet())]
    except InputError:  # the reader of tables, which knows their headers, may do better
        return False
    return widths[:3] == [1, 2, 2] and widths.count(3) > 1


def market_from_or_library(sheet: Sheet, notes: list[str]) -> Market:
    rows = _rows(sheet)
    table = Table.padded(sheet, [], rows, 3)
    values = np.array(list(table.numbers(range(3)).values()), dtype=np.float64).T
    n = sum(len(row.cells) == 2 for row in rows)
    if values[0, 0] != n:
        raise table.error(rows[0], 0, f"is the number of assets, but {n:,} rows hold a mean and a deviation.")
    check_count(n)
    correlation = np.full((n, n), np.nan)
    np.fill_diagonal(correlation, 1)
    for at, (row, (i, j, value)) in enumerate(zip(rows[1:], values[1:], strict=True)):
        if at < n:
            if len(row.cells) != 2 or not (np.isfinite(i) and j >= 0):
                raise InputError(f"{sheet.where(row)} should hold an asset's mean and standard deviation.")
            continue
        if len(row.cells) != 3 or not (
            1 <= i <= n and 1 <= j <= n and i % 1 == j % 1 == 0 and abs(value) <= 1
        ):
            raise InputError(f"{sheet.where(row)} should hold two numbers from 1 to {n} and a correlation.")
        i, j = int(i) - 1, int(j) - 1
        if abs(correlation[i, j] - value) > 0:
            raise InputError(f"{sheet.where(row)}: that correlation is {correlation[i, j]:g}, not {value:g}.")
        correlation[i, j] = correlation[j, i] = value
    if len(missing := np.argwhere(np.isnan(correlation)) + 1):
        raise InputError(
            f"{sheet.name} has no correlation of the assets {missing[0, 0]} and {missing[0, 1]}."
        )
    notes += sheet.notes
    mean, deviation = values[1 : n + 1, :2].T
    with np.errstate(all="ignore"):
        covariance = correlation * deviation * deviation[:, None]
    return Market.checked(tuple(f"asset {i + 1}" for i in range(n)), covariance, mean, notes)


def _rows(sheet: Sheet) -> list[Row]:
    """From the first that holds nothing but numbers, and without blanks."""
    rows = (Row(row.line, [cell for cell in row.cells if cell != ""]) for row in sheet.rows)
    return list(dropwhile(lambda row: not all(readings(cell).is_number for cell in row.cells), rows))
