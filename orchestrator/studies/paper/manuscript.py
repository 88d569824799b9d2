"""What every part of the section is written from, and the small pieces of LaTeX that they share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from db.records import Experiment, Source
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.selection import Loaded
from orchestrator.rendering import typesetting
from orchestrator.rendering.escaping import latex
from orchestrator.rendering.table import Caption, Table
from orchestrator.studies.paper.bibliography import Bibliography
from orchestrator.wording import listed

WIDTH = 6.3
"""Of the text, in inches."""


@dataclass
class Manuscript:
    loaded: Loaded
    costs: Costs
    own: str
    """The curve of the paper's method."""

    bibliography: Bibliography = field(default_factory=Bibliography)
    files: dict[str, str | bytes] = field(default_factory=dict)

    @property
    def experiment(self) -> Experiment:
        return self.loaded.experiments[0]

    @property
    def sources(self) -> list[Source]:
        return list(self.loaded.sources[self.experiment.name])

    @property
    def curves(self) -> list[str]:
        return [self.own, *(curve for curve in self.costs.table.columns if curve != self.own)]

    def name(self, curve: str) -> str:
        return latex(self.costs.names[curve])

    def names(self, curves: Iterable[str]) -> str:
        return listed(map(self.name, curves))

    def table(self, key: str, caption: str, table: Table) -> str:
        """Puts it in a file of its own, and returns the line that inputs it."""
        self.files[f"tables/{key}.tex"] = "".join(
            typesetting.latex(replace(table, caption=Caption(caption, key)))
        )
        return f"\\input{{tables/{key}}}"

    def figure(self, key: str, caption: str, pdf: bytes) -> str:
        self.files[f"figures/{key}.pdf"] = pdf
        picture = (
            f"\\includegraphics[width=\\textwidth,height=0.85\\textheight,keepaspectratio]{{figures/{key}}}"
        )
        lines = ("\\centering", picture, f"\\caption{{{caption}}}\\label{{fig:{key}}}")
        return "\n".join(["\\begin{figure}[htbp]", *lines, "\\end{figure}"])


def typed(text: str) -> str:
    """As typed, with leave to break the line after a sign."""
    return "\\texttt{" + "\\allowbreak{}".join(map(latex, re.findall(r"[^,;/*+]*[,;/*+]?", text)[:-1])) + "}"


def number(value: float) -> str:
    """For mathematics: 1e-06 is a power of ten."""
    digits, _, exponent = repr(float(value)).removesuffix(".0").partition("e")
    if value == 1e-4:
        digits, exponent = "1", "-4"
    power = f"10^{{{int(exponent)}}}" if exponent else ""
    return power if power and digits == "1" else " \\cdot ".join(filter(None, (digits, power)))
