"""The range in which a parameter is searched, as in `t=0:1` or `mu=1e-3:10:log`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from solvers.errors import InputError
from solvers.methods import Method
from solvers.naming.labels import parameter_named, parse_number

if TYPE_CHECKING:
    from optuna import Trial

_SCALES = {"log", "int"}


@dataclass(frozen=True)
class Range:
    name: str
    low: float
    high: float
    log: bool
    whole: bool

    @classmethod
    def parse(cls, text: str, method: Method) -> "Range":
        typed, _, rest = text.partition("=")
        parts = [part.strip().lower() for part in rest.split(":")]
        scales = set(parts[2:])
        if len(parts) < 2 or not scales <= _SCALES:
            raise InputError(
                f"Cannot read the range '{text}': write t=0:1, t=1e-3:10:log or m=1:20:int. It has no step."
            )
        low, high = (parse_number(part, text) for part in parts[:2])
        if not (name := parameter_named(typed.strip(), list(method.parameters))):
            takes = ", ".join(method.parameters) or "none"
            raise InputError(f"{method.name} has no parameter '{typed.strip()}': it takes {takes}.")
        whole = "int" in scales or name in method.entry.whole
        if not 0 < high - low < float("inf"):
            raise InputError(f"The range '{text}' must rise from its first number to its second.")
        if "log" in scales and low <= 0:
            raise InputError(f"The range '{text}' is logarithmic, so it must begin above 0.")
        if whole and not (low.is_integer() and high.is_integer()):
            raise InputError(f"{name} takes whole numbers, so the range '{text}' must end in them.")
        return cls(name, low, high, "log" in scales, whole)

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high and (not self.whole or value == int(value))

    def draw(self, trial: "Trial") -> float:
        if self.whole:
            return float(trial.suggest_int(self.name, int(self.low), int(self.high), log=self.log))
        value = trial.suggest_float(self.name, self.low, self.high, log=self.log)
        # As few digits as are within a thousandth of the range: a paper prints them, and runs are shared.
        width = min(self.high - self.low, value) if self.log else self.high - self.low
        rounded = (float(f"{value:.{digits}g}") + 0.0 for digits in range(1, 18))
        return next(
            (short for short in rounded if abs(short - value) <= width / 1000 and short in self), value
        )
