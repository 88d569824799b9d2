"""The command tree. Each module of `orchestrator/cli/commands` registers its own commands."""

import importlib
import pkgutil
from typing import Annotated

import typer

from orchestrator.cli import commands

# The help lists these first, in this order.
_FIRST = (
    "submit",
    "status",
    "reproduce",
    "check",
    "verify",
    "profile",
    "table",
    "compare",
    "audit",
    "tune",
    "paper",
    "lookup",
    "sql",
    "exchange",
    "merge",
)

app = typer.Typer(pretty_exceptions_enable=False, rich_markup_mode="markdown")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"orch {version('cg-orch')}")
        raise typer.Exit


@app.callback()
def orch(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
    debug: Annotated[bool, typer.Option("--debug", help="Show the traceback of an error.")] = False,
) -> None:
    """Reproducible benchmarks of nonlinear conjugate gradient methods.

    Begin with: `orch submit --suite andrei --dims 1000`
    """


for module in dict.fromkeys([*_FIRST, *(found.name for found in pkgutil.iter_modules(commands.__path__))]):
    app.add_typer(importlib.import_module(f"{commands.__name__}.{module}").app)
