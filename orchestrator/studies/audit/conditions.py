"""The conditions under which a comparison is made again. Each changes one thing."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from orchestrator.studies.audit.pairing import Contender
from solvers.naming.labels import format_number
from solvers.problems.starts import parse_start

_SEEDS = (1, 2)
_PLAIN_RULE = re.compile(r"(norm\(g(?:, ?inf)?\)) <= ([\d.e+-]+)")


@dataclass(frozen=True)
class Condition:
    name: str

    phrase: str
    """Completes "It is ahead ..."."""

    factor: str = ""
    """Completes "The claim depends on ..."."""

    search: str = ""
    move: str = ""
    """A start's label, with places for a seed and for the start that it moves."""

    rule: Callable[[str], str] | None = None
    """From the experiment's stopping rule to this condition's."""

    suite: str = ""

    @property
    def has_jobs(self) -> bool:
        return bool(self.search or self.move or self.rule or self.suite)

    @property
    def slug(self) -> str:
        return self.search or self.name.lower().replace(" ", "-")

    def starts(self, start: str) -> list[str]:
        return [parse_start(self.move.format(seed, start)).label for seed in _SEEDS] if self.move else [start]

    def enters(self, contender: Contender) -> Contender:
        return contender._replace(search=self.search or contender.search)

    def obstacle(self, a: Contender, b: Contender) -> str:
        """Why these two cannot be compared so, if they cannot."""
        if self.search and (closed := [one.name for one in (a, b) if one.search is None]):
            return f"{closed[0]} has a line search of its own"
        if self.search and a.method == b.method:
            return "the two differ in nothing but their line search"
        return ""


def _other_norm(rule: str) -> str:
    plain = _PLAIN_RULE.fullmatch(rule)
    return f"norm(g{'' if plain and 'inf' in rule else ',inf'}) <= {plain[2] if plain else '1e-6'}"


def _looser(rule: str) -> str:
    plain = _PLAIN_RULE.fullmatch(rule)
    if plain and float(plain[2]):
        return f"{plain[1]} <= {format_number(float(f'{100 * float(plain[2]):.12g}'))}"
    return f"({rule}) or norm(g) <= 1e-4"


AS_RUN = Condition("as run", "as run")
SEARCHES = tuple(
    Condition(f"{search} for both", f"with {search} for both", "the line search", search=search)
    for search in ("strong-wolfe", "more-thuente", "bisection")
)
PERTURBED = Condition(
    "perturbed starts", "from perturbed starts", "the start", move="perturbed(seed={},size=0.01,from={})"
)
NOISE = Condition("last-bit noise", "with last-bit noise", "rounding", move="nudged(seed={},from={})")
MAX_NORM = Condition("max-norm", "under the max-norm", "the norm in the stopping rule", rule=_other_norm)
TWO_NORM = Condition("2-norm", "under the 2-norm", MAX_NORM.factor, rule=_other_norm)
LOOSER = Condition("looser tolerance", "at a looser tolerance", "the tolerance", rule=_looser)
SAME_MINIMUM = Condition("same minimum", "where both reach the same minimum", "the minimum reached")
CUTEST = Condition("CUTEst", "on CUTEst", "the test functions", suite="cutest")


def conditions(rule: str, cutest: bool) -> list[Condition]:
    """For an experiment that stopped by `rule`."""
    norm = MAX_NORM if "inf" in _other_norm(rule) else TWO_NORM
    return [AS_RUN, *SEARCHES, PERTURBED, NOISE, norm, LOOSER, SAME_MINIMUM, *[CUTEST] * cutest]
