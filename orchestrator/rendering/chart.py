"""What a figure shows, apart from how it is rendered: Matplotlib and pgfplots both draw these."""

import math
from collections.abc import Mapping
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


_PLAIN = (1e-4, 1e6)
"""Within these, a number is shorter to read as it is than as a power of ten."""


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float] | None = None
    log: bool = False
    ticks: Mapping[float, str] | None = None


@dataclass(frozen=True)
class Line:
    """`steps` and `area` hold each y until the next x. A line with no label is not in the legend."""

    label: str
    style: Style
    x: Floats
    y: Floats
    shape: Literal["steps", "line", "area", "points"] = "line"
    marks: tuple[Floats, Floats] = field(default_factory=lambda: (np.empty(0), np.empty(0)))

    bars: tuple[Floats, Floats] = field(default_factory=lambda: (np.empty(0), np.empty(0)))
    """For `points`: the x at which a bar through each begins and ends; NaN for none."""

    @property
    def marked(self) -> tuple[Floats, Floats]:
        return (self.x, self.y) if self.shape == "points" else self.marks

    @property
    def strokes(self) -> list[tuple[Floats, Floats]]:
        if self.shape != "points":
            return [(self.x, self.y)]
        bars = zip(*self.bars, self.y, strict=False)
        return [(np.array([low, high]), np.array([y, y])) for low, high, y in bars if np.isfinite(low + high)]


class Guide(NamedTuple):
    """A thin line across a panel, where this coordinate has this value."""

    axis: Literal["x", "y"]
    at: float


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    lines: list[Line]
    guides: list[Guide] = field(default_factory=list)

    def ticks(self, name: Literal["x", "y"]) -> Mapping[float, str] | None:
        """Those of the axis, or plain numbers on a logarithmic one; None leaves them to the renderer."""
        axis: Axis = getattr(self, name)
        if axis.ticks is not None or not axis.log:
            return axis.ticks
        drawn = [stroke[name == "y"] for line in self.lines for stroke in (*line.strokes, line.marked)]
        guides = [guide.at for guide in self.guides if guide.axis == name]
        values = np.array(axis.limits) if axis.limits else np.concatenate([guides, *drawn])
        values = values[np.isfinite(values) & (values > 0)]
        return _plain_ticks(values.min(), values.max()) if len(values) else None


@dataclass(frozen=True)
class Chart:
    """One legend serves all the panels."""

    panels: list[Panel]

    notes: list[str] = field(default_factory=list)
    """What the picture leaves out; told to whoever makes it."""

    remarks: list[str] = field(default_factory=list)
    """A few words each, at the head of the legend."""

    width: float | None = None
    """In inches. The text keeps its size at any width."""

    @property
    def columns(self) -> int:
        return 1 if self.width and self.width < 4.5 else min(len(self.panels), 2)

    @property
    def rows(self) -> int:
        return math.ceil(len(self.panels) / self.columns)

    @property
    def legend(self) -> list[Line]:
        lines = (line for panel in self.panels for line in panel.lines if line.label)
        return list({(line.label, line.style): line for line in lines}.values())


def _plain_ticks(low: float, high: float) -> dict[float, str] | None:
    decades = math.log10(high) - math.log10(low)
    if decades > 5.5 or (decades > 1.5 and not _PLAIN[0] <= low <= high <= _PLAIN[1]):
        return None
    if decades > 0.7:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        factors = (1,) if decades > 3 else (1, 3) if decades > 2 else (1, 2, 5)
        ticks = [factor * 10.0**power for power in powers for factor in factors]
    elif decades > 1e-6:
        unit = 10.0 ** math.floor(math.log10((high - low) / 3))
        step = next(f * unit for f in (1, 2, 5, 10) if (high - low) / (f * unit) <= 7)
        ticks = [count * step for count in range(math.ceil(low / step - 1e-9), int(high / step + 1e-9) + 1)]
    else:
        ticks = [low]
    return {float(f"{tick:.8g}"): f"{tick:.8g}" for tick in ticks if low / 1.001 <= tick <= high * 1.001}
