"""What a figure shows, apart from how it is rendered: Matplotlib and pgfplots both draw these."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Style(NamedTuple):
    color: str
    dashes: tuple[float, ...]
    """Lengths on and off, in line widths; empty for a solid line."""

    marker: str
    filled: bool


# Okabe and Ito's (2008) colours for colour-blind readers, with a wine for their yellow, too pale on white.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#882255")
_DASHES = ((), (5, 1.6), (1.2, 1.3), (5, 1.4, 1.2, 1.4), (2.6, 2.2))
_MARKERS = ("circle", "square", "triangle", "diamond", "down", "pentagon")

MOST_CURVES = 18
STYLES = tuple(
    # Dashes and marker alone tell any two apart, so that a grey print loses nothing.
    Style(_COLORS[i % 8], _DASHES[i % 5], _MARKERS[i % 6], filled=i // 6 != 1)
    for i in range(MOST_CURVES)
)


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float] | None = None
    log: bool = False


@dataclass(frozen=True)
class Line:
    """`steps` and `area` hold each y until the next x."""

    label: str
    style: Style
    x: Floats
    y: Floats
    shape: Literal["steps", "line", "area"] = "line"
    marks: tuple[Floats, Floats] = field(default_factory=lambda: (np.empty(0), np.empty(0)))


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    lines: list[Line]


@dataclass(frozen=True)
class Chart:
    panels: list[Panel]
    notes: list[str] = field(default_factory=list)

    @property
    def columns(self) -> int:
        return min(len(self.panels), 2)

    @property
    def rows(self) -> int:
        return math.ceil(len(self.panels) / self.columns)
