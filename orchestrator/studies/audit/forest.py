"""Drawing ratios with their intervals, a named row each."""

from collections.abc import Iterable, Mapping

import numpy as np

from orchestrator.rendering.chart import STYLES, Axis, Guide, Line, Panel, Style
from orchestrator.studies.audit.figures import Figures
from orchestrator.studies.audit.ratios import Ratio

_WIDEST = 100.0


def span(figures: Iterable[Figures]) -> tuple[float, float]:
    """Limits that hold 1 and every ratio. An interval from very few families may be cut off."""
    ratios = [ratio for found in figures for ratio in (found.where_both_solve, found.with_failures)]
    ends = np.clip([(ratio.low, ratio.high) for ratio in ratios], 1 / _WIDEST, _WIDEST)
    logs = np.log([0.95, 1.05, *ends.ravel(), *(ratio.value for ratio in ratios)])
    low, high = np.nanmin(logs), np.nanmax(logs)
    return float(np.exp(low - 0.05 * (high - low))), float(np.exp(high + 0.05 * (high - low)))


def forest(title: str, x: Axis, rows: Mapping[str, Figures | None]) -> Panel:
    """The first row is on top. One without figures stays empty."""
    heights = dict(zip(rows, map(float, range(len(rows), 0, -1)), strict=True))
    drawn = {heights[name]: figures for name, figures in rows.items() if figures}

    def points(label: str, style: Style, shift: float, ratios: list[Ratio]) -> Line:
        table = np.array([(y + shift, r.value, r.low, r.high) for y, r in zip(drawn, ratios, strict=True)])
        y, value, *ends = table[np.isfinite(table[:, 1])].T
        low, high = np.clip(ends, *(x.limits or (0, np.inf)))
        return Line(label, style._replace(dashes=()), value, y, "points", bars=(low, high))

    hollow = STYLES[1]._replace(filled=False)
    lines = [
        points("where both solve", hollow, 0.16, [one.where_both_solve for one in drawn.values()]),
        points("with failures", STYLES[0], -0.16, [one.with_failures for one in drawn.values()]),
    ]
    y_axis = Axis("", (0.4, len(rows) + 0.6), ticks={height: name for name, height in heights.items()})
    return Panel(title, x, y_axis, lines, guides=[Guide("x", 1.0)])
