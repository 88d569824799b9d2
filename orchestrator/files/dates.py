"""Dates as they are written. General parsers guess between day and month, so the forms are listed here."""

import re
from datetime import date, timedelta

from orchestrator.files.cells import Cell, DateOrder

ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: at for at, name in enumerate(_NAMES.split(), start=1) for length in (3, 4, 9)}
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]? ")
_SEPARATORS = re.compile(r"[-/., 年月日년월일]+")
_SERIAL_ZERO = date(1899, 12, 30)  # spreadsheets count days from here
_LONGEST = 60


def readings(cell: Cell) -> dict[DateOrder, date]:
    """The date that the cell is under each order that fits it. A time of day is dropped."""
    if isinstance(cell, date):
        return dict.fromkeys(ORDERS, cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return {}
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(cell.lower().split())))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text)
    parts = [part for part in _SEPARATORS.split(text) if part]
    if not all(part in _MONTHS or (part.isascii() and part.isdigit()) for part in parts):
        return {}
    if len(parts) == 2 and not re.fullmatch(r"-?\d+[., ]\d+", text):  # a month, unless it is a number
        year, month = sorted(parts, key=lambda part: not _is_year(part))
        return whatever_the_order(_date(year, month, "1") if _is_year(year) else None)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if _is_year(first):
        return whatever_the_order(_date(first, second, third))
    found: dict[DateOrder, date | None] = {
        "dmy": _date(third, second, first),
        "mdy": _date(third, first, second),
        "ymd": _date(first, second, third),
    }
    if first in _MONTHS or (second in _MONTHS and _is_year(third)):
        return whatever_the_order(found["mdy"] or found["dmy"])
    return {order: day for order, day in found.items() if day}


def from_number(number: float) -> date | None:
    """20240131, or a spreadsheet's count of days."""
    if 1e7 <= number < 1e8 and number.is_integer():
        digits = f"{number:.0f}"
        return _date(digits[:4], digits[4:6], digits[6:])
    return _SERIAL_ZERO + timedelta(days=int(number)) if 0 <= number < 1e6 else None


def _is_year(part: str) -> bool:
    return len(part) == 4 and part.isdigit()


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and month not in _MONTHS):
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000  # as POSIX has it
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def whatever_the_order(day: date | None) -> dict[DateOrder, date]:
    return dict.fromkeys(ORDERS, day) if day else {}
