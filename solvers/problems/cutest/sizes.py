"""The sizes that a problem can take. Its file takes a number m, which often is not n."""

from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

_RULES: dict[str, Callable[[int], int]] = {
    "m": lambda m: m,
    "m+1": lambda m: m + 1,
    "m+2": lambda m: m + 2,
    "m+10": lambda m: m + 10,
    "2m": lambda m: 2 * m,
    "2m+2": lambda m: 2 * m + 2,
    "3m": lambda m: 3 * m,
    "3m-2": lambda m: 3 * m - 2,
    "3m-4": lambda m: 3 * m - 4,
    "4m": lambda m: 4 * m,
    "m^2": lambda m: m * m,
    "m(m+1)": lambda m: m * (m + 1),
    "m(m+2)": lambda m: m * (m + 2),
    "m(m+3)/2+2": lambda m: m * (m + 3) // 2 + 2,
}
_NO_LIMIT = 2**62


class Sizes(NamedTuple):
    rule: str
    least: int
    most: int | None
    """Where the problem's data end, or where a dense one would grow past about a million terms."""
    step: int

    def argument(self, n: int) -> int | None:
        """The largest m that gives at most n variables."""
        allowed = range(self.least, (self.most or _NO_LIMIT) + 1, self.step)
        count = bisect_right(allowed, n, key=_RULES[self.rule])
        return allowed[count - 1] if count else None

    def fit(self, n: int) -> int | None:
        m = self.argument(n)
        return m and _RULES[self.rule](m)

    def __str__(self) -> str:
        bounds = f"from {self.least} to {self.most}" if self.most else f">= {self.least}"
        steps = f" in steps of {self.step}" if self.step > 1 else ""
        return f"n {bounds}{steps}" if self.rule == "m" else f"n = {self.rule}, with m {bounds}{steps}"
