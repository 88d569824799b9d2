"""`orch status`."""

import typer

from orchestrator.cli import console, options

app = typer.Typer()


@app.command(rich_help_panel="Run")
def status(name: options.Name = None, db: options.Db = None) -> None:
    """Show how far an experiment is, and how its jobs ended."""
    from db import experiments

    with options.open_database(db) as database:
        experiment = experiments.find(database, name)
        progress = experiments.progress(database, experiment.id)
        broken = [] if experiment.imported else experiments.broken_examples(database, experiment.id)
    console.print_text(
        f"{experiment.name}: {progress.done:,} of {progress.total:,} jobs done, {progress.solved:,} solved, "
        f"{progress.failed:,} failed, {progress.left:,} left.\nCommand: {experiment.command}\n"
    )
    counts = sorted(progress.by_status.items(), key=lambda item: -item[1])
    console.print_table(["status", "jobs"], [(key, f"{count:,}") for key, count in counts], numeric=[1])
    for job, message in broken:
        console.print_text(f"\n{job.method} on {job.problem}, n = {job.dim}:\n{message.strip()}")
    if progress.left or broken:
        console.say(f"To solve what is left: {options.next_command(db, 'resume', experiment.name)}")
