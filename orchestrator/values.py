"""Reading option values as people type them, on the command line, in a file or in Python."""

import difflib
import itertools
import os
import re
import reprlib
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Number
from typing import Any

from solvers.errors import InputError
from solvers.naming.labels import parse_number, split_list

MAX_WHOLE = 10**15
MAX_ITEMS = 100_000

_WHOLE = re.compile(r"([+-]?\d{1,30}(?:\.\d{0,30})?(?:e[+-]?\d{1,3})?)\s*([km]?)", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '\u2019\xa0\u202f]\d{3})+")
_SUFFIXES = {"": 1, "k": 10**3, "m": 10**6}


def several(value: Any) -> list[Any]:
    """One value or many, as a list."""
    if value is None:
        return []
    single = isinstance(value, str | bytes | Mapping | os.PathLike) or not isinstance(value, Iterable)
    if single or getattr(value, "ndim", None) == 0:
        return [value]
    return _few_enough(list(itertools.islice(value, MAX_ITEMS + 1)))


def known(options: Mapping[str, Any], keys: tuple[str, ...], kind: str) -> dict[str, Any]:
    """The options that are not None, under their proper keys. Letter case, and `-` for `_`, do not matter."""
    found: dict[str, Any] = {}
    for typed, value in options.items():
        key = str(typed).lower().replace("-", "_")
        if key not in keys:
            nearest = difflib.get_close_matches(key[:40], keys, n=1)
            hint = f"Did you mean {nearest[0]}?" if nearest else f"There are: {', '.join(keys)}."
            raise InputError(f"Unknown {kind} {reprlib.repr(typed)}. {hint}")
        if key in found:
            raise InputError(f"{key} is given twice.")
        found[key] = value
    return {key: value for key, value in found.items() if value is not None}


def text(value: Any, option: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{option} takes text, not {_shown(value)}.")
    return value


def path(value: Any, option: str) -> str:
    """A path or a URL. It is never shown, since it may hold a password."""
    typed = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(typed, str) or not typed:
        raise InputError(f"{option} takes one path or address.")
    if re.search(r"[\x00-\x1f]", typed):
        raise InputError(f"{option} holds a control character. Write a path with / or in single quotes.")
    return typed


def names(value: Any, option: str) -> tuple[str, ...]:
    """Names in a list, or separated by commas."""
    return tuple(name for item in several(value) for name in _items(text(item, option), option))


def whole(value: Any, what: str, least: int) -> int:
    """Takes 20000, 20_000, 2e4 and 20k."""
    typed = _typed(value, what).strip()
    if _GROUPED.fullmatch(typed):
        raise InputError(f"{what} '{typed}' is ambiguous: write it with no separator, as 20000, 2e4 or 20k.")
    match = _WHOLE.fullmatch(typed.lower().replace("_", ""))
    number = Decimal(match[1]) * _SUFFIXES[match[2]] if match else None
    if number is None or number != number.to_integral_value() or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not '{typed[:40]}'.")
    if number > MAX_WHOLE:
        raise InputError(f"{what} of {value} is too large for any machine's memory or time.")
    return int(number)


def number(value: Any, option: str) -> float:
    return parse_number(_typed(value, option), option.replace("_", "-"))


def flag(value: Any, option: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{option} must be true or false, not {_shown(value)}.")
    return value


def dims(value: Any) -> tuple[int, ...]:
    typed = _few_enough([part for item in several(value) for part in _items(_typed(item, "dims"), "dims")])
    for before, part in itertools.pairwise(typed):
        if re.fullmatch(r"0\d\d", part):
            raise InputError(f"Commas separate dimensions: write {before}{part}, not {before},{part}.")
    return tuple(dict.fromkeys(whole(part, "A dimension", least=1) for part in typed))


def starts(value: Any) -> tuple[str, ...]:
    """Each item is one start. Inside it, commas separate the values that repeat."""
    items = several(value)
    if len(items) > 1 and all(isinstance(item, Number) for item in items):
        typed = [_typed(item, "start") for item in items[:4]] + ["..."] * (len(items) > 4)
        raise InputError(
            f"The start [{', '.join(typed)}] is ambiguous: put it in a list of its own for one point that "
            "repeats these values, or each number in quotes for several starts."
        )
    return tuple(",".join(_typed(entry, "start") for entry in several(item)) for item in items)


def _items(listed: str, option: str) -> list[str]:
    items = split_list(listed)
    if not items:
        raise InputError(f"{option} is empty.")
    return _few_enough(items)


def _few_enough(items: list[Any]) -> list[Any]:
    if len(items) > MAX_ITEMS:
        raise InputError(
            f"A list that begins with {_shown(items[0])} is past the limit of {MAX_ITEMS:,} items."
        )
    return items


def _typed(value: Any, option: str) -> str:
    """A number or a text, as text."""
    if isinstance(value, int) and abs(value) > 10**308:
        raise InputError(f"{option} is too large.")
    if not isinstance(value, str | Number) and getattr(value, "ndim", None) != 0:
        raise InputError(f"{option} cannot take {_shown(value)}.")
    return str(value)


def _shown(value: Any) -> str:
    if isinstance(value, list | Mapping):
        return "a list here" if isinstance(value, list) else "a table here"
    if isinstance(value, int) and abs(value) > MAX_WHOLE:
        return "a number"
    return str(value)[:40] if isinstance(value, Number) else reprlib.repr(value)
