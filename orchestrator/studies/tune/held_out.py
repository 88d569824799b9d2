"""A finished tuning: the choice, how it fares on the held-out functions, and the picture of the search."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS
from orchestrator.rendering.chart import STYLES, Axis, Chart, Guide, Line, Panel
from orchestrator.rendering.table import Table
from orchestrator.studies.audit.figures import TITLES, Figures, key_to
from orchestrator.studies.audit.forest import forest, span
from orchestrator.studies.audit.pairing import Contender
from orchestrator.studies.tune.ranges import Range
from orchestrator.studies.tune.rounds import Setting
from orchestrator.studies.tune.task import Task
from orchestrator.wording import counted


@dataclass(frozen=True)
class Tuning:
    task: Task
    tried: list[Setting]
    best: Setting
    choice: Contender

    experiment: str
    """That of the held-out runs."""

    figures: dict[Contender, Figures]
    """The choice against the defaults, unless it is they, and against each rival. All are held out."""

    notes: list[str]

    @property
    def verdict(self) -> str:
        if self.choice == self.task.defaults:
            return "defaults"
        return {-1: "gain", 0: "within noise", 1: "loss"}[self.figures[self.task.defaults].with_failures.side]

    @property
    def title(self) -> str:
        task = self.task
        functions = len(self._problems(task.held_out))
        return (
            f"Chosen from {counted(len(self.tried), 'setting')}: {self.choice.name}. "
            f"On the {counted(functions, 'held-out function')}:"
        )

    @property
    def sentence(self) -> str:
        if self.verdict == "defaults":
            return f"No setting did better than the defaults in the search: keep {self.choice.name}."
        ratio = self.figures[self.task.defaults].with_failures
        costs = f"on the held-out functions {self.choice.name} costs {ratio} of the defaults, with failures"
        if ratio.families < FEWEST_FUNCTIONS:
            return f"Any gain is within noise: fewer than {FEWEST_FUNCTIONS} held-out families were solved."
        return {
            "gain": f"The gain is beyond noise: {costs}.",
            "within noise": f"Any gain is within noise: {costs}.",
            "loss": f"The gain in the search did not carry over, so keep the defaults: {costs}.",
        }[self.verdict]

    def table(self) -> Table:
        rows = [[self._name(other), *figures.cells()] for other, figures in self.figures.items()]
        key = key_to(self.choice.name, "the other", self.task.scoring.cost.title)
        return Table.of(["against", *TITLES], rows, key)

    def chart(self) -> Chart:
        panels = [self._panel(one) for one in self.task.ranges]
        if self.figures:
            label = f"cost of choice / other ({self.task.scoring.cost.title})"
            x = Axis(label, span(self.figures.values()), log=True)
            rows = {self._name(other): figures for other, figures in self.figures.items()}
            panels.append(forest("On the held-out functions", x, rows))
        return Chart(panels)

    def records(self) -> list[dict[str, Any]]:
        return [
            {
                "method": setting.contender.name if setting.contender else None,
                "parameters": setting.values,
                "state": self._state(setting),
                "families": setting.families,
                "ratio": float(np.exp(setting.cost)) if setting.contender else None,
            }
            for setting in self.tried
        ]

    def as_json(self) -> dict[str, Any]:
        return {
            "method": self.choice.name,
            "parameters": self.best.values,
            "metric": str(self.task.scoring.cost),
            "training": self._problems(self.task.training),
            "held_out": self._problems(self.task.held_out),
            "settings": self.records(),
            "experiment": self.experiment,
            "against": [{"method": other.name, **found.record()} for other, found in self.figures.items()],
            "notes": self.notes,
            "verdict": self.verdict,
            "sentence": self.sentence,
        }

    def _problems(self, families: list[str]) -> list[str]:
        return sorted({problem.name for family in families for problem in self.task.problems[family]})

    def _name(self, other: Contender) -> str:
        return "its defaults" if other == self.task.defaults else other.name

    def _state(self, setting: Setting) -> str:
        if setting is self.best:
            return "chosen"
        return "not allowed" if not setting.contender else "dropped early" if setting.dropped else "tried"

    def _panel(self, one: Range) -> Panel:
        styles = {
            "tried": STYLES[3]._replace(marker="circle"),
            "dropped early": STYLES[4]._replace(marker="down", filled=False),
            "chosen": STYLES[2]._replace(marker="diamond"),
        }
        lines = []
        for state, style in styles.items():
            # Defaults of 0 have no place on a logarithmic axis.
            drawn = [
                s for s in self.tried if self._state(s) == state and (s.values[one.name] > 0 or not one.log)
            ]
            x, y = np.array([s.values[one.name] for s in drawn], float), np.exp([s.cost for s in drawn])
            label = self.choice.name if state == "chosen" else state
            lines += [Line(label, style, x, y, "points")] * bool(drawn)
        y_axis = Axis("cost / that of the defaults", log=True)
        title = "On the training functions" if one is self.task.ranges[0] else ""
        return Panel(title, Axis(one.name, log=one.log), y_axis, lines, guides=[Guide("y", 1.0)])
