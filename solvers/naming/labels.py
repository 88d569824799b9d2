"""Names with parameters, as in `dp(mu=[0.1,0.2])`: reading them and writing their one canonical form."""

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from solvers.errors import InputError

MAX_VARIANTS = 100_000

_CALL = re.compile(r"([^()\[\]]+)(?:\((.*)\))?", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def split_list(text: str) -> list[str]:
    """Split at the commas that are outside brackets."""
    items, depth, begin = [], 0, 0
    for position, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            break
        if character == "," and depth == 0:
            items.append(text[begin:position])
            begin = position + 1
    if depth:
        raise InputError(f"The brackets in '{text}' do not match.")
    return [item.strip() for item in [*items, text[begin:]] if item.strip()]


def parse_number(text: str, where: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(float(text)):
        raise InputError(f"'{text.strip()}' in '{where}' is not a finite number.")
    return float(text) + 0.0  # the sum turns -0.0 into 0.0


def format_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def label(name: str, values: Mapping[str, float], defaults: Mapping[str, float]) -> str:
    """The bare name at the defaults; else the parameters that differ, in their declared order."""
    changed = [f"{key}={format_number(values[key])}" for key in defaults if values[key] != defaults[key]]
    return f"{name}({','.join(changed)})" if changed else name


@dataclass(frozen=True)
class Call:
    """A name and its arguments, as typed."""

    text: str
    name: str
    arguments: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Call":
        match = _CALL.fullmatch(text.strip())
        if not match:
            raise InputError(f"Cannot read '{text}': write a name, or name(parameter=value).")
        return cls(text.strip(), match[1].strip(), tuple(split_list(match[2] or "")))

    def grid(self, defaults: Mapping[str, float]) -> list[dict[str, float]]:
        """Every combination of the values given, each completed with the defaults."""
        choices = {key: [value] for key, value in defaults.items()} | self._given(list(defaults))
        count = math.prod(map(len, choices.values()))
        if count > MAX_VARIANTS:
            raise InputError(
                f"'{self.name}' is given {count:,} parameter sets; the limit is {MAX_VARIANTS:,}."
            )
        return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]

    def _given(self, declared: list[str]) -> dict[str, list[float]]:
        by_spelling = {key.lower(): key for key in declared}
        takes = f"it takes {', '.join(declared)}" if declared else "it takes none"
        given: dict[str, list[float]] = {}
        for position, argument in enumerate(self.arguments):
            typed, named, value = (part.strip() for part in argument.rpartition("="))
            if named and typed.lower() not in by_spelling:
                raise InputError(f"'{self.name}' has no parameter '{typed}': {takes}.")
            if not named and position >= len(declared):
                raise InputError(f"Too many values in '{self.text}': {takes}.")
            key = by_spelling[typed.lower()] if named else declared[position]
            if key in given:
                raise InputError(f"'{key}' is given twice in '{self.text}'.")
            items = split_list(value[1:-1]) if value.startswith("[") and value.endswith("]") else [value]
            if not items:
                raise InputError(f"The list for '{key}' in '{self.text}' is empty.")
            given[key] = list(dict.fromkeys(parse_number(item, self.text) for item in items))
        return given
