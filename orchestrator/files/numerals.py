"""Numbers as they are written, with either decimal mark."""

import re
from functools import lru_cache
from typing import NamedTuple

from orchestrator.files.cells import Cell, Mark, as_key

_LONGEST = 80
_PLAIN_FORMS = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},  # full-width ASCII
    **dict.fromkeys((0x2212, 0x2013), ord("-")),
    **dict.fromkeys((0xA0, 0x2009, 0x202F, 0x2019, ord("'")), ord(" ")),  # these only ever group digits
}
_CURRENCY = re.compile(r"^[$€£¥₹₩] ?| ?[$€£¥₹₩]$")
_MISSING = frozenset(
    ["", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "nan", "na", "n/a", "#n/a", "null", "none"]
)


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    # Digits are grouped in threes, or in India in twos before the last three.
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?: \d{{3}})+)|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    plain = rf"(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[ed][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{grouped})(?:{mark}\d*)?)", re.ASCII)


_WITH_POINT, _WITH_COMMA = _grammar(r"\.", ","), _grammar(",", r"\.")
_FROM_POINT = str.maketrans("d", "e", ", ")  # Fortran writes 1d-3
_FROM_COMMA = str.maketrans("d,", "e.", ". ")


class Readings(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; None where it is no number."""

    point: float | None
    comma: float | None

    @property
    def is_number(self) -> bool:
        return self != (None, None)

    @property
    def either(self) -> float | None:
        return self.comma if self.point is None else self.point

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def only_mark(self) -> Mark | None:
        if (self.point is None) == (self.comma is None):
            return None
        return "comma" if self.point is None else "point"


def readings(cell: Cell) -> Readings:
    if isinstance(cell, float):
        return Readings(cell, cell)
    return _of_text(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else Readings(None, None)


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and as_key(cell) in _MISSING


@lru_cache(maxsize=1 << 16)
def _of_text(text: str) -> Readings:
    if text.isascii() and text.isdigit():
        return Readings(float(text), float(text))
    text = _CURRENCY.sub("", text.translate(_PLAIN_FORMS).strip().lower(), count=1)
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").rstrip()
    return Readings(
        float(text.translate(_FROM_POINT)) / divisor if _WITH_POINT.fullmatch(text) else None,
        float(text.translate(_FROM_COMMA)) / divisor if _WITH_COMMA.fullmatch(text) else None,
    )
