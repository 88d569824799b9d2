"""A finished audit, read from the database: its table, chart, notes and closing sentence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from db import experiments
from db.database import Database
from db.records import BROKEN
from orchestrator.analysis.report.page import Section
from orchestrator.analysis.selection import Selection, load
from orchestrator.rendering.chart import Axis, Chart
from orchestrator.rendering.table import Table
from orchestrator.studies.audit import sentences
from orchestrator.studies.audit.conditions import AS_RUN, PERTURBED, Condition
from orchestrator.studies.audit.decision import Verdict
from orchestrator.studies.audit.figures import TITLES, key_to
from orchestrator.studies.audit.findings import Finding, find, sensitivities
from orchestrator.studies.audit.forest import forest, span
from orchestrator.studies.audit.question import PURPOSE, Question, basis_of
from orchestrator.studies.audit.symmetry import FEW
from orchestrator.studies.audit.tunings import tuned_on
from orchestrator.wording import counted, listed, some_of
from solvers.errors import InputError

_MOST_PANELS = 8


@dataclass(frozen=True)
class Audit:
    question: Question
    findings: list[Finding]
    notes: list[str]
    """What a reader of the table should know about these runs."""

    @classmethod
    def read(cls, database: Database, question: Question, labels: Sequence[str] = ()) -> "Audit":
        """Solves nothing. `labels` are as those of --label: `mine=MHS`."""
        loaded = question.as_run(database, labels)
        as_run = loaded.rows
        if basis_of(as_run) != question.basis:
            raise InputError(f"'{question.experiment}' has changed since this audit. Run the audit again.")
        rows = {AS_RUN: as_run}
        for condition in question.conditions(as_run):
            if condition.has_jobs and question.rivals_under(condition, as_run):
                stored = experiments.called(database, question.name_for(condition))
                if stored is None or experiments.progress(database, stored.id).left:
                    raise InputError("The audit is not finished. The same command goes on from here.")
                rows[condition] = load(database, Selection([stored.name])).rows
        a, *rivals = (
            one._replace(name=as_run.loc[one.among(as_run), "shown"].iloc[0])
            for one in (question.a, *question.rivals)
        )
        question = replace(question, a=a, rivals=tuple(rivals))
        findings = [find(question, rival, rows) for rival in rivals]
        costs = loaded.judged(question.scoring)
        notes = [*_tuned(database, question, as_run), *costs.caveats, *costs.notes]
        return cls(question, findings, [*notes, *_notes(question, findings, rows)])

    @property
    def verdict(self) -> Verdict:
        """Over several rivals: theirs if it is the same for all, and else it depends on the rival."""
        first, *others = {finding.decision.verdict for finding in self.findings}
        return "depends" if others else first

    @property
    def title(self) -> str:
        rivals = self.question.rivals
        against = rivals[0].name if len(rivals) == 1 else counted(len(rivals), "rival")
        return f"Audit of {self.question.a.name} against {against}"

    @property
    def sentence(self) -> str:
        return sentences.on_all(self.question.a.name, self.findings)

    @property
    def sentences(self) -> list[str]:
        """One for each rival, where there are several."""
        return [
            sentences.on_one(self.question.a.name, one) for one in self.findings if len(self.findings) > 1
        ]

    @property
    def key(self) -> str:
        """How to read the table and the chart."""
        rivals = self.question.rivals
        return key_to(self.question.a.name, rivals[0].name if len(rivals) == 1 else "the rival", self._cost)

    @property
    def _cost(self) -> str:
        return self.question.scoring.cost.title

    def table(self) -> Table:
        several = len(self.findings) > 1
        rows = [
            [*[finding.rival.name if condition == AS_RUN else ""] * several, condition.name, *figures.cells()]
            for finding in self.findings
            for condition, figures in finding.figures.items()
        ]
        names = [*["rival"] * several, "condition"]
        return Table.of([*names, *TITLES], rows, self.key, words=len(names))

    def chart(self) -> Chart:
        a, shown = self.question.a.name, self.findings[:_MOST_PANELS]
        every = dict.fromkeys(c for one in sorted(shown, key=lambda f: -len(f.figures)) for c in one.figures)
        panels = [
            forest(
                f"Against {one.rival.name}: {one.decision.verdict}",
                Axis(f"cost of {a} / rival ({self._cost})", span(one.figures.values()), log=True),
                {condition.name: one.figures.get(condition) for condition in every},
            )
            for one in shown
        ]
        cut = f"The chart shows the first {len(shown)} of {len(self.findings):,} rivals."
        return Chart(panels, [cut] * (len(shown) < len(self.findings)))

    def records(self) -> list[dict[str, Any]]:
        return [
            {"rival": finding.rival.name, "condition": condition.name, **figures.record()}
            for finding in self.findings
            for condition, figures in finding.figures.items()
        ]

    def as_json(self) -> dict[str, Any]:
        a = self.question.a.name
        return {
            "experiment": self.question.experiment,
            "method": a,
            "metric": str(self.question.scoring.cost),
            "conditions": self.records(),
            "rivals": [
                {
                    "rival": one.rival.name,
                    "verdict": one.decision.verdict,
                    "depends_on": list(one.decision.decisive),
                    "not_tested": {condition.name: reason for condition, reason in one.untested.items()},
                    "sentence": sentences.on_one(a, one),
                }
                for one in self.findings
            ],
            "notes": self.notes,
            "verdict": self.verdict,
            "sentence": self.sentence,
        }


def audits_of(database: Database, name: str, labels: Sequence[str] = ()) -> list[Audit]:
    """The finished audits of an experiment as it now stands, the oldest first. Solves nothing."""
    name = experiments.find(database, name).name
    stored = sorted(experiments.every(database), key=lambda one: one.id)
    audits = []
    for question in dict.fromkeys(
        Question.stored(one.purpose[PURPOSE]) for one in stored if PURPOSE in one.purpose
    ):
        if question.experiment == name:
            with suppress(InputError):  # unfinished, or the experiment no longer has those rows
                audits.append(Audit.read(database, question, labels))
    return audits


def report_sections(database: Database, names: Sequence[str], labels: Sequence[str] = ()) -> list[Section]:
    return [
        Section(one.title, [one.sentence, one.chart(), one.table(), *one.notes, *one.sentences])
        for name in names
        for one in audits_of(database, name, labels)
    ]


def _tuned(database: Database, question: Question, rows: pd.DataFrame) -> Iterator[str]:
    problems = rows["problem"].unique()
    for one in (question.a, *question.rivals):
        if count := tuned_on(database, one.method, problems):
            yield (
                f"{one.name} was tuned on {count:,} of these {counted(len(problems), 'function')}, "
                "which flatters it there."
            )


def _notes(question: Question, findings: list[Finding], rows: dict[Condition, pd.DataFrame]) -> Iterator[str]:
    a, as_run = question.a.name, rows[AS_RUN]
    untested = defaultdict(list)
    for finding in findings:
        for condition, reason in finding.untested.items():
            untested[reason].append(condition.name)
    for reason, names in untested.items():
        yield f"Not tested, since {reason}: {listed(names)}."
    for condition, found in rows.items():
        if condition.has_jobs and (broken := int(found["status"].isin(BROKEN).sum())):
            yield (
                f"Counted as failed {condition.phrase}: {counted(broken, 'run')} that ended in an error or a "
                "crash. The same command tries them again."
            )
    if collapsed := question.collapsed:
        text = (
            f"On {len(collapsed):,} of {counted(as_run['problem'].nunique(), 'function')} the iterates keep "
            f"at most {FEW} distinct coordinates, so n means little there ({some_of(collapsed, 3)}). "
            "Perturbed starts break that symmetry"
        )
        if len(findings) == 1 and PERTURBED in (figures := findings[0].figures):
            (a0, b0), (a1, b1) = (
                [f"{wins / max(figures[c].instances, 1):.0%}" for wins in figures[c].wins]
                for c in (AS_RUN, PERTURBED)
            )
            text += (
                f": {a} wins {a0} of the instances as run and {a1} from them, "
                f"{findings[0].rival.name} {b0} and {b1}"
            )
        yield text + "."
    yield from sensitivities(question, rows)
