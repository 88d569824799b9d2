"""Reading an audit's stored rows: the figures under each condition, and the verdict on each rival."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from orchestrator.analysis.identity import INSTANCE, instance_name
from orchestrator.studies.audit import ratios
from orchestrator.studies.audit.conditions import AS_RUN, NOISE, SAME_MINIMUM, Condition
from orchestrator.studies.audit.decision import Decision, decide
from orchestrator.studies.audit.figures import Figures
from orchestrator.studies.audit.pairing import Contender, pair
from orchestrator.studies.audit.question import Question
from orchestrator.wording import counted


@dataclass(frozen=True)
class Finding:
    """All about one rival."""

    rival: Contender
    figures: dict[Condition, Figures]
    untested: dict[Condition, str]
    """With the reason."""

    decision: Decision


def find(question: Question, rival: Contender, rows: dict[Condition, pd.DataFrame]) -> Finding:
    """`rows` has those of `as run`, and of each condition that has jobs."""
    a, scoring, as_run = question.a, question.scoring, rows[AS_RUN]
    pairs = {AS_RUN: pair(as_run, a, rival, scoring)}
    untested = {}
    for condition in question.conditions(as_run):
        if obstacle := question.obstacle(condition, rival, as_run):
            untested[condition] = obstacle
        elif condition.has_jobs:
            pairs[condition] = pair(rows[condition], condition.enters(a), condition.enters(rival), scoring)
        elif condition == SAME_MINIMUM and pairs[AS_RUN][["f_a", "f_b"]].isna().all().any():
            untested[condition] = "the values of f are not stored"
        elif condition == SAME_MINIMUM:
            # Failures stay, or a lead in solving more would seem to depend on the minimum.
            pairs[condition] = pairs[AS_RUN].query("not (worse_a or worse_b)")
    logs = pd.DataFrame({condition.name: ratios.with_failures(found) for condition, found in pairs.items()})
    decision = decide(logs.sort_index(), len(question.rivals))
    return Finding(rival, {condition: Figures.of(p) for condition, p in pairs.items()}, untested, decision)


def sensitivities(question: Question, rows: dict[Condition, pd.DataFrame]) -> Iterator[str]:
    """For each method, what the last bits of the start did to its own cost."""
    if NOISE not in rows:
        return
    origin = {moved: start for start in rows[AS_RUN]["start"].unique() for moved in NOISE.starts(start)}
    for one in (question.a, *question.rivals):
        plain, noisy = (pair(rows[condition], one, one, question.scoring) for condition in (AS_RUN, NOISE))
        runs = pd.concat([plain, noisy.assign(start=noisy["start"].map(origin))])
        runs = runs[runs.duplicated(INSTANCE, keep=False)]
        solved = runs.assign(cost=runs["cost_a"].replace(np.inf, np.nan)).groupby(INSTANCE)["cost"]
        fold = (solved.max() / solved.min()).dropna().sort_values(ascending=False, kind="stable")
        effects = []
        if doubled := int((fold >= 2).sum()):
            effects.append(
                f"change its cost 2-fold or more on {doubled:,} of {counted(solved.ngroups, 'instance')}, "
                f"at most {fold.iloc[0]:.{int(fold.iloc[0] < 10)}f}-fold ({instance_name(*fold.index[0])})"
            )
        if flipped := int(solved.count().between(1, solved.size() - 1).sum()):
            effects.append(f"decide whether it solves {counted(flipped, 'instance')}")
        if effects:
            yield f"{one.name}: the last bits of the start alone {', and '.join(effects)}."
