"""`orch audit`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import analysis_options as shared
from orchestrator.cli import options, run_options
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Run")
@shared.declared("names", "metric", "tie", "floor", "start")
def audit(
    given: shared.Given,
    a: Annotated[str, argument("A", "The method that is claimed to be better.")],
    b: Annotated[
        str | None, argument("[B]", "Its rival. Default: each other method of the experiment.")
    ] = None,
    name: options.Name = None,
    cutest: Annotated[bool, typer.Option("--cutest", help="Compare on the suite `cutest` too.")] = False,
    form: options.TextOrJson = "text",
    out: shared.ChartFile = None,
    width: shared.Width = None,
    metric: Annotated[
        str | None, option("COST", "noi, nof, ge, cpu or a sum. Default: `nof+3*ge`.", panel="Scoring")
    ] = None,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
    detach: run_options.Detach = False,
) -> None:
    """Say whether "A is better" survives other searches, starts and stopping rules."""
    import pandas as pd

    from orchestrator.files.output import file_name
    from orchestrator.rendering.by_extension import check_chart_file, read_width, save_chart
    from orchestrator.studies.audit import Audit
    from orchestrator.studies.audit.pairing import COST
    from orchestrator.studies.audit.question import Question
    from orchestrator.studies.audit.reruns import run

    scoring, chosen, db = replace(given, metric=metric or COST).scoring, given.selection, given.db
    check_chart_file(out or Path("audit.png"))
    inches = read_width(width)
    words = [word for word in (a, b, name) if word is not None]
    with options.open_database(db) as database:
        question = Question.ask(
            database, words, scoring, chosen.problems, chosen.dims, cutest, chosen.methods
        )
        question.as_run(database, chosen.labels)  # a wrong label is refused before the work
    statuses = run(question, run_options.make_runner(db, workers, scheduler, tls, detach))
    if left := sum(status.jobs - status.done for status in statuses if status.detached):
        console.say(f"The scheduler holds {left:,} jobs. Repeat this command once they are done.")
        return
    with options.open_database(db) as database:
        found = Audit.read(database, question, chosen.labels)
    rivals = [rival.name for rival in question.rivals if len(question.rivals) == 1]
    out = out or file_name("audit", question.a.name, *rivals, extension="png")
    console.warn_of(save_chart(replace(found.chart(), width=inches), pd.DataFrame(found.records()), out))
    console.say(f"Wrote {out}")
    if form == "json":
        console.print_text(json.dumps(found.as_json(), indent=2))
        return
    console.print_text(f"{found.title}, in {question.experiment}\n")
    console.show(found.table())
    for block in (found.notes, found.sentences, [found.sentence]):
        if block:
            console.print_text("\n" + "\n".join(block))
