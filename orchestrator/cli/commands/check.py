"""`orch check`."""

from typing import Annotated

import typer

from orchestrator.cli import source_options
from orchestrator.cli.options import Listed, argument
from orchestrator.rendering import console
from solvers.errors import InputError

app = typer.Typer()


@app.command(rich_help_panel="Run")
def check(
    files: Annotated[Listed, argument("FILE.py", "Plug-ins.")] = None,
    define: source_options.Define = None,
    function: source_options.Function = None,
    encoding: source_options.Encoding = None,
) -> None:
    """Test a plug-in or a formula: gradients against differences, and methods for descent."""
    from orchestrator.checks import check_all
    from orchestrator.planning.own_code import read_sources

    if not (files or define or function):
        raise InputError("Say what to check: orch check my.py, or orch check --define 'mine = ...'.")
    failures = 0
    for finding in check_all(read_sources(files, define, encoding, function)):
        console.print_text(f"{finding.verdict:<4}  {finding.subject}: {finding.text}")
        failures += finding.verdict == "FAIL"
    if failures:
        raise typer.Exit(1)
