"""A tuning as two ordinary experiments: `/search`, which grows round by round, and `/held-out`."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from db import experiments
from db.database import Database
from db.errors import Empty
from db.records import BROKEN, UNFINISHED
from orchestrator import suggestions
from orchestrator.analysis.costs import judge
from orchestrator.analysis.selection import Selection, load
from orchestrator.errors import ClusterError
from orchestrator.execution.runner import Runner
from orchestrator.planning.spec import Spec
from orchestrator.studies.audit import ratios
from orchestrator.studies.audit.figures import Figures
from orchestrator.studies.audit.pairing import Contender, pair
from orchestrator.studies.audit.reruns import Terse
from orchestrator.studies.audit.tunings import TUNED, tunings
from orchestrator.studies.tune.held_out import Tuning
from orchestrator.studies.tune.rounds import search
from orchestrator.studies.tune.task import Task
from orchestrator.wording import counted
from solvers.problems.families import family_of


def tune(task: Task, runner: Runner) -> Tuning:
    tell = runner.reporter.note
    for note in task.notes:
        tell(note)
    tell(f"Searching on {len(task.training):,} of {len(task.problems):,} families of functions: {task.name}.")
    with replace(runner, reporter=Terse(runner.reporter)).session() as runner:
        trials = _Trials(task, runner)
        tried, best = search(task, trials.measure, tell)
        choice = best.contender or task.defaults
        # Only now, with the choice made, does anything run on the other families.
        entered = list(dict.fromkeys([choice, task.defaults, *task.rivals]))
        name = f"{task.name}/held-out-{hashlib.sha256(repr(entered).encode()).hexdigest()[:4]}"
        seen = {"method": task.method.name, "choice": choice.method, "families": task.training}
        spec = task.spec_of(name, dict.fromkeys(task.held_out, entered))
        rows = _run(runner, spec, {TUNED: seen if choice != task.defaults else seen | {"families": []}})
    figures = {other: Figures.of(pair(rows, choice, other, task.scoring)) for other in entered[1:]}
    costs = judge(rows, task.scoring)
    notes = [*costs.caveats, *costs.notes, *trials.notes(), *_earlier_looks(task, choice, runner)]
    return Tuning(task, tried, best, choice, name, figures, notes)


class _Trials:
    """The runs on the training families. Whatever is stored already is only read."""

    def __init__(self, task: Task, runner: Runner) -> None:
        self._task, self._runner, self._name = task, runner, f"{task.name}/search"
        self._entered: dict[str, dict[Contender, None]] = defaultdict(dict)
        self._rows = pd.DataFrame()
        with suppress(Empty), Database(runner.location) as database:
            if experiments.called(database, self._name):
                self._rows = load(database, Selection([self._name])).rows
        if len(self._rows):
            for problem, method in self._rows[["problem", "method"]].to_numpy():
                self._entered[family_of(problem)][Contender(method, method, task.defaults.search)] = None
            if self._rows["status"].isin([*UNFINISHED, *BROKEN]).any():
                self._submit()

    def measure(self, settings: Sequence[Contender], families: Sequence[str]) -> "list[pd.Series[float]]":
        if any(one not in self._entered[family] for family in families for one in settings):
            for family in families:
                self._entered[family] |= dict.fromkeys(settings)
            self._submit()
        problems = {problem.name for family in families for problem in self._task.problems[family]}
        rows, task = self._rows[self._rows["problem"].isin(problems)], self._task
        return [ratios.with_failures(pair(rows, one, task.defaults, task.scoring)) for one in settings]

    def notes(self) -> Iterator[str]:
        if broken := int(self._rows["status"].isin(BROKEN).sum()):
            status = suggestions.command("status", self._name, db=self._runner.location)
            yield (
                f"Counted as failed in the search: {counted(broken, 'run')} that ended in an error or a "
                f"crash. `{status}` says why."
            )

    def _submit(self) -> None:
        self._rows = _run(
            self._runner, self._task.spec_of(self._name, self._entered), {"tuning": self._task.name}
        )


def _run(runner: Runner, spec: Spec, purpose: Mapping[str, object]) -> pd.DataFrame:
    status = runner.submit(spec, replace=True, purpose=purpose)
    if status.done < status.jobs:
        raise ClusterError(f"'{status.name}' was cancelled. The same command goes on from here.")
    with Database(runner.location) as database:
        return load(database, Selection([status.name])).rows


def _earlier_looks(task: Task, choice: Contender, runner: Runner) -> Iterator[str]:
    with Database(runner.location) as database:
        choices = {one["choice"] for one in tunings(database) if one["method"] == task.method.name}
    if others := choices - {choice.method}:
        yield (
            f"This database holds held-out results for {counted(len(others), 'other choice')} for "
            f"{task.method.name}. To pick among them by those results is to tune on the held-out functions."
        )
