"""Charts as PNG, PDF, SVG or EPS, through Matplotlib but without its global state or a display."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter

from orchestrator.rendering.chart import Chart, Line, Panel
from orchestrator.rendering.escaping import printable

_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "down": "v", "pentagon": "p"}
_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.title_fontsize": 8,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "ps.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "orch",
}
# With no date inside, the same results give the same file.
_METADATA: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_WIDTH = 6.3  # inches: the text of an A4 or letter page
_LETTER = 0.072  # inches that a character takes, on average
_HANDLE = 0.7  # inches that a legend's entry takes, beside its text
_LINE = 0.185  # inches of height for a line of a legend


class HouseFigure(Figure):
    """Saves in the house style, and shows in a notebook without pyplot."""

    data: pd.DataFrame
    """The numbers behind it, where `orchestrator.profile` made it."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _house_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


def picture(chart: Chart, extension: str) -> bytes:
    return render(lambda: figure_of(chart), extension)


def render(draw: Callable[[], Figure], extension: str) -> bytes:
    """Draw and save any figure in the house style."""
    buffer = io.BytesIO()
    with _house_style():
        draw().savefig(buffer, format=extension, dpi=200, metadata=_METADATA.get(extension, {}))
    content = buffer.getvalue()
    return re.sub(rb"%%CreationDate:.*\n", b"", content, count=1) if extension == "eps" else content


def figure_of(chart: Chart) -> HouseFigure:
    """The legend stands beside a single panel if there is room, and otherwise below."""
    width = chart.width or _WIDTH
    labels = [_wrapped(line.label, min(width - _HANDLE - 0.2, 3.2)) for line in chart.legend]
    texts = [text for label in labels for text in label.split("\n")]
    entry = _HANDLE + _LETTER * max(map(len, texts), default=0)
    beside = bool(labels) and len(chart.panels) == 1 and width - entry >= 3.8
    room = (width - entry * beside) / chart.columns
    height = max(0.7 * room, 2.0, 0.9 + 0.2 * len(chart.panels[0].y.ticks or ()))
    height = min(height, 3.8 if chart.rows == 1 else 2.6) * chart.rows
    columns = 1 if beside else max(1, min(int(width / entry), len(labels)))
    remarks = [_wrapped(remark, entry if beside else width - 0.3) for remark in chart.remarks]
    legend_height = _LINE * (math.ceil(len(texts) / columns) + len("\n".join(remarks).splitlines()))
    height = max(height, 0.6 + legend_height) if beside else height + legend_height
    with _house_style():
        figure = HouseFigure(figsize=(width, height), layout="constrained")
        for place, panel in enumerate(chart.panels):
            axes = figure.add_subplot(chart.rows, chart.columns, place + 1)
            _draw_panel(axes, panel, room)
            if place % chart.columns and panel.y.ticks and panel.y == chart.panels[place - 1].y:
                axes.tick_params(labelleft=False)
        if labels:
            # Labels go in afterwards: Matplotlib hides those that begin with _ and sets $x$ as mathematics.
            entries = [_handle(line) for line in chart.legend], ["-"] * len(labels)
            look: dict[str, Any] = {"handlelength": 3.4, "columnspacing": 1.2, "ncols": columns}
            if beside:
                legend = axes.legend(
                    *entries, loc="upper left", bbox_to_anchor=(1, 1), alignment="left", **look
                )
            else:
                legend = figure.legend(*entries, loc="outside lower center", **look)
            for text, label in zip(legend.get_texts(), labels, strict=True):
                text.set(text=label, parse_math=False)
            legend.set_title("\n".join(remarks))
            legend.get_title().set(fontstyle="italic", parse_math=False)
    return figure


@contextmanager
def _house_style() -> Iterator[None]:
    # The user's own matplotlibrc could turn on TeX, which would run names as code.
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        yield


def _draw_panel(axes: Axes, panel: Panel, room: float) -> None:
    for line in reversed(panel.lines):  # the best is drawn last, on top
        _draw_line(axes, line)
    for guide in panel.guides:
        (axes.axvline if guide.axis == "x" else axes.axhline)(
            guide.at, color="#666666", linewidth=0.7, zorder=1
        )
    drawn = any(len(line.x) for line in panel.lines)
    axes.set_xscale("log" if panel.x.log and drawn else "linear")
    axes.set_yscale("log" if panel.y.log and drawn else "linear")
    for axis, ticks in ((axes.xaxis, panel.ticks("x")), (axes.yaxis, panel.ticks("y"))):
        if ticks:
            axis.set_ticks(list(ticks), list(map(printable, ticks.values())), parse_math=False)
            axis.set_minor_formatter(NullFormatter())
    axes.set_xlim(panel.x.limits)
    axes.set_ylim(panel.y.limits)
    axes.set_title(_wrapped(panel.title, room - 0.7), loc="left", parse_math=False)
    axes.set_xlabel(_wrapped(panel.x.label, room - 0.5), parse_math=False)
    axes.set_ylabel(_wrapped(panel.y.label, max(0.7 * room, 2.0)), parse_math=False)
    axes.grid(True)


def _draw_line(axes: Axes, line: Line) -> None:
    if line.shape == "area":
        axes.fill_between(line.x, line.y, step="post", color=line.style.color, linewidth=0)
        return
    for x, y in line.strokes:
        axes.plot(x, y, drawstyle="steps-post" if line.shape == "steps" else "default", **_stroke(line))
    axes.plot(*line.marked, color=line.style.color, linestyle="none", clip_on=False, **_marker(line))


def _handle(line: Line) -> Artist:
    if line.shape == "area":
        return Patch(color=line.style.color, linewidth=0)
    look = _stroke(line) | _marker(line)
    look["linewidth"] *= bool(line.strokes)
    return Line2D([], [], **look)


def _stroke(line: Line) -> dict[str, Any]:
    dashed = line.style.dashes and line.shape != "points"
    return {
        "color": line.style.color,
        "linewidth": 1.3,
        "linestyle": (0, line.style.dashes) if dashed else "-",
    }


def _marker(line: Line) -> dict[str, Any]:
    fill = line.style.color if line.style.filled else "white"
    return {"marker": _MARKERS[line.style.marker], "markersize": 4.5, "markerfacecolor": fill}


def _wrapped(text: str, inches: float) -> str:
    return textwrap.fill(printable(text), max(8, int(inches / _LETTER)), max_lines=5, placeholder="…")
