"""The allocation as a bar chart. A pie could not show short positions."""

import textwrap

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from orchestrator.applications.portfolio.least_variance import Portfolio
from orchestrator.rendering.chart import STYLES
from orchestrator.rendering.escaping import printable
from orchestrator.rendering.pictures import render

MOST_BARS = 40


def allocation_chart(portfolio: Portfolio, extension: str) -> bytes:
    return render(lambda: _figure(portfolio), extension)


def _figure(portfolio: Portfolio) -> Figure:
    by_size = sorted(portfolio.weights.items(), key=lambda item: -abs(item[1]))
    bars = sorted(by_size[:MOST_BARS], key=lambda item: -item[1])
    names = [textwrap.fill(printable(name), 30, max_lines=1, placeholder="…") for name, _ in bars]
    weights = [round(weight, 3) + 0.0 for _, weight in bars]  # as labelled, so that -1e-9 is not short
    figure = Figure(figsize=(5.4 + 0.06 * max(map(len, names)), 1.2 + 0.23 * len(bars)), layout="constrained")
    axes = figure.add_subplot()
    colors = [STYLES[weight < 0].color for weight in weights]
    drawn = axes.barh(range(len(bars)), weights, height=0.7, color=colors)
    labels = [f"{weight:.1%}".replace("-", "\N{MINUS SIGN}") for weight in weights]
    axes.bar_label(drawn, labels, padding=3, fontsize=8)
    axes.set_yticks(range(len(bars)), names, parse_math=False)
    axes.set_ylim(len(bars) - 0.4, -0.6)
    low, high = min(0.0, *weights), max(0.001, *weights)
    room = 0.15 * (high - low)  # for the labels
    axes.set_xlim(low - room * (low < 0), high + room)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel("Weight" + " (negative: a short position)" * (min(weights) < 0))
    title = f"Minimum-variance portfolio\nVariance {portfolio.variance:.3g}"
    if portfolio.expected_return is not None:
        title += f", expected return {portfolio.expected_return:.3g}"
    if len(by_size) > MOST_BARS:
        title += f"\nThe {MOST_BARS} largest of {len(by_size):,} positions"
    axes.set_title(title, loc="left")
    return figure
