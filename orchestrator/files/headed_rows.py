"""A header with rows below it, whose numbers and dates are read column by column, never cell by cell."""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from orchestrator.files import dates
from orchestrator.files.cells import Cell, DateOrder, Mark, Row, as_key, as_text, check_size, shown
from orchestrator.files.numerals import Readings, readings
from orchestrator.files.sheets import Sheet
from solvers.errors import InputError

_SUMMARY = re.compile(r"(?:grand |sub ?)?totals?|sum|mean|average|median|highest:.*")
_UNIT = re.compile(r"\(\D*\)|\[\D*\]")


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: list[str]
    rows: list[Row]
    """Each is as wide as the header."""

    @classmethod
    def below(cls, sheet: Sheet, at: int, key: int | None, header: Sequence[Cell] | None = None) -> Self:
        """The rows below row `at`, which is the header unless one is given. Column `key` names the rows.

        Units below the header join it. Repeats of the header, and closing totals and remarks, are left out.
        `at` is -1 if the rows have nothing above them.
        """
        titles = [as_text(cell) for cell in header or sheet.rows[at].cells]
        printed = [row.cells for row in sheet.rows[: at + 1]]
        rows = [row for row in sheet.rows[at + 1 :] if row.cells not in printed]
        if rows and _is_units(rows[0].cells, key):
            units = [as_text(cell).strip("()[]-") for cell in rows.pop(0).cells]
            for place, unit in enumerate(units[: len(titles)]):
                if titles[place] and unit and place != key:
                    titles[place] += f" ({unit})"
        while rows and _is_footer(rows[-1].cells, key, len(titles)):
            footer = rows.pop()
            first = next(cell for cell in footer.cells if cell != "")
            sheet.notes.append(f"{sheet.where(footer)}: left out, as a total or a remark: {shown(first)}.")
        if not rows:
            raise InputError(f"{sheet.name} has a header but no rows.")
        return cls.padded(sheet, titles, rows, _common_width(sheet, rows, titles))

    @classmethod
    def padded(cls, sheet: Sheet, header: list[str], rows: list[Row], width: int) -> Self:
        check_size(width * len(rows), sheet.name)
        full = [
            row if len(row.cells) == width else Row(row.line, [*row.cells, *[""] * width][:width])
            for row in rows
        ]
        return cls(sheet, [*header, *[""] * width][:width], full)

    def column(self, place: int) -> list[Cell]:
        return [row.cells[place] for row in self.rows]

    def has_numbers(self, place: int) -> bool:
        return any(readings(row.cells[place]).is_number for row in self.rows)

    def counts_rows(self, place: int) -> bool:
        """Whether the column only numbers the rows."""
        values = [readings(cell).point for cell in self.column(place)]
        return any(values == list(range(first, first + len(values))) for first in (0, 1))

    def has_decimal_commas(self, places: Iterable[int]) -> bool:
        marks = (readings(cell).only_mark for place in places for cell in self.column(place))
        return self.sheet.conventions.decimal == "comma" or "comma" in marks

    def error(self, row: Row, place: int, problem: str) -> InputError:
        """`problem` continues a sentence that begins with the cell."""
        title = shown(self.header[place]) if self.header[place] else place + 1
        cell = "the blank" if row.cells[place] == "" else shown(row.cells[place])
        return InputError(f"{self.sheet.where(row)}, column {title}: {cell} {problem}")

    def numbers(self, places: Iterable[int], counts: Collection[int] = ()) -> dict[int, list[float | None]]:
        """These columns under one decimal mark, with None for what is no number.

        In the columns of `counts`, other columns cannot settle that 10.000 is ten and not ten thousand.
        """
        found = {place: [readings(cell) for cell in self.column(place)] for place in places}
        mark = self._decimal_mark(found)
        for place, column in found.items():
            own = any(reading.only_mark for reading in column) or self.sheet.conventions.decimal
            for row, reading in zip(self.rows, column, strict=True):
                if reading.only_mark not in (None, mark):
                    raise self.error(row, place, f"is not a number with a decimal {mark}.")
                if reading.is_ambiguous:
                    as_fraction = ("." if mark == "point" else ",") in str(row.cells[place])
                    if mark is None or (place in counts and as_fraction and not own):
                        raise self.error(row, place, _either(reading))
        side = int(mark == "comma")
        return {place: [reading[side] for reading in column] for place, column in found.items()}

    def dates(self, place: int) -> list[date]:
        cells, given = self.column(place), self.sheet.conventions.date_order
        found = [dates.readings(cell) or _numeric_date(cell) for cell in cells]
        partly_typed = any(isinstance(cell, date) for cell in cells)
        orders = [given] if given else list(dates.ORDERS)
        for row, reading in zip(self.rows, found, strict=True):
            if not reading:
                raise self.error(row, place, "is not a date. Write dates as 2024-01-31.")
            if not reading.keys() & orders:
                reason = f"--date-order {given}" if given else "the order of day and month in the rows above"
                raise self.error(row, place, f"does not fit {reason}.")
            if len(reading) < len(dates.ORDERS) and partly_typed:
                raise self.error(
                    row,
                    place,
                    "is text among cells that the spreadsheet took as dates, so those may have day and month "
                    "exchanged. Read the original CSV file instead.",
                )
            orders = [order for order in orders if order in reading]
        by_order = {order: [reading[order] for reading in found] for order in orders}
        first, *others = _usual(by_order, cells)
        for row, reading in zip(self.rows, found, strict=True):
            if other := next((order for order in others if reading[order] != reading[first]), None):
                raise self.error(
                    row,
                    place,
                    f"could be {reading[first]} or {reading[other]}. "
                    f"Say which with --date-order {first} or --date-order {other}.",
                )
        return by_order[first]

    def _decimal_mark(self, found: dict[int, list[Readings]]) -> Mark | None:
        if self.sheet.conventions.decimal:
            return self.sheet.conventions.decimal
        witnesses: dict[Mark, tuple[Row, int]] = {}
        for place, column in found.items():
            for row, reading in zip(self.rows, column, strict=True):
                if mark := reading.only_mark:
                    witnesses.setdefault(mark, (row, place))
        if len(witnesses) > 1:
            row, place = witnesses["point"]
            other = f"{shown(row.cells[place])} ({self.sheet.where(row).rpartition(', ')[2]})"
            raise self.error(*witnesses["comma"], f"has a decimal comma, but {other} has a decimal point.")
        if witnesses or not any(reading.is_ambiguous for column in found.values() for reading in column):
            return next(iter(witnesses), None)
        if marks := set(self._marks_of_percentages()):
            return marks.pop() if len(marks) == 1 else None
        # Where commas part the cells and no number holds one, nothing speaks of decimal commas.
        has_comma = any("," in str(row.cells[place]) for row in self.rows for place in found)
        return "point" if self.sheet.separator in ("comma", "ampersand") and not has_comma else None

    def _marks_of_percentages(self) -> Iterator[Mark]:
        """A column that is not read, such as a price's change, can still show the mark."""
        for cell in itertools.chain.from_iterable(row.cells for row in self.rows):
            if isinstance(cell, str) and cell.endswith("%") and (mark := readings(cell).only_mark):
                yield mark


