"""Charts as PNG, PDF or SVG, through Matplotlib but without its global state or a display."""

import io
import textwrap
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from orchestrator.rendering.chart import Chart, Line, Panel
from orchestrator.rendering.escaping import printable

_MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "down": "v", "pentagon": "p"}
_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "orch",
}
# With no date inside, the same results give the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_LABEL_WIDTH = 44


def picture(chart: Chart, extension: str) -> bytes:
    return render(lambda: _figure(chart), extension)


def render(draw: Callable[[], Figure], extension: str) -> bytes:
    """Draw and save any figure in the house style."""
    buffer = io.BytesIO()
    # The user's own matplotlibrc could turn on TeX, which would run names as code.
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        draw().savefig(buffer, format=extension, dpi=200, metadata=_METADATA[extension])
    return buffer.getvalue()


def _figure(chart: Chart) -> Figure:
    width, height = (5.0, 3.7) if len(chart.panels) == 1 else (4.0, 3.0)
    legends = [[_wrapped(line.label) for line in panel.lines] for panel in chart.panels]
    rows = [[row for label in labels for row in label.split("\n")] for labels in legends]
    width += 0.8 + 0.075 * max((len(row) for legend in rows for row in legend), default=0)
    height = max(height, 0.9 + 0.19 * max(map(len, rows)))
    figure = Figure(figsize=(width * chart.columns, height * chart.rows), layout="constrained")
    for place, (panel, labels) in enumerate(zip(chart.panels, legends, strict=True), start=1):
        _draw_panel(figure.add_subplot(chart.rows, chart.columns, place), panel, labels)
    return figure


def _draw_panel(axes: Axes, panel: Panel, labels: list[str]) -> None:
    # The best is drawn last, on top.
    handles = [_draw_line(axes, line) for line in reversed(panel.lines)][::-1]
    drawn = any(len(line.x) for line in panel.lines)
    if panel.x.log and drawn:
        axes.set_xscale("log")
    if panel.y.log and drawn:
        axes.set_yscale("log")
    axes.set_xlim(panel.x.limits)
    axes.set_ylim(panel.y.limits)
    axes.set_title(_wrapped(panel.title, 56), loc="left", parse_math=False)
    axes.set_xlabel(_wrapped(panel.x.label), parse_math=False)
    axes.set_ylabel(_wrapped(panel.y.label), parse_math=False)
    axes.grid(True)
    # Labels go in afterwards: Matplotlib hides those that begin with _ and sets $x$ as mathematics.
    legend = axes.legend(
        handles, ["-"] * len(handles), loc="upper left", bbox_to_anchor=(1, 1), handlelength=3.6
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)


def _draw_line(axes: Axes, line: Line) -> Artist:
    style = line.style
    if line.shape == "area":
        return axes.fill_between(line.x, line.y, step="post", color=style.color, linewidth=0)
    stroke: dict[str, Any] = {"linewidth": 1.3, "linestyle": (0, style.dashes) if style.dashes else "-"}
    marker: dict[str, Any] = {
        "marker": _MARKERS[style.marker],
        "markersize": 4.5,
        "markerfacecolor": style.color if style.filled else "white",
    }
    drawstyle = "steps-post" if line.shape == "steps" else "default"
    axes.plot(line.x, line.y, color=style.color, drawstyle=drawstyle, **stroke)
    axes.plot(*line.marks, color=style.color, linestyle="none", clip_on=False, **marker)
    return Line2D([], [], color=style.color, **stroke, **marker)


def _wrapped(text: str, width: int = _LABEL_WIDTH) -> str:
    return textwrap.fill(printable(text), width, max_lines=5, placeholder="…")
