"""The papers' table by problem."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from orchestrator.analysis.caveats import caveats
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.display_names import problem_titles
from orchestrator.analysis.identity import INSTANCE, numbers
from orchestrator.analysis.profiles import ratios
from orchestrator.analysis.scoring import MEASURES, Metric
from orchestrator.analysis.selection import MEASURED
from orchestrator.rendering.table import Best, Column, Joined, Table
from orchestrator.wording import CONVEX
from solvers.errors import InputError

FAILED = "F"
UNKNOWN = "-"
WORSE = "*"

ANSWER = ("f", "gnorm", "restarts")
"""Columns that describe a run and are no cost: a failed run shows them too, and none is the best."""

READ = (*MEASURES, *ANSWER)
"""What a table may need of the view."""

_BETTER = {f"{MEASURED}psnr": -1, f"{MEASURED}mse": 1, f"{MEASURED}rmse": 1}
"""The sign that makes less better. Of a problem's other measures that is not known, and none is bold."""

_MOST_CELLS = 20_000_000
_ROWS_AT_ONCE = 10_000


def measured(name: str, value: float, time_digits: int = 3) -> str:
    """A count in full, a time to three digits, and other numbers to as many as tell runs apart."""
    if not math.isfinite(value):
        return UNKNOWN if name in MEASURES or math.isnan(value) else str(value)
    if name in ("f", "gnorm") or name.startswith(MEASURED):
        return format(value, {"f": ".6g", "gnorm": ".1e", f"{MEASURED}psnr": ".2f"}.get(name, ".4g"))
    if name != "cpu":
        return f"{value:.0f}"
    return (
        f"{value:.{min(6, max(0, time_digits - 1 - math.floor(math.log10(value))))}f}" if value > 0 else "0"
    )


def stated_measures(costs: Costs) -> list[str]:
    """Imported rows may have only some costs, and some problems have measures of their own."""
    stated = [name for name in MEASURES if costs.runs[name].notna().any()] or costs.scoring.cost.measures
    return stated + _own_measures(costs)


def choose_columns(
    costs: Costs, text: str | None, summary: bool = False, by_metric: bool = False
) -> list[str]:
    """`noi,f` is two columns, and `noi/nof/cpu` one of three numbers. Default: all, or the metric's."""
    if costs.runs.empty:
        raise InputError(" ".join(["There are no results to show.", *costs.notes]))
    if text is None:
        return costs.scoring.cost.measures if by_metric and not summary else stated_measures(costs)
    known = [*MEASURES, *(["restarts"] if summary else ANSWER)]
    names = {name.removeprefix(MEASURED).lower(): name for name in [*_own_measures(costs), *known]}
    cells = [[name.strip() for name in cell.split("/")] for cell in text.lower().split(",")]
    if any(name not in names for cell in cells for name in cell):
        raise InputError(f"Cannot read the columns '{text}': choose from {', '.join(names)}, with commas.")
    columns = ["/".join(names[name] for name in cell) for cell in cells]
    return _singly(columns) if summary else list(dict.fromkeys(columns))


def table_notes(costs: Costs, columns: Sequence[str], summary: bool) -> list[str]:
    """A table by problem has a row for every instance, so it leaves none out for lack of a result."""
    return costs.warnings(times="cpu" in _singly(columns), lined_up=summary)


def measure_notes(costs: Costs, columns: Sequence[str]) -> list[str]:
    psnr = f"{MEASURED}psnr"
    if psnr not in _singly(columns):
        return []
    ours = not costs.runs.loc[costs.runs[psnr].notna(), "definition"].str.startswith("plugin").any()
    return [CONVEX] * ours


def _own_measures(costs: Costs) -> list[str]:
    runs = costs.runs
    return [name for name in map(str, runs) if name.startswith(MEASURED) and runs[name].notna().any()]


def _singly(columns: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for column in columns for name in column.split("/")))


def _heading(column: str) -> str:
    return "/".join(
        name.upper() if name in MEASURES else name.removeprefix(MEASURED) for name in column.split("/")
    )


class _Grid(NamedTuple):
    """Every instance by every method. A row that does not exist is neither solved nor failed."""

    instances: pd.DataFrame
    methods: list[str]
    failed: np.ndarray
    present: np.ndarray
    worse: np.ndarray
    values: dict[str, np.ndarray]


