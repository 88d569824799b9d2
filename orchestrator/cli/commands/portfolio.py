"""`orch portfolio`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from orchestrator.cli import file_options, options, source_options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

if TYPE_CHECKING:
    from orchestrator.applications.portfolio.least_variance import Portfolio

app = typer.Typer()


@app.command(rich_help_panel="Files")
def portfolio(
    prices: Annotated[
        Listed, argument("[FILE]...", "Prices: one column an asset, or one file an asset.")
    ] = None,
    returns: Annotated[bool, typer.Option("--returns", help="The files hold returns, not prices.")] = False,
    cov: Annotated[str | None, option("FILE", "A covariance matrix, in place of prices.")] = None,
    mean: Annotated[str | None, option("FILE", "Mean returns, to go with --cov.")] = None,
    example: Annotated[
        Literal["idx7", "jse20"] | None, option(None, "The data of the HTT paper or of the DP paper.")
    ] = None,
    methods: Annotated[Listed, option("A,B", "Default: your own, htt and dp.")] = None,
    start: Annotated[
        Listed, option("X", "All weights but the last; may be repeated. Default: equal ones, or the paper's.")
    ] = None,
    line_search: options.CommonSearch = None,
    max_iter: Annotated[str, option("N", "Give up after this many steps.")] = "10000",
    form: Annotated[Literal["table", "json"], option(None, "How to print.", "--format")] = "table",
    out: Annotated[Path, option("FILE", "The chart: a .png, .pdf, .svg or .eps file.")] = Path(
        "portfolio.png"
    ),
    no_chart: Annotated[bool, typer.Option("--no-chart", help="Write no chart.")] = False,
    define: source_options.Define = None,
    plugin: source_options.Plugin = None,
    column: file_options.PriceColumn = None,
    encoding: file_options.Encoding = None,
    separator: file_options.CellSeparator = None,
    decimal: file_options.Decimal = None,
    date_order: file_options.Order = None,
    sheet: file_options.SheetName = None,
) -> None:
    """Find the portfolio of least variance, with short positions allowed."""
    from orchestrator import values
    from orchestrator.applications.portfolio.inputs import read_market
    from orchestrator.applications.portfolio.least_variance import TOLERANCE, solve_portfolio
    from orchestrator.files.cells import Conventions
    from orchestrator.files.meanings import Meanings
    from orchestrator.files.output import PICTURES, check_output, write_file
    from orchestrator.files.sheets import File
    from orchestrator.planning.own_code import read_sources
    from solvers.problems.portfolio import EXAMPLES
    from workers.sources import loaded, loaded_contents

    extension = None if no_chart else check_output(out, PICTURES)
    conventions, meanings = (
        Conventions(encoding, separator, decimal, date_order, sheet),
        Meanings(column or ()),
    )
    files = [File(path, conventions, meanings) for path in prices or ()]
    matrix, means = (None if path is None else File(path, conventions, meanings) for path in (cov, mean))
    notes: list[str] = []
    market = read_market(files, notes, returns=returns, cov=matrix, mean=means, example=example)
    with loaded(read_sources(plugin, define, encoding)):
        found = solve_portfolio(
            market,
            values.names(methods or [*loaded_contents().methods, "htt", "dp"], "methods"),
            start or (EXAMPLES[example].starts if example else ["standard"]),
            line_search,
            values.whole(max_iter, "max-iter", least=0),
        )
    if found.found_by is None:
        notes.append(f"No method came within {TOLERANCE:g} of the closed form, so its weights are shown.")
    console.warn_of(notes)
    if form == "json":
        print(json.dumps(asdict(found), indent=2))
    else:
        _print(found)
    if extension:
        from orchestrator.applications.portfolio.allocation_bars import allocation_chart

        write_file(out, allocation_chart(found, extension))
        console.say(f"Wrote {out}")


def _print(found: "Portfolio") -> None:
    runs = [
        (
            run.start,
            run.method,
            run.status,
            *(f"{n:,}" for n in (run.noi, run.nof, run.ge)),
            f"{run.error:.0e}",
        )
        for run in found.runs
    ]
    console.print_table(["start", "method", "status", "noi", "nof", "ge", "error"], runs, numeric=range(3, 7))
    console.print_text("error: the largest difference of a weight from the closed form.\n")
    weights = [(asset, f"{weight:z.6f}") for asset, weight in found.weights.items()]
    console.print_table(["asset", "weight"], weights, numeric=[1])
    console.print_text(f"\nVariance: {found.variance:.6g}")
    if found.expected_return is not None:
        console.print_text(f"Expected return: {found.expected_return:.6g}")
