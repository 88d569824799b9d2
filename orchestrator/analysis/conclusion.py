"""A comparison in words and small tables."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from orchestrator.analysis import caveats
from orchestrator.analysis.by_method import outcomes
from orchestrator.analysis.by_problem import FAILED
from orchestrator.analysis.head_to_head import FEWEST_FUNCTIONS, Comparison
from orchestrator.analysis.identity import instance_name
from orchestrator.rendering.table import Table


def figures(found: Comparison) -> Iterator[str]:
    """The counts and statistics, a line each."""
    a, b = _names(found)
    yield f"{a} against {b}: {found.costs.scoring.cost.title} on {found.costs.extent}"
    yield ""
    yield f"Solved:     {a} {found.solved[0]:,}, {b} {found.solved[1]:,} (sign test, {_p(found.solved_p)})"
    yield (
        f"Outcomes:   wins {found.wins:,}, ties {found.ties:,}, losses {found.losses:,}, "
        f"both failed {found.both_failed:,}"
    )
    runs = found.costs.runs
    seen = outcomes(runs[runs["instance"].isin(found.pairs.index)]).loc[[found.a, found.b]]
    for name, heading in (("unbounded", "Unbounded:"), ("errors", "Errors:"), ("worse", "Worse f:")):
        if seen[name].any():
            yield f"{heading:<12}{a} {seen[name].iloc[0]:,}, {b} {seen[name].iloc[1]:,}"
    if (seen["restarts"] >= caveats.MANY_RESTARTS).any():
        shares = (f"{name} {s:.0%}" for name, s in zip((a, b), seen["restarts"], strict=True) if s >= 0)
        yield f"Restarts:   {', '.join(shares)} of the steps"
    if found.ratio is not None:
        yield (
            f"Cost ratio: {found.ratio:.3f}, the geometric mean of {a} / {b} "
            f"on the {found.both_solved:,} that both solved"
        )
    if found.interval and found.cost_p is not None:
        low, high = found.interval
        yield f"Interval:   {low:.3f} to {high:.3f} (95%, bootstrap over {found.functions:,} functions)"
        yield f"Test:       {_p(found.cost_p)} (Wilcoxon signed-rank, paired by function)"
    else:
        yield f"Interval:   none, and no test: both must solve at least {FEWEST_FUNCTIONS} functions"


def details(found: Comparison, most: int) -> Iterator[tuple[str, Table]]:
    """Headed tables of the instances worth a look, with at most so many rows each."""

    def costs(pair: Any) -> list[str]:
        return [f"{cost:.7g}" if math.isfinite(cost) else FAILED for cost in (pair.cost_a, pair.cost_b)]

    lists: list[tuple[str, pd.DataFrame, list[str], Callable[[Any], list[str]]]] = [
        (
            "Largest differences",
            found.largest_differences,
            ["ratio"],
            lambda p: [*costs(p), f"{p.ratio:.3g}"],
        ),
        ("Solved by only one", found.solved_by_one, [], costs),
        ("Different minima (f)", found.other_minima, [], lambda p: [f"{p.f_a:.8g}", f"{p.f_b:.8g}"]),
    ]
    for heading, pairs, more, cells in lists:
        shown: list[Any] = list(pairs.head(most).itertuples())
        if shown:
            rows = [[instance_name(pair.problem, pair.dim, pair.start), *cells(pair)] for pair in shown]
            table = Table.of(["instance", *_names(found), *more], rows)
            yield heading + f", {most} of {len(pairs):,}" * (len(pairs) > most), table


def verdict(found: Comparison) -> str:
    """What the interval and the tests support, and then what else differed, so that it is quoted too."""
    runs = found.costs.runs
    also = {"line searches": caveats.searches(runs), "stopping rules": caveats.stopping_rules(runs)}
    differing = " and ".join(name for name, groups in also.items() if groups)
    return _claim(found) + f" Their {differing} differ too." * bool(differing)


def _names(found: Comparison) -> tuple[str, str]:
    return found.costs.names[found.a], found.costs.names[found.b]


def _claim(found: Comparison) -> str:
    a, b = _names(found)
    cheaper, reliable = (found.costs.names.get(curve or "") for curve in (found.cheaper, found.more_reliable))
    cost, other = found.costs.scoring.cost.title, {a: b, b: a}
    counts = f"{max(found.solved):,} against {min(found.solved):,}"
    if cheaper and found.ratio:
        percent = 100 * (1 - min(found.ratio, 1 / found.ratio))
        saves = f"costs {percent:.{0 if 1 <= percent <= 99 else 2}f}% less in {cost} where both succeed"
        if reliable == cheaper:
            return f"{cheaper} is better than {other[cheaper]}: it solves more ({counts}) and {saves}."
        if reliable:
            return (
                f"Neither is better on both counts: {reliable} solves more ({counts}), but {cheaper} {saves}."
            )
        own, others = found.solved if cheaper == a else found.solved[::-1]
        if own < others:
            return (
                f"{cheaper} {saves}, but solves fewer than {other[cheaper]} "
                f"({own:,} against {others:,}), a gap that may be chance."
            )
        return f"{cheaper} is better than {other[cheaper]}: it {saves}, and solves no fewer."
    if reliable:
        return (
            f"{reliable} solves more than {other[reliable]} ({counts}), with no clear difference in {cost}."
        )
    if found.interval is None:
        return f"Too few functions were solved by both to tell {a} and {b} apart."
    return f"These results show no clear difference between {a} and {b}, in {cost} or in instances solved."


def _p(value: float) -> str:
    return "p < 0.0001" if value < 1e-4 else f"p = {value:.2g}"
