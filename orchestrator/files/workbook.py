"""The sheets of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime
from typing import Any

import openpyxl

from orchestrator.files.cells import Cell, Row, as_key, check_size
from solvers.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
MAX_COMPRESSION = 100
"""Real sheets shrink about tenfold. Checked for parts of over a megabyte."""


def read_workbook(data: bytes, name: str, sheet: str | None) -> dict[str, list[Row]]:
    """The rows that hold anything, by title: of the sheet named, or else of every visible one."""
    try:
        _check_archive(data, name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are of no use here
            with (
                closing(_open(data, data_only=True)) as values,
                closing(_open(data, data_only=False)) as typed,
            ):
                return _sheets(values, typed, name, sheet)
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in zipfile, zlib, the XML parser or openpyxl
        raise InputError(
            f"{name} is damaged, or is not an xlsx workbook ({type(error).__name__})."
        ) from error


def _open(data: bytes, data_only: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)


def _check_archive(data: bytes, name: str) -> None:
    # zipfile never unpacks more than the size that a part declares.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") and part.filename.endswith(".xml") for part in parts):
        raise InputError(f"{name} is a zip archive but no xlsx workbook. Save the table as xlsx or CSV.")
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB.")
    if any(part.file_size > max(10**6, MAX_COMPRESSION * part.compress_size) for part in parts):
        raise InputError(f"{name} unpacks to more than the limit of {MAX_COMPRESSION} times its size.")


def _sheets(values: Any, typed: Any, name: str, sheet: str | None) -> dict[str, list[Row]]:
    titles = [
        page.title
        for page in values.worksheets
        if (as_key(page.title) == as_key(sheet) if sheet else page.sheet_state == "visible")
    ]
    if sheet and not titles:
        raise InputError(f"{name} has no sheet '{sheet}'. It has {', '.join(values.sheetnames)}.")
    found: dict[str, list[Row]] = {}
    size = 0
    for title in titles:
        blanks: set[tuple[int, int]] = set()
        for line, cells in enumerate(_cells_of(values[title]), start=1):
            size += 1 + len(cells)
            check_size(size, name)
            row = [_plain(cell.value) for cell in cells]
            blanks.update((line, cell.column) for cell in cells if _may_be_uncalculated(cell))
            if any(cell != "" for cell in row):
                found.setdefault(title, []).append(Row(line, row))
        if blanks:
            _refuse_formulas(typed[title], blanks, f"{name}, sheet '{title}'")
    return found


def _cells_of(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # some programs state them wrongly
    yield from page.iter_rows()


def _may_be_uncalculated(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "column")


def _refuse_formulas(page: Any, blanks: set[tuple[int, int]], name: str) -> None:
    """A formula that was never calculated would pass for a blank."""
    for cells in _cells_of(page):
        for cell in cells:
            if cell.data_type == "f" and (cell.row, cell.column) in blanks:
                raise InputError(
                    f"{name}, cell {cell.coordinate}: the formula has no stored value. "
                    "Open the workbook in a spreadsheet program and save it again."
                )


def _plain(value: object) -> Cell:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