def problem_table(costs: Costs, measures: Sequence[str], titles: bool = False) -> Table:
    """A row an instance, and for each method a column a measure. `titles` names problems as papers do."""
    grid = _grid(costs, measures)
    keys = grid.instances
    if titles:
        keys["problem"] = keys["problem"].map(problem_titles(keys["problem"].unique()))
    telling = {
        "problem": True,
        "dim": keys["dim"].notna().any(),
        "start": (keys["start"] != "standard").any(),
    }
    shown = [key for key in INSTANCE if telling[key]]
    columns = [Column("n" if key == "dim" else key, numeric=key == "dim") for key in shown]
    columns += [
        Column(_heading(name), group=costs.names[method]) for method in grid.methods for name in measures
    ]
    notes = [f"{FAILED}: failed. Bold: the best of its row." + " CPU in seconds." * ("cpu" in grid.values)]
    if not grid.present.all():
        notes.append("A blank: no result.")
    if grid.worse.any():
        notes.append(f"{WORSE}: converged to a higher minimum than another method, and so never bold.")
    by_iterations = grid.values.keys() & MEASURES == {"noi"}
    notes += [*measure_notes(costs, measures), *costs.stored_warnings, *caveats(costs.runs, by_iterations)]
    return Table(columns, _problem_rows(grid, shown, measures, costs), notes)


def problem_frame(costs: Costs, measures: Sequence[str], failure: str | float = FAILED) -> pd.DataFrame:
    """The same with unrounded numbers, and `failure` as the cost of a failed run."""
    grid = _grid(costs, measures)
    columns = {}
    for place, method in enumerate(grid.methods):
        for name, values in grid.values.items():
            column = pd.Series(values[:, place], dtype="float64")
            if isinstance(failure, str):
                whole = name in ("noi", "nof", "ge", "restarts") and (column.dropna() % 1 == 0).all()
                column = column.astype("Int64" if whole else "float64").astype(object)
            failed = grid.failed[:, place] & (name in MEASURES)
            columns[f"{method} {name.removeprefix(MEASURED)}"] = column.mask(failed, failure)
    return pd.concat([grid.instances, pd.DataFrame(columns)], axis=1)


def _grid(costs: Costs, measures: Sequence[str]) -> _Grid:
    runs = costs.runs
    _, first, row = np.unique(runs["instance"].to_numpy(), return_index=True, return_inverse=True)
    column, methods = runs["curve"].cat.codes.to_numpy(), list(runs["curve"].cat.categories)
    shape = (len(first), len(methods))
    if math.prod(shape) > _MOST_CELLS:
        raise InputError(
            f"{shape[0]:,} instances by {shape[1]:,} methods is too large a table. Select fewer."
        )

    def spread(values: np.ndarray, blank: float) -> np.ndarray:
        cells = np.full(shape, blank, dtype=values.dtype)
        cells[row, column] = values
        return cells

    success = runs["success"].to_numpy()
    return _Grid(
        runs.iloc[first][INSTANCE].reset_index(drop=True),
        methods,
        spread(~success, False),
        spread(np.ones(len(runs), dtype=bool), False),
        spread(runs["worse"].to_numpy(), False),
        {
            name: spread(np.where(success | (name not in MEASURES), numbers(runs[name]), np.nan), np.nan)
            for name in _singly(measures)
        },
    )


def _problem_rows(
    grid: _Grid, shown: list[str], measures: Sequence[str], costs: Costs
) -> Iterator[Sequence[str]]:
    best = {name: np.zeros_like(grid.failed) for name in grid.values}
    for name in best.keys() & MEASURES:
        floor = costs.scoring.least_cost if name == str(costs.scoring.cost) else Metric.parse(name).floor
        rivals = np.where(grid.worse, np.inf, np.maximum(grid.values[name], floor))
        best[name] = ratios(pd.DataFrame(rivals), costs.scoring.tie).to_numpy() == 1
    for name in best.keys() & _BETTER:
        scores = np.where(grid.worse | grid.failed, np.nan, _BETTER[name] * grid.values[name])
        best[name] = scores == np.fmin.reduce(scores, axis=1, keepdims=True)
    has_cost = any(name in MEASURES for name in grid.values)

    def numbers_of(name: str, at: tuple[slice, int], digits: int) -> list[str]:
        texts = (measured(name, value, digits) for value in grid.values[name][at].tolist())
        return [Best(text) if bold else text for text, bold in zip(texts, best[name][at], strict=True)]

    def cells(column: str, at: tuple[slice, int]) -> list[str]:
        names = column.split("/")
        parts = [numbers_of(name, at, 2 if len(names) > 1 else 3) for name in names]
        if column == measures[0]:
            for row in np.flatnonzero(grid.worse[at]):
                parts[-1][row] += WORSE
        texts: list[str] = [Joined(cell) for cell in zip(*parts, strict=True)] if len(names) > 1 else parts[0]
        for row in np.flatnonzero(grid.failed[at]):
            if set(names) & set(MEASURES):
                texts[row] = FAILED
            elif column == measures[0] and not has_cost:
                texts[row] += f" {FAILED}"
        return [text if present else "" for text, present in zip(texts, grid.present[at], strict=True)]

    for begin in range(0, len(grid.instances), _ROWS_AT_ONCE):
        part = slice(begin, begin + _ROWS_AT_ONCE)
        columns = [["" if pd.isna(v) else str(v) for v in grid.instances[key].iloc[part]] for key in shown]
        columns += [cells(column, (part, place)) for place in range(len(grid.methods)) for column in measures]
        yield from zip(*columns, strict=True)
