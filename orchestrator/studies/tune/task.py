"""What a tuning asks: the method, its ranges and its rivals, and the two parts of the functions."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS
from orchestrator.analysis.scoring import Scoring
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import MethodChoice, ProblemChoice, Spec
from orchestrator.studies.audit.pairing import Contender, blank_spec
from orchestrator.studies.tune.ranges import Range
from orchestrator.wording import some_of
from solvers import methods
from solvers.errors import InputError
from solvers.methods import Method
from solvers.problems.families import family_of
from workers import sources

MAX_BUDGET = 1000
"""Each round plans all settings again, so the bookkeeping grows with the square of the budget."""


@dataclass(frozen=True)
class Task:
    name: str
    """The same for any budget and any rivals, so that a larger budget goes on from a smaller."""

    spec: Spec
    method: Method
    defaults: Contender
    rivals: tuple[Contender, ...]
    ranges: tuple[Range, ...]
    scoring: Scoring
    budget: int
    seed: int

    problems: dict[str, list[ProblemChoice]]
    """By family, in shuffled order."""

    notes: list[str]

    @classmethod
    def read(
        cls, spec: Spec, method: str | None, ranges: Sequence[str], scoring: Scoring, budget: int, seed: int
    ) -> "Task":
        """The spec's methods are the rivals. Without `method`, it is the user's own, or the first of them."""
        if not 2 <= budget <= MAX_BUDGET:
            raise InputError(f"The budget is a number of settings from 2 to {MAX_BUDGET:,}, not {budget:,}.")
        if not 0 <= seed < 2**32:
            raise InputError(f"The seed must be from 0 to 2^32 - 1, not {seed}.")
        with sources.LOADING, sources.loaded(spec.sources):
            tuned = methods.resolve_one(method) if method else _implied(spec)
        if not ranges:
            raise InputError(
                f"Say what to search, as in --range {next(iter(tuned.parameters), 't')}=0:1. "
                f"The parameters of {tuned.name}: {', '.join(tuned.parameters) or 'none'}."
            )
        parsed = tuple(Range.parse(text, tuned) for text in ranges)
        if len({one.name for one in parsed}) < len(parsed):
            raise InputError("A parameter is given two ranges.")
        plan = make_plan(replace(spec, methods=(MethodChoice(tuned.label), *spec.methods)))
        defaults, *rivals = (Contender(m, m, search) for m, search, _ in next(iter(plan.entrants.values())))
        if len({one.method for one in (defaults, *rivals)}) <= len(rivals):
            raise InputError("A tuning takes one line search.")
        grouped = defaultdict(list)
        for problem, dim, start in plan.entrants:
            grouped[family_of(problem)].append(ProblemChoice(problem, (dim,), (start,)))
        if len(grouped) < 2:
            raise InputError("A tuning needs two families of functions or more: it holds half of them out.")
        problems = {family: grouped[family] for family in sorted(grouped, key=lambda f: _digest(seed, f))}
        jobs = sorted(repr(job) for job in plan if job.method == tuned.label)
        name = f"tune-{tuned.name[:80]}-{_digest(jobs, parsed, str(scoring.cost), scoring.success, seed)}"
        task = cls(
            name, plan.spec, tuned, defaults, tuple(rivals), parsed, scoring, budget, seed, problems, []
        )
        few = f"With under {FEWEST_FUNCTIONS} families held out, no gain can be told from noise."
        return replace(task, notes=plan.notes + [few] * (len(task.held_out) < FEWEST_FUNCTIONS))

    @property
    def training(self) -> list[str]:
        return list(self.problems)[: len(self.problems) // 2]

    @property
    def held_out(self) -> list[str]:
        return list(self.problems)[len(self.problems) // 2 :]

    def contender(self, values: Mapping[str, float]) -> Contender | None:
        """The method with these values in place of its own; None if it does not allow them."""
        parameters = self.method.parameters | dict(values)
        with suppress(InputError):
            self.method.entry.check(parameters)
            label = self.method.entry.label(parameters)
            return Contender(label, label, self.defaults.search)
        return None

    def spec_of(self, name: str, entered: Mapping[str, Iterable[Contender]]) -> Spec:
        """The experiment that runs, on each of these families, the methods entered for it."""
        choices = {family: tuple(dict.fromkeys(one.choice for one in entered[family])) for family in entered}
        common = next(iter(choices.values()))
        problems = [
            replace(problem, methods=() if own == common else own)
            for family, own in choices.items()
            for problem in self.problems[family]
        ]
        return replace(blank_spec(self.spec), name=name, problems=tuple(problems), methods=common)


def _implied(spec: Spec) -> Method:
    own = list(sources.loaded_contents().methods)
    if len(own) > 1:
        raise InputError(f"Say which of {some_of(own)} to tune, as in `orch tune {own[0]} ...`.")
    if not own and spec.methods == Spec.from_options({}).methods:
        raise InputError("Say which method to tune: `orch tune dp ...`, or --define 'mine(t=0.1) = ...'.")
    return methods.resolve_one(own[0] if own else spec.methods[0].name)


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:8]
