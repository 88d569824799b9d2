"""`orch profile`, `table` and `compare` from Python. docs/analysis.md lists the options."""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import pandas as pd

from db.database import Database
from db.location import Location
from orchestrator.analysis import by_method, by_problem, plotting
from orchestrator.analysis.scoring import Scoring, Success
from orchestrator.analysis.selection import Loaded, Selection, load
from orchestrator.rendering import console
from orchestrator.rendering.by_extension import check_chart_file, read_width, save_chart
from solvers.errors import InputError

if TYPE_CHECKING:
    from orchestrator.execution.runner import Status
    from orchestrator.rendering.pictures import HouseFigure


class Options(TypedDict, total=False):
    """Those that the commands share. `quiet` keeps the notes off standard error."""

    methods: str | Iterable[str]
    problems: str | Iterable[str]
    dims: int | str | Iterable[int | str]
    start: float | str | Iterable[float | str]
    label: dict[str, str]
    metric: str
    success: Success
    success_tol: float
    tie: float
    floor: float
    db: str | os.PathLike[str]
    quiet: bool


def profile(
    *names: "str | Status",
    kind: plotting.Kind = "performance",
    axis: plotting.Scale = "log2",
    tau_max: float | None = None,
    title: str | None = None,
    width: str | None = None,
    out: str | os.PathLike[str] | None = None,
    **options: Unpack[Options],
) -> "HouseFigure":
    """The Matplotlib figure that `orch profile` draws. Its `data` is a DataFrame of the numbers behind it.

    `names` are experiments, or what `submit` returned; the default is the latest. `out` also writes a file.
    """
    from orchestrator.rendering.pictures import figure_of

    if out is not None:
        check_chart_file(Path(out))
    loaded, scoring = _read(names, options)
    costs = loaded.judged(scoring)
    chart, data = plotting.plot_profile(costs, kind, axis, tau_max, title)
    chart = replace(chart, width=read_width(width))
    if out is not None:
        save_chart(chart, data, Path(out))
    figure = figure_of(chart)
    figure.data = _noted(data, costs.notes + costs.caveats + chart.notes, options)
    return figure


def table(
    *names: "str | Status",
    summary: bool = False,
    columns: str | Iterable[str] | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The numbers of `orch table`: a row an instance, or with `summary` a row a method, the best first.

    A failed run costs infinity, and NaN stands where there is no result.
    """
    loaded, scoring = _read(names, options)
    costs = loaded.judged(scoring)
    typed = None if columns is None else ",".join(_texts(columns))
    measures = by_problem.choose_columns(costs, typed, summary, scoring.metric is not None)
    if summary:
        frame = by_method.summary_frame(by_method.summarize(costs), [*measures, *by_method.OUTCOMES])
    else:
        frame = by_problem.problem_frame(costs, measures, failure=math.inf)
    return _noted(frame, by_problem.table_notes(costs, measures, summary) + costs.caveats, options)


def compare(a: str, b: str, *names: "str | Status", **options: Unpack[Options]) -> pd.DataFrame:
    """The figures and the verdict of `orch compare`, as one row, so that several comparisons concatenate."""
    from orchestrator.analysis import conclusion, head_to_head

    loaded, scoring = _read(names, options)
    found = head_to_head.compare(loaded.rows, a, b, scoring, loaded.warnings)
    low, high = found.interval or (None, None)
    row = {
        **{
            "a": found.a,
            "b": found.b,
            "metric": str(found.costs.scoring.cost),
            "instances": len(found.pairs),
        },
        **{"solved_a": found.solved[0], "solved_b": found.solved[1], "solved_p": found.solved_p},
        **{"wins": found.wins, "ties": found.ties, "losses": found.losses, "both_failed": found.both_failed},
        **{"ratio": found.ratio, "low": low, "high": high, "cost_p": found.cost_p},
        "verdict": conclusion.verdict(found),
    }
    frame = pd.DataFrame([row]).astype(dict.fromkeys(("ratio", "low", "high", "cost_p"), "float64"))
    return _noted(frame, found.costs.notes + found.costs.caveats, options)


def _read(names: "Iterable[str | Status]", options: Options) -> tuple[Loaded, Scoring]:
    if strays := [name for name in names if not (isinstance(name, str) or hasattr(name, "_location"))]:
        raise InputError(f'Give each experiment by itself, as in table("a", "b"), not {strays[0]!r}.')
    if unknown := [key for key in options if key not in Options.__annotations__]:
        raise TypeError(f"There is no option '{unknown[0]}'. There are {', '.join(Options.__annotations__)}.")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    scoring = Scoring(**{key: given[key] for key in Scoring.__dataclass_fields__ if key in given})
    methods, problems, dims, starts = (
        _texts(given.get(key, ())) for key in ("methods", "problems", "dims", "start")
    )
    selection = Selection(
        [name if isinstance(name, str) else name.name for name in names],
        methods,
        problems,
        dims,
        starts,
        [f"{method}={name}" for method, name in given.get("label", {}).items()],
    )
    own = next((name._location for name in names if not isinstance(name, str)), None)
    with Database(own if own and "db" not in given else Location.parse(given.get("db"))) as database:
        return load(database, selection, by_problem.READ), scoring


def _texts(value: object) -> list[str]:
    return list(map(str, value if isinstance(value, Iterable) and not isinstance(value, str) else [value]))


def _noted(frame: pd.DataFrame, notes: list[str], options: Options) -> pd.DataFrame:
    if not options.get("quiet"):
        console.warn_of(notes)
    frame.attrs["notes"] = notes
    return frame
