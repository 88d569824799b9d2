"""The search for a setting, on the training families alone.

The sampler's state is never stored. Settings are drawn in rounds of a fixed size, and told their costs in a
fixed order, so a repeated command draws the same ones, finds their runs stored, and goes on where they end.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import optuna
import pandas as pd

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS
from orchestrator.studies.audit.pairing import Contender
from orchestrator.studies.audit.ratios import Ratio
from orchestrator.studies.tune.task import Task
from solvers.errors import InputError

ROUND = 8
_CHECKS = (0.25, 0.5)  # the shares of the training families after which a setting may be dropped
_HOPELESS = 0.8  # the interval that must lie above the best setting's cost: a one-sided test at 10%

Measure = Callable[[Sequence[Contender], Sequence[str]], "list[pd.Series[float]]"]
"""Runs settings on families, and gives for each its log ratios to the defaults, by family."""


@dataclass
class Setting:
    values: dict[str, float]

    contender: Contender | None
    """None if the method does not allow these values."""

    logs: "pd.Series[float]" = field(default_factory=lambda: pd.Series(dtype="float64"))
    families: int = 0
    dropped: bool = False

    @property
    def cost(self) -> float:
        """The logarithm of its ratio to the defaults, with failures counted."""
        return float(self.logs.mean()) if self.logs.count() else 0.0


def search(task: Task, measure: Measure, tell: Callable[[str], None]) -> tuple[list[Setting], Setting]:
    """All settings in the order tried, the defaults first, and the best of them."""
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    # The liar keeps the settings of one round apart, though none of them has a cost yet.
    sampler = optuna.samplers.TPESampler(seed=task.seed, n_startup_trials=ROUND, constant_liar=True)
    study = optuna.create_study(sampler=sampler)
    training = task.training
    own = {one.name: task.method.parameters[one.name] for one in task.ranges}
    best = Setting(own, task.defaults, measure([task.defaults], training)[0], len(training))
    if all(own[one.name] in one for one in task.ranges):
        study.enqueue_trial(
            {one.name: int(own[one.name]) if one.whole else own[one.name] for one in task.ranges}
        )
        trial = study.ask()
        for one in task.ranges:
            one.draw(trial)
        study.tell(trial, best.cost)
    tried = [best]
    while len(tried) < task.budget:
        trials = [study.ask() for _ in range(min(ROUND, task.budget - len(tried)))]
        drawn = [{one.name: one.draw(trial) for one in task.ranges} for trial in trials]
        settings = [Setting(values, task.contender(values)) for values in drawn]
        _race(settings, best, training, measure)
        for trial, setting in zip(trials, settings, strict=True):
            if setting.dropped or not setting.contender:
                # The sampler ranks such a trial by how far it came, and then by its cost.
                trial.report(setting.cost, setting.families)
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
            else:
                study.tell(trial, setting.cost)
                best = min(best, setting, key=lambda one: one.cost)
        tried += settings
        leader = best.contender.name if best.contender else ""
        dropped = sum(setting.dropped for setting in tried)
        tell(
            f"{len(tried):,}/{task.budget:,} settings tried, {dropped:,} dropped early. Best so far: {leader}"
        )
    if not any(setting.contender for setting in tried[1:]):
        requires = "; ".join(task.method.entry.requires)
        raise InputError(f"{task.method.name} allows none of the settings drawn. It needs {requires}.")
    return tried, best


def _race(settings: list[Setting], best: Setting, training: list[str], measure: Measure) -> None:
    """Run the settings on more and more families, dropping those that are clearly worse than `best`."""
    checks = [round(share * len(training)) for share in _CHECKS]
    for count in [*(count for count in checks if count >= FEWEST_FUNCTIONS), len(training)]:
        running = defaultdict(list)
        for setting in settings:
            if setting.contender and not setting.dropped:
                running[setting.contender].append(setting)
        if not running:
            return
        for same, logs in zip(running.values(), measure(list(running), training[:count]), strict=True):
            # Where a setting and the defaults both fail there is no ratio, and they are level.
            behind = logs.sub(best.logs.reindex(logs.index), fill_value=0)
            hopeless = count < len(training) and Ratio.of(behind, _HOPELESS).side > 0
            for setting in same:
                setting.logs, setting.families, setting.dropped = logs, count, hopeless
