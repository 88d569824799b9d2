"""Charts of profiles, and of cost against dimension."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from orchestrator.analysis import caveats, profiles
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import numbers, style_numbers
from orchestrator.rendering.chart import MOST_CURVES, STYLES, Axis, Chart, Floats, Line, Panel, Style
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

Kind = Literal["performance", "data", "nested", "ratio"]
Scale = Literal["linear", "log2", "ln"]
Places = Mapping[str, int]
"""The number of each method's style, so that it looks the same in every figure of a paper."""

_SUCCESS = {"gradient": "", "best": ", to the best f", "minimum": ", to the known minimum"}
_SHARE = Axis("Share of instances solved", (-0.01, 1.01))
_TAU_LABELS = {"linear": "τ", "log2": "log₂ τ", "ln": "ln τ"}
_TRANSFORMS = {"linear": np.positive, "log2": np.log2, "ln": np.log}
_MARKS_PER_CURVE = 5

# A curve with more steps loses those lower than 1/600 of the height: thinner than its line, and TeX's memory
# holds no more.
_MOST_STEPS = 600


def plot_profile(
    costs: Costs,
    kind: Kind = "performance",
    scale: Scale = "log2",
    tau_max: float | None = None,
    title: str | None = None,
) -> tuple[Chart, pd.DataFrame]:
    """The chart, and the numbers behind it under the curves' own labels."""
    if kind not in get_args(Kind) or scale not in get_args(Scale):
        raise InputError(f"The kinds are {', '.join(get_args(Kind))}; the axes {', '.join(get_args(Scale))}.")
    if tau_max is not None and not 1 < tau_max < math.inf:
        raise InputError(f"tau-max is a ratio to the best, so it must be above 1, not {tau_max}.")
    table, scoring, names = costs.required().table, costs.scoring, costs.names
    places = style_numbers(costs.runs)
    if title is None:
        title = f"{scoring.cost.heading} on {costs.extent}{_SUCCESS[scoring.success]}"
    if kind == "ratio":
        if table.shape[1] != 2:
            raise InputError(
                f"A log-ratio plot takes two methods: choose from {some_of(table.columns, 8)} with --methods."
            )
        a, b = table.columns
        logs = profiles.log_ratios(table, a, b, scoring.tie)
        data = costs.instances.loc[logs.index].assign(a=a, b=b, log2_ratio=logs)
        chart = _log_ratio_chart(logs, names[a], names[b], title)
    elif kind == "data":
        data = profiles.data_profile(table)
        chart = _data_chart(data.assign(method=data["method"].map(names)), title, scoring.cost.label, places)
    else:
        data = (profiles.nested_profiles if kind == "nested" else profiles.performance_profile)(
            table, scoring.tie
        )
        chart = performance_chart(
            data.assign(method=data["method"].map(names)), title, scale, tau_max, places
        )
    if kind == "nested" and len(chart.panels) < table.shape[1] - 1:
        chart = replace(chart, notes=[*chart.notes, f"Only the first {len(chart.panels)} rounds are drawn."])
    return replace(chart, remarks=caveats.remarks(costs.runs)), data


def performance_chart(
    profile: pd.DataFrame, title: str, scale: Scale, tau_max: float | None, places: Places
) -> Chart:
    """A panel for `performance_profile`, or one for each round of `nested_profiles`."""
    styles, notes = styles_of(profile["method"], places)
    transform = _TRANSFORMS[scale]
    rounds = [part for _, part in profile.groupby("round")] if "round" in profile else [profile]
    begin, last = transform([1.0, tau_max or max(profile["tau"].max(), 2.0)])
    end = last if tau_max else last + 0.05 * (last - begin)
    x = Axis(f"{_TAU_LABELS[scale]}  (τ: ratio to the best)", (begin, end))
    panels = []
    for number, part in enumerate(rounds):
        heading = f"Round {number + 1}: without {rounds[number - 1]['method'].iloc[0]}" if number else title
        panels.append(Panel(heading, x, _SHARE, _steps(part.assign(x=transform(part["tau"])), styles, x)))
    return Chart(panels, notes)


def _data_chart(profile: pd.DataFrame, title: str, budget: str, places: Places) -> Chart:
    styles, notes = styles_of(profile["method"], places)
    x = Axis(f"Budget: {budget}", (profile["budget"].min(), 2 * profile["budget"].max()), log=True)
    return Chart([Panel(title, x, _SHARE, _steps(profile.assign(x=profile["budget"]), styles, x))], notes)


