"""`orch tune`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from orchestrator import suggestions
from orchestrator.cli import analysis_options as shared
from orchestrator.cli import options, run_options, source_options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

app = typer.Typer()


def _as_in_submit(metavar: str) -> Any:
    return option(metavar, "", panel="As in orch submit")


@app.command(rich_help_panel="Run")
@shared.declared("names", "metric", "tie", "floor", "methods", "problems", "dims", "start", "label")
def tune(
    given: shared.Given,
    method: Annotated[str | None, argument(None, "The method to tune. Default: the one defined.")] = None,
    ranges: Annotated[
        Listed,
        option("P=LOW:HIGH", "A parameter to search. Add `:log` or `:int`. May be repeated.", "--range"),
    ] = None,
    budget: Annotated[int, option("N", "How many settings to try.")] = 60,
    seed: Annotated[int, option("N", "Decides the split and the sampler's draws.")] = 0,
    methods: Annotated[
        Listed, option("A,B", "The rivals. Default: those of `orch submit`.", "--methods", "--rivals")
    ] = None,
    metric: Annotated[str | None, option("COST", "noi, nof, ge, cpu or a sum. Default: `nof+3*ge`.")] = None,
    form: options.TextOrJson = "text",
    out: shared.ChartFile = None,
    width: shared.Width = None,
    define: source_options.Define = None,
    function: source_options.Function = None,
    plugin: source_options.Plugin = None,
    encoding: source_options.Encoding = None,
    suite: Annotated[Listed, _as_in_submit("NAME")] = None,
    problems: Annotated[Listed, _as_in_submit("A,B")] = None,
    exclude: Annotated[Listed, _as_in_submit("A,B")] = None,
    dims: Annotated[Listed, _as_in_submit("N,M")] = None,
    start: Annotated[Listed, _as_in_submit("X")] = None,
    line_search: Annotated[str | None, _as_in_submit("L")] = None,
    gtol: Annotated[str | None, _as_in_submit("E")] = None,
    stop: Annotated[str | None, _as_in_submit("RULE")] = None,
    max_iter: Annotated[str | None, _as_in_submit("N")] = None,
    max_evals: Annotated[str | None, _as_in_submit("N")] = None,
    time_limit: Annotated[str | None, _as_in_submit("SECONDS")] = None,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
) -> None:
    """Search a method's parameters on half of the functions, and report on the other half."""
    flags = dict(locals())
    import pandas as pd

    from orchestrator.files.output import file_name
    from orchestrator.planning.request import Request
    from orchestrator.rendering.by_extension import check_chart_file, read_width, save_chart
    from orchestrator.studies.audit.pairing import COST
    from orchestrator.studies.tune import measuring
    from orchestrator.studies.tune.task import Task

    check_chart_file(out or Path("tune.png"))
    inches = read_width(width)
    spec = Request.read(None, flags, encoding).spec
    task = Task.read(spec, method, ranges or (), replace(given, metric=metric or COST).scoring, budget, seed)
    found = measuring.tune(task, run_options.make_runner(given.db, workers, scheduler, tls))
    out = out or file_name("tune", task.method.name, extension="png")
    console.warn_of(save_chart(replace(found.chart(), width=inches), pd.json_normalize(found.records()), out))
    console.say(f"Wrote {out}")
    if form == "json":
        console.print_text(json.dumps(found.as_json(), indent=2))
        return
    if found.figures:
        console.print_text(f"{found.title}\n")
        console.show(found.table())
    console.print_text("\n".join(["", *found.notes, found.sentence]))
    if found.figures:
        console.say(f"Next: {suggestions.command('audit', found.choice.name, found.experiment, db=given.db)}")
