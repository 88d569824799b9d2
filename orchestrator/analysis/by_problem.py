"""The papers' table by problem."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import INSTANCE, numbers
from orchestrator.analysis.profiles import ratios
from orchestrator.analysis.scoring import MEASURES, Metric
from orchestrator.rendering.table import Best, Column, Table
from solvers.errors import InputError

FAILED = "F"
UNKNOWN = "-"

_MOST_CELLS = 20_000_000
_ROWS_AT_ONCE = 10_000


def measured(name: str, value: float) -> str:
    """A count in full, a time to three digits."""
    if not math.isfinite(value):
        return UNKNOWN
    if name != "cpu":
        return f"{value:.0f}"
    return f"{value:.{min(6, max(0, 2 - math.floor(math.log10(value))))}f}" if value > 0 else "0"


def stated_measures(costs: Costs) -> list[str]:
    """Imported rows may have only some."""
    return [name for name in MEASURES if costs.runs[name].notna().any()] or costs.scoring.cost.measures


class _Grid(NamedTuple):
    """Every instance by every method. A row that does not exist is neither solved nor failed."""

    instances: pd.DataFrame
    methods: list[str]
    failed: np.ndarray
    present: np.ndarray
    values: dict[str, np.ndarray]


def problem_table(costs: Costs, measures: Sequence[str]) -> Table:
    """A row an instance, and for each method a column a measure."""
    grid = _grid(costs, measures)
    keys = grid.instances
    telling = {
        "problem": True,
        "dim": keys["dim"].notna().any(),
        "start": (keys["start"] != "standard").any(),
    }
    shown = [key for key in INSTANCE if telling[key]]
    columns = [Column("n" if key == "dim" else key, numeric=key == "dim") for key in shown]
    columns += [Column(name.upper(), group=method) for method in grid.methods for name in measures]
    notes = [f"{FAILED}: failed. Bold: the best of its row." + " CPU in seconds." * ("cpu" in measures)]
    if not grid.present.all():
        notes.append("A blank: no result.")
    return Table(columns, _problem_rows(grid, shown, costs), notes)


def problem_frame(costs: Costs, measures: Sequence[str]) -> pd.DataFrame:
    """The same with unrounded numbers, for CSV."""
    grid = _grid(costs, measures)
    columns = {}
    for place, method in enumerate(grid.methods):
        for name, values in grid.values.items():
            column = pd.Series(values[:, place], dtype="float64")
            whole = name != "cpu" and (column.dropna() % 1 == 0).all()
            cells = column.astype("Int64" if whole else "float64").astype(object)
            columns[f"{method} {name}"] = cells.mask(grid.failed[:, place], FAILED)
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
        {name: spread(np.where(success, numbers(runs[name]), np.nan), np.nan) for name in measures},
    )


def _problem_rows(grid: _Grid, shown: list[str], costs: Costs) -> Iterator[Sequence[str]]:
    best = {}
    for name, values in grid.values.items():
        floor = costs.scoring.least_cost if name == str(costs.scoring.cost) else Metric.parse(name).floor
        best[name] = ratios(pd.DataFrame(np.maximum(values, floor)), costs.scoring.tie).to_numpy() == 1

    def cell(name: str, value: float, is_best: bool, failed: bool, present: bool) -> str:
        if failed or not present:
            return FAILED if failed else ""
        return Best(measured(name, value)) if is_best else measured(name, value)

    for begin in range(0, len(grid.instances), _ROWS_AT_ONCE):
        part = slice(begin, begin + _ROWS_AT_ONCE)
        columns = [["" if pd.isna(v) else str(v) for v in grid.instances[key].iloc[part]] for key in shown]
        for place in range(len(grid.methods)):
            for name, values in grid.values.items():
                facts = (a[part, place].tolist() for a in (values, best[name], grid.failed, grid.present))
                columns.append([cell(name, *fact) for fact in zip(*facts, strict=True)])
        yield from zip(*columns, strict=True)