def _log_ratio_chart(logs: "pd.Series[float]", a: str, b: str, title: str) -> Chart:
    """Sorted bars, below zero where `a` costs less. Those of failures reach the frame."""
    values = np.sort(np.nan_to_num(numbers(logs), nan=0.0, posinf=np.inf, neginf=-np.inf))
    frame = 1.15 * np.max(np.abs(values), where=np.isfinite(values), initial=1.0)
    edges = np.unique(np.linspace(0, len(values), min(len(values), _MOST_STEPS) + 1).round())
    bars = values[np.minimum(edges, len(values) - 1).astype(int)]
    pale_blue, pale_orange = STYLES[6], STYLES[5]
    groups = (
        (f"only {a} solved", STYLES[0], np.isneginf),
        (f"{a} costs less", pale_blue, lambda v: np.isfinite(v) & (v < 0)),
        (f"{b} costs less", pale_orange, lambda v: np.isfinite(v) & (v > 0)),
        (f"only {b} solved", STYLES[1], np.isposinf),
    )
    heights = np.clip(bars, -frame, frame)
    lines = [
        Line(f"{label} ({holds(values).sum():,})", style, edges, np.where(holds(bars), heights, 0.0), "area")
        for label, style, holds in groups
    ]
    x = Axis("Instances, sorted", (0, len(values)))
    return Chart([Panel(title, x, Axis(f"log₂ ({a} / {b})", (-frame, frame)), lines)])


def dimension_chart(means: pd.DataFrame, cost: str, places: Places) -> Chart:
    """For `cost_by_dimension`. The cheapest at the largest dimension comes first."""
    means = means.sort_values(["dim", "cost"], ascending=[False, True])
    styles, notes = styles_of(means["method"], places)
    lines = []
    for method, style in styles.items():
        points = means[means["method"] == method]
        x, y = (_spaced(numbers(points[name])[::-1], _MOST_STEPS) for name in ("dim", "cost"))
        lines.append(Line(method, style, x, y, marks=(_spaced(x, 12), _spaced(y, 12))))
    title = f"Geometric mean over {counted(means['problems'].iloc[0], 'problem')}"
    return Chart([Panel(title, Axis("Dimension", log=True), Axis(cost, log=True), lines)], notes)


def styles_of(ranked: "pd.Series[str]", places: Places) -> tuple[dict[str, Style], list[str]]:
    """The methods to draw, best first, each with its style."""
    methods = list(ranked.unique())
    shown = methods[:MOST_CURVES]
    if max(places[method] for method in shown) >= MOST_CURVES:
        places = {method: place for place, method in enumerate(shown)}
    note = f"The picture shows the first {len(shown)} of {len(methods):,} methods; choose with --methods."
    return {m: STYLES[places[m]] for m in shown}, [note] if len(methods) > len(shown) else []


def _steps(profile: pd.DataFrame, styles: dict[str, Style], axis: Axis) -> list[Line]:
    assert axis.limits
    begin, end = axis.limits
    curves = profile[profile["method"].isin(styles)].groupby("method", sort=False)
    lines = []
    for place, (method, points) in enumerate(curves):
        inside = points[points["x"] <= end]
        x, y = numbers(inside["x"]), numbers(inside["fraction"])
        if len(x) > _MOST_STEPS:
            keep = np.diff(np.floor(y * _MOST_STEPS), prepend=-1) > 0
            keep[-1] = True
            x, y = x[keep], y[keep]
        along = staggered(place, len(curves))
        at = begin * (end / begin) ** along if axis.log else begin + (end - begin) * along
        marks = (at, y[np.searchsorted(x, at, side="right") - 1])
        lines.append(Line(str(method), styles[str(method)], np.r_[x, end], np.r_[y, y[-1]], "steps", marks))
    return lines


def staggered(place: int, curves: int) -> Floats:
    """Where along a curve, from 0 to 1, its markers go, so that curves which coincide still show them all."""
    return (np.arange(_MARKS_PER_CURVE) + (place + 0.5) / curves) / _MARKS_PER_CURVE


def _spaced(values: Floats, most: int) -> Floats:
    """At most so many of the values, the first and last among them."""
    places = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return np.asarray(values[places])
