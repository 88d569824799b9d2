"""Names with parameters, as in `dp(mu=[0.1,0.2])`: reading them and writing their one canonical form."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.notation.numbers import Sweep, format_number, parse_number
from solvers.notation.tokens import spelled

__all__ = ["MAX_VARIANTS", "Call", "format_number", "label", "parameter_named", "parse_number", "split_list"]

MAX_VARIANTS = 100_000

_CALL = re.compile(r"([^()\[\]]+)(?:\((.*)\))?", re.DOTALL)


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


def label(name: str, values: Mapping[str, float], defaults: Mapping[str, float]) -> str:
    """The bare name at the defaults; else the parameters that differ, in their declared order."""
    changed = [f"{key}={format_number(values[key])}" for key in defaults if values[key] != defaults[key]]
    return f"{name}({','.join(changed)})" if changed else name


def parameter_named(typed: str, declared: Iterable[str]) -> str | None:
    """The declared name that is meant, in any letter case; a Greek letter stands for its name."""
    by_spelling = {key.lower(): key for key in declared}
    return by_spelling.get(typed.lower()) or by_spelling.get(spelled(typed).lower())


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

    @property
    def count(self) -> int:
        """How many parameter sets this stands for, without making them. It is `grid` that refuses a value."""
        count = 1
        for argument in self.arguments:
            with suppress(InputError):
                count *= Sweep.parse(argument.rpartition("=")[2].strip(), self.text).count or 1
        return count

    def grid(self, defaults: Mapping[str, float]) -> list[dict[str, float]]:
        """Every combination of the values given, each completed with the defaults."""
        given = self._given(list(defaults))
        count = math.prod(sweep.count for sweep in given.values())
        if count > MAX_VARIANTS:
            size = f"{count:,}" if count < 10**18 else "over 10^18"
            raise InputError(f"'{self.name}' is given {size} parameter sets; the limit is {MAX_VARIANTS:,}.")
        choices = [given.get(key, [value]) for key, value in defaults.items()]
        return [dict(zip(defaults, values, strict=True)) for values in itertools.product(*choices)]

    def _given(self, declared: list[str]) -> dict[str, Sweep]:
        takes = f"it takes {', '.join(declared)}" if declared else "it takes none"
        given: dict[str, Sweep] = {}
        for position, argument in enumerate(self.arguments):
            typed, named, value = (part.strip() for part in argument.rpartition("="))
            if named and not parameter_named(typed, declared):
                raise InputError(f"'{self.name}' has no parameter '{typed}': {takes}.")
            if not named and position >= len(declared):
                raise InputError(f"Too many values in '{self.text}': {takes}.")
            key = parameter_named(typed, declared) or declared[position]
            if key in given:
                raise InputError(f"'{key}' is given twice in '{self.text}'.")
            given[key] = Sweep.parse(value, self.text)
            if not given[key].count:
                raise InputError(f"The list for '{key}' in '{self.text}' is empty.")
        return given
