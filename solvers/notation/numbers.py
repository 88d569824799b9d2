"""Numbers as text, and sweeps of them: `[0.01, 0.1, 1]`, `[0.01 0.1 1]`, `1:5` and `0:0.25:1`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from solvers.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def parse_number(text: str, where: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(float(text)):
        raise InputError(f"'{text.strip()}' in '{where}' is not a finite number.")
    return float(text) + 0.0  # the sum turns -0.0 into 0.0


def format_number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


@dataclass(frozen=True)
class Sweep:
    """Values that can be counted before they are made."""

    runs: tuple[tuple[Fraction, Fraction, int], ...]
    """The first value, the step and the number of values. Exact, so that 0:0.1:1 holds 0.3."""

    @classmethod
    def parse(cls, text: str, where: str) -> "Sweep":
        text = ":".join(part.strip() for part in text.split(":"))
        listed = text.startswith("[") and text.endswith("]")
        items = text[1:-1].replace(",", " ").split() if listed else [text]
        if listed and "," in text and any(re.search(r"\d,\d", item) for item in text.split()[:-1]):
            _refuse_decimal_commas(text, where)
        return cls(tuple(dict.fromkeys(_run(item, where) for item in items)))

    @property
    def count(self) -> int:
        return sum(count for _, _, count in self.runs)

    def __iter__(self) -> Iterator[float]:
        values = (float(first + k * step) for first, step, count in self.runs for k in range(count))
        return iter(dict.fromkeys(values))


def _refuse_decimal_commas(text: str, where: str) -> None:
    """`[0,1 0,5]` is two numbers in much of the world."""
    if any(len(item.split()) > 1 for item in text[1:-1].split(",")):
        raise InputError(
            f"'{text}' in '{where}' can be read as {text.replace(',', '.')} or as {text.replace(',', ' ')}. "
            "Write one of these."
        )


def _run(item: str, where: str) -> tuple[Fraction, Fraction, int]:
    parts = item.split(":")
    if len(parts) > 3 or (len(parts) > 1 and not all(parts)):
        raise InputError(f"Cannot read '{item}' in '{where}': a range is first:last, or first:step:last.")
    numbers = [Fraction(repr(parse_number(part, where))) for part in parts]
    first, last = numbers[0], numbers[-1]
    step = numbers[1] if len(parts) == 3 else Fraction(1)
    count = (last - first) // step + 1 if step else 0
    if count > 1 or (count == 1 and first == last):
        return first, step, count
    if len(parts) == 3 and last and (step - first) / last >= 1:
        raise InputError(
            f"'{item}' in '{where}' can be read as first:step:last, which takes no step, or as "
            f"first:last:step. For the second, write {parts[0]}:{parts[2]}:{parts[1]}."
        )
    raise InputError(f"The range '{item}' in '{where}' takes no step. Write it as first:step:last.")
