"""Reading option values as people type them, on the command line, in a file or in Python."""

import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from solvers.errors import InputError
from solvers.labels import format_number, parse_number, split_list

MAX_WHOLE = 10**15

_WHOLE = re.compile(r"([+-]?\d{1,30}(?:\.\d{0,30})?(?:e[+-]?\d{1,3})?)\s*([km]?)", re.ASCII)
_SUFFIXES = {"": 1, "k": 10**3, "m": 10**6}


def several(value: Any) -> list[Any]:
    """One value or many, as a list."""
    if value is None:
        return []
    single = isinstance(value, str | bytes | Mapping | os.PathLike) or not isinstance(value, Iterable)
    return [value] if single else list(value)


def text(value: Any, option: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{option} takes text, not {value!r}.")
    return value


def names(value: Any, option: str) -> tuple[str, ...]:
    """Names in a list, or separated by commas."""
    return tuple(name for item in several(value) for name in _items(text(item, option), option))


def whole(value: Any, what: str, least: int) -> int:
    """Takes 20000, 20_000, 2e4 and 20k."""
    match = _WHOLE.fullmatch(str(value).strip().lower().replace("_", ""))
    number = Decimal(match[1]) * _SUFFIXES[match[2]] if match else None
    if number is None or number != number.to_integral_value() or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not '{str(value)[:40]}'.")
    if number > MAX_WHOLE:
        raise InputError(f"{what} of {value} is too large for any machine's memory or time.")
    return int(number)


def number(value: Any, option: str) -> float:
    return parse_number(str(value), option)


def flag(value: Any, option: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{option} must be true or false, not {value!r}.")
    return value


def dims(value: Any) -> tuple[int, ...]:
    typed = [part for item in several(value) for part in _items(str(item), "dims")]
    if any(re.fullmatch(r"0\d\d", part) for part in typed):
        raise InputError(
            f"Commas separate dimensions, so write 5000 or 5k, not 5,000 (in '{','.join(typed)}')."
        )
    return tuple(dict.fromkeys(whole(part, "A dimension", least=1) for part in typed))


def starts(value: Any) -> tuple[str, ...]:
    """Each item is one start. Inside it, commas separate the values that repeat."""
    items = several(value)
    if len(items) > 1 and all(isinstance(item, Real) for item in items):
        typed = [format_number(item) for item in items]
        raise InputError(
            f'The start {typed} is ambiguous: write "{",".join(typed)}" for one point that repeats '
            "these values, or put each number in quotes for several starts."
        )
    return tuple(",".join(map(str, several(item))) for item in items)


def _items(listed: str, option: str) -> list[str]:
    items = split_list(listed)
    if not items:
        raise InputError(f"{option} is empty.")
    return items
