"""`orch reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from orchestrator.cli import options, run_options, source_options
from orchestrator.cli.options import Listed, argument, option
from orchestrator.rendering import console

app = typer.Typer()


@app.command(rich_help_panel="Run")
def reproduce(
    paper: Annotated[str, argument(None, "htt, prp-hrm, awhcg, dp or hfp.")],
    out: Annotated[Path | None, option("DIR", "The folder to write. Default: reproduce-PAPER.")] = None,
    line_search: Annotated[
        str | None, option("L", "One search for all methods. Default: as in the paper.")
    ] = None,
    textbook: Annotated[
        bool, typer.Option("--textbook", help="Judge decrease by values of f alone: `rounding=0`.")
    ] = False,
    problems: Annotated[Listed, option("A,B", "Only these of the paper's problems.")] = None,
    exclude: Annotated[Listed, option("A,B", "Problems to leave out. `*` stands for any text.")] = None,
    max_dim: Annotated[str | None, option("N", "Only the dimensions up to N.")] = None,
    max_iter: Annotated[str | None, option("N", "Another iteration limit.")] = None,
    add: Annotated[
        Listed, option("A,B", "Methods to run beside the paper's. Default: all of your own.")
    ] = None,
    define: source_options.Define = None,
    plugin: source_options.Plugin = None,
    encoding: source_options.Encoding = None,
    name: Annotated[str | None, option("TEXT", "The experiment's name. Default: made from its jobs.")] = None,
    rerun: Annotated[bool, typer.Option("--rerun", help="Solve even the jobs that have results.")] = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Plan --name anew, keeping the jobs that are still in it.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count the jobs and store nothing.")] = False,
    workers: run_options.Workers = None,
    scheduler: run_options.Scheduler = None,
    tls: run_options.Tls = None,
    detach: run_options.Detach = False,
    db: options.Db = None,
) -> None:
    """Rerun a paper's experiment, and write its tables and profiles beside the published figures."""
    from db import frames
    from orchestrator.planning.own_code import read_sources
    from orchestrator.studies.reproduce.folder import SUMMARY, check_folder, write_folder
    from orchestrator.studies.reproduce.reproduction import Reproduction

    sources = read_sources(plugin, define, encoding)
    reproduction = Reproduction.from_options(
        paper, line_search, textbook, problems, max_iter, exclude, max_dim, add, sources
    )
    spec, folder = reproduction.spec(name), out or reproduction.default_folder()
    check_folder(folder)
    runner = run_options.make_runner(db, workers, scheduler, tls, detach)
    if dry_run:
        plan, done = runner.dry_run(spec, rerun)
        console.print_text(f"Experiment {plan.name()}, {plan.describe()}.")
        console.print_text(f"{done:,} already stored. This was a dry run: nothing is stored.")
        return
    status = runner.submit(spec, rerun, replace)
    if status.done < status.jobs or status.broken:
        # A job that broke says nothing of its method, so it must not be set beside the paper as a failure.
        console.warn(f"{folder} is not written yet: repeat this command once every job has a result.")
        run_options.conclude(status, db)
        return
    with options.open_database(db) as database:
        stored = frames.results(database, status.name)
    sections = write_folder(reproduction, stored, folder)
    for change in reproduction.changes().values():
        console.print_text(change)
    for section in sections:
        for block in section.blocks if section.headline else ():
            if not isinstance(block, str):
                console.show(block)
                console.print_text("")
    console.say(f"Wrote {folder}. Begin with {folder / SUMMARY}")
