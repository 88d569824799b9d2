"""The options of the commands that read results: which rows, and how they are scored and named."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from orchestrator.analysis.scoring import Scoring, Success
from orchestrator.cli import completion
from orchestrator.cli.options import Db, Listed, argument, open_database, option

if TYPE_CHECKING:
    from orchestrator.analysis.selection import Loaded, Selection

SCORING = ("metric", "success", "success_tol", "tie", "floor")

_filter = functools.partial(option, panel="Selection")
_journal = functools.partial(option, panel="For a paper")
_rule = functools.partial(option, panel="Scoring")

Width = Annotated[
    str | None, _journal("LENGTH", "The printed width, such as 8.4cm. The text keeps its size.")
]
Caption = Annotated[str | None, _journal("TEXT", "A caption. LaTeX also gets a label: the file's name.")]
Titles = Annotated[bool, _journal(None, "Call problems by their titles.", "--titles")]
ChartFile = Annotated[Path | None, option("FILE", "A .png, .pdf, .svg, .eps, .tex (pgfplots) or .csv file.")]


@dataclass(frozen=True)
class Given:
    """The shared options as they were typed."""

    names: Annotated[
        Listed,
        argument("[NAME]...", "The experiments. Default: the latest.", autocompletion=completion.experiments),
    ] = None
    metric: Annotated[
        str | None, _rule("COST", "noi (the default), nof, ge, cpu, or a sum such as `nof+3*ge`.")
    ] = None
    success: Annotated[
        Success,
        _rule(None, "Solved means: a small gradient, the best f of any method, or the known minimum."),
    ] = "gradient"
    success_tol: Annotated[float, _rule("E", "How near f must be, for best and minimum.")] = 1e-6
    tie: Annotated[float, _rule("T", "Costs within 1 + T times the best tie with it.")] = 0.0
    floor: Annotated[
        float | None, _rule("COST", "Raise smaller costs to this. Default: one count, or a microsecond.")
    ] = None
    methods: Annotated[Listed, _filter("A,B", "Only these methods. `*` stands for any text.")] = None
    problems: Annotated[Listed, _filter("A,B", "Only these problems. `*` stands for any text.")] = None
    dims: Annotated[Listed, _filter("N,M", "Only these dimensions.")] = None
    start: Annotated[Listed, _filter("X", "Only this start. May be repeated.")] = None
    label: Annotated[Listed, _journal("A=NAME", "Call a method so, as in `mine=MHS`. May be repeated.")] = (
        None
    )
    db: Db = None

    @property
    def scoring(self) -> Scoring:
        return Scoring(self.metric, self.success, self.success_tol, self.tie, self.floor)

    @property
    def selection(self) -> "Selection":
        from orchestrator.analysis.selection import Selection

        typed = (self.names, self.methods, self.problems, self.dims, self.start, self.label)
        return Selection(*(items or () for items in typed))

    def read(self, columns: Iterable[str] | None = None) -> "Loaded":
        from orchestrator.analysis.selection import load

        with open_database(self.db) as database:
            return load(database, self.selection, columns)


def declared(*without: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the fields of `Given` as options, in place of its first parameter."""
    shared = {
        name: field for name, field in inspect.signature(Given).parameters.items() if name not in without
    }

    def declare(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def run(**typed: Any) -> None:
            command(Given(**{name: typed.pop(name) for name in shared}), **typed)

        _, *own = inspect.signature(command).parameters.values()
        run.__signature__ = inspect.Signature([*own, *shared.values()])  # type: ignore[attr-defined]
        run.__annotations__ = {option.name: option.annotation for option in (*own, *shared.values())}
        return run

    return declare
