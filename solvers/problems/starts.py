"""Starting points: reading them from text and writing their one canonical label.

| Text | Point |
| --- | --- |
| `standard`, `10*standard` | the problem's own start, or a multiple of it |
| `2` | every entry is 2 |
| `-1.2,1`, `[-1.2 1]` | the values repeat |
| `100,-1,...` | the last value continues |
| `i/100`, `1-i/n`, `(-1)^i` | entry i = 1..n, as an expression in i and n |
| `random(seed=3)` | independent and uniform between `low` = -1 and `high` = 1 |
| `perturbed(seed=1,size=0.01)` | x0 + size (1 + abs(x0)) u, where u is `random` with that seed |
| `nudged(seed=1)` | x0 with every entry moved up or down by 1 to `ulps` = 4 units in its last place |

x0 is the standard start, or the one given as `from=`. Parameters can be swept: `perturbed(seed=1:5)`.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from solvers.errors import InputError
from solvers.naming.labels import Call, format_number, label, parse_number
from solvers.notation import entrywise
from solvers.notation.parser import Tree, parse
from solvers.notation.spans import Span
from solvers.objective import Vector

MAX_FORMULA_LENGTH = 200
MAX_NESTING = 8

_FORMS = "Write standard, 10*standard, 2, -1.2,1, 100,-1,..., i/n, random(seed=3) or perturbed(seed=1)."
_PLAIN_NUMBER = re.compile(r"[+-]?[\d.]+(e[+-]?\d+)?")
_SEEDED = {
    "random": {"seed": 0.0, "low": -1.0, "high": 1.0},
    "perturbed": {"seed": 0.0, "size": 0.01},
    "nudged": {"seed": 0.0, "ulps": 4.0},
}


class _HasStart(Protocol):
    def start(self, n: int) -> Vector: ...


@dataclass(frozen=True)
class Start:
    """A rule that gives a point at any dimension. Equal rules have equal labels."""

    label: str

    def vector(self, problem: _HasStart, n: int) -> Vector:
        """A new array of n finite entries."""
        with np.errstate(all="ignore"):
            x = self._entries(problem, n)
        if not np.isfinite(x).all():
            raise InputError(f"The start '{self.label}' has an entry that is not finite at n = {n}.")
        return x

    @property
    def needs_standard(self) -> bool:
        return False

    def describe(self) -> str:
        return self.label

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        raise NotImplementedError


@dataclass(frozen=True)
class _Standard(Start):
    factor: float

    @property
    def needs_standard(self) -> bool:
        return True

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        return self.factor * problem.start(n)


@dataclass(frozen=True)
class _Repeated(Start):
    values: tuple[float, ...]

    def describe(self) -> str:
        return f"({', '.join(map(format_number, self.values * 2))}, ...)"

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        return np.tile(self.values, -(-n // len(self.values)))[:n]


@dataclass(frozen=True)
class _Continued(Start):
    values: tuple[float, ...]

    def describe(self) -> str:
        return f"({', '.join(map(format_number, self.values + self.values[-1:]))}, ...)"

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        x = np.full(n, self.values[-1])
        x[: len(self.values)] = self.values[:n]
        return x


@dataclass(frozen=True)
class _Formula(Start):
    def describe(self) -> str:
        return f"x_i = {self.label}"

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        return np.full(n, entrywise.calculate(_tree(self.label), n))


@dataclass(frozen=True)
class _Random(Start):
    seed: int
    low: float
    high: float

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        return self.low + (self.high - self.low) * _uniform(self.seed, n)


@dataclass(frozen=True)
class _Moved(Start):
    base: Start
    seed: int

    @property
    def needs_standard(self) -> bool:
        return self.base.needs_standard


@dataclass(frozen=True)
class _Perturbed(_Moved):
    size: float

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        x0 = self.base.vector(problem, n)
        return np.asarray(x0 + self.size * (1 + np.abs(x0)) * (2 * _uniform(self.seed, n) - 1))


@dataclass(frozen=True)
class _Nudged(_Moved):
    ulps: int

    def _entries(self, problem: _HasStart, n: int) -> Vector:
        x0 = self.base.vector(problem, n)
        steps = np.floor(2 * self.ulps * _uniform(self.seed, n)) - self.ulps
        steps[steps >= 0] += 1
        # The last place of 0 is 5e-324, which the first step would round away: it takes that of 1.
        return np.asarray(x0 + steps * np.spacing(np.where(x0 == 0, 1.0, np.abs(x0))))


def _uniform(seed: int, n: int) -> Vector:
    """In [0, 1). SplitMix64 (Steele, Lea and Flood, 2014), since NumPy's generators may change."""
    bits = np.arange(1, n + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(seed)
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(multiplier)
    bits ^= bits >> np.uint64(31)
    return np.asarray(bits >> np.uint64(11), dtype=np.float64) * 2.0**-53


def parse_starts(text: str) -> list[Start]:
    """One start, or each of a sweep."""
    typed = text.strip().lower()
    with _whole(text).marking():
        if not _is_seeded(typed):
            return [_plain(typed)]
        call, base = _without_base(Call.parse(typed))
        return [_seeded(call, values, base) for values in call.grid(_SEEDED[call.name])]


def count_starts(text: str) -> int:
    """How many starts `parse_starts` would give, without making them."""
    typed = text.strip().lower()
    return _without_base(Call.parse(typed))[0].count if _is_seeded(typed) else 1


def parse_start(text: str) -> Start:
    start, *more = parse_starts(text)
    if more:
        raise _whole(text).error("This is several starts: give each one on its own.")
    return start


def _whole(text: str) -> Span:
    """With no limit on its length, since a list may give every entry."""
    return Span("start", text.strip(), 0, text.strip())


def _is_seeded(typed: str) -> bool:
    return typed.partition("(")[0].strip() in _SEEDED


def _plain(typed: str) -> Start:
    if typed == "standard":
        return _Standard("standard", 1.0)
    factor, _, last = typed.rpartition("*")
    if last.strip() == "standard":
        return _scaled(parse_number(factor, typed))
    bracketed = typed[:1] + typed[-1:] in ("()", "[]")
    inside = typed[1:-1] if bracketed else typed
    words = inside.split()
    # A comma in brackets belongs to a function, as in mod(i,2).
    if "," in inside and not re.match(r"[^,]*[(\[{]", inside):
        return _listed(inside.split(","), typed)
    if bracketed and typed[0] == "[" and len(words) > 1 and all(map(_PLAIN_NUMBER.fullmatch, words)):
        return _listed(words, typed)
    return _formula(typed)


def repeated(values: Sequence[float]) -> Start:
    """The start that repeats `values`, named by its shortest period."""
    count = len(values)
    period = next(p for p in range(1, count + 1) if count % p == 0 and values[p:] == values[: count - p])
    return _Repeated(",".join(map(format_number, values[:period])), tuple(values[:period]))


def _scaled(factor: float) -> Start:
    if factor == 0:
        return repeated([0.0])
    return _Standard("standard" if factor == 1 else f"{format_number(factor)}*standard", factor)


def _listed(pieces: list[str], text: str) -> Start:
    *items, last = (piece.strip() for piece in pieces)
    values = [parse_number(item, text) for item in items]
    if last not in ("...", "\N{HORIZONTAL ELLIPSIS}"):
        return repeated([*values, parse_number(last, text)])
    while len(values) > 1 and values[-1] == values[-2]:
        values.pop()
    if len(values) == 1:
        return repeated(values)
    return _Continued(",".join([*map(format_number, values), "..."]), tuple(values))


def _without_base(call: Call) -> tuple[Call, Start]:
    """Takes out `from=`, whose value may hold commas, and so goes on to the next named parameter."""
    keys = [argument.partition("=")[0].strip() for argument in call.arguments]
    if call.name == "random" or "from" not in keys:
        return call, parse_start("standard")
    if call.text.count("from") > MAX_NESTING:
        raise InputError(f"At most {MAX_NESTING} starts can be inside one another.")
    begin = keys.index("from")
    end = next((at for at in range(begin + 1, len(keys)) if "=" in call.arguments[at]), len(keys))
    text = ",".join(call.arguments[begin:end]).partition("=")[2].strip()
    with Span("start", call.text, max(call.text.rfind(text), 0), text).marking():
        base = parse_start(text)
    return replace(call, arguments=call.arguments[:begin] + call.arguments[end:]), base


def _seeded(call: Call, values: dict[str, float], base: Start) -> Start:
    seed = values["seed"]
    if not (seed.is_integer() and 0 <= seed < 2**53):
        raise InputError(f"The seed in '{call.text}' must be a whole number from 0 to 2^53 - 1.")
    # Nothing equals nan, so a label always shows its seed and size.
    always = {key: math.nan for key in ("seed", "size") if key in values}
    name = label(call.name, values, _SEEDED[call.name] | always)
    if base.label != "standard":
        name = f"{name[:-1]},from={base.label})"
    if call.name == "perturbed":
        if values["size"] <= 0:
            raise InputError(f"The size in '{call.text}' must be above 0.")
        return _Perturbed(name, base, int(seed), values["size"])
    if call.name == "nudged":
        if not (values["ulps"].is_integer() and 1 <= values["ulps"] <= 2**32):
            raise InputError(f"In '{call.text}', ulps must be a whole number from 1 to 2^32.")
        return _Nudged(name, base, int(seed), int(values["ulps"]))
    if not 0 < values["high"] - values["low"] < math.inf:
        raise InputError(f"In '{call.text}', low must be below high, by a finite amount.")
    return _Random(name, int(seed), values["low"], values["high"])


def _formula(typed: str) -> Start:
    if _PLAIN_NUMBER.fullmatch(typed):
        return repeated([parse_number(typed, typed)])
    too_long = InputError(f"The limit for a start's formula is {MAX_FORMULA_LENGTH} characters.")
    if len(typed) > MAX_FORMULA_LENGTH:
        raise too_long
    tree = _tree(typed)
    canonical = entrywise.checked_label(tree, _FORMS)
    if not entrywise.varies(tree):
        with np.errstate(all="ignore"):
            return repeated([parse_number(repr(entrywise.calculate(tree, 1).item()), typed)])
    if len(canonical) > MAX_FORMULA_LENGTH:
        raise too_long
    return _Formula(canonical)


def _tree(typed: str) -> Tree:
    return parse(Span.of(typed, "start"), entrywise.NAMES)