def _either(reading: Readings) -> str:
    return (
        f"could be {reading.point:g} or {reading.comma:g}. "
        "Say which with --decimal point (the first) or --decimal comma (the second)."
    )


def _numeric_date(cell: Cell) -> dict[DateOrder, date]:
    value = readings(cell).either
    return {} if value is None else dates.whatever_the_order(dates.from_number(value))


def _usual(by_order: dict[DateOrder, list[date]], cells: list[Cell]) -> list[DateOrder]:
    """The orders, less those that people do not write and that would also shuffle the rows."""
    is_sorted = {order: sorted(days) in (days, days[::-1]) for order, days in by_order.items()}
    orders = list(by_order)
    if "ymd" in orders and not is_sorted["ymd"] and any(is_sorted.values()):
        orders.remove("ymd")
    dotted = all(re.match(r"\d+\.", str(cell)) for cell in cells)
    if dotted and "mdy" in orders and is_sorted.get("dmy") and not is_sorted["mdy"]:
        orders.remove("mdy")
    return orders


def _is_units(cells: list[Cell], key: int | None) -> bool:
    if key is None:
        return all(_UNIT.fullmatch(as_text(cell)) for cell in cells if cell != "")
    named = key < len(cells) and cells[key] not in ("", "-") and not _UNIT.fullmatch(as_text(cells[key]))
    return not named and not any(re.search(r"\d", as_text(cell)) for cell in cells)


def _is_footer(cells: list[Cell], key: int | None, width: int) -> bool:
    if len(cells) == 1 < width and isinstance(cells[0], str) and not re.match(r"\d", cells[0]):
        return True
    label = cells[key] if key is not None and key < len(cells) and cells[key] != "" else cells[0]
    return bool(_SUMMARY.fullmatch(as_key(label)))


def _common_width(sheet: Sheet, rows: list[Row], header: list[str]) -> int:
    """A row of another width has lost or split a cell, and nothing tells which."""
    titles = len(header)
    if not sheet.separator:
        return max(titles, *(len(row.cells) for row in rows))
    widths = {len(row.cells) for row in rows}
    for row in rows:
        # A separator may trail every row, or the header alone.
        surplus = [*row.cells[titles:], *header[len(row.cells) :]]
        if any(surplus) or (len(widths) > 1 and len(row.cells) != titles):
            advice = " A number or name with a comma in it needs quotes." * (sheet.separator == "comma")
            raise InputError(
                f"{sheet.where(row)} has {len(row.cells)} cells, but the header has {titles}."
                + advice * (len(row.cells) > titles)
            )
    return titles
