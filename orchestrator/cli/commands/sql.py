"""`orch sql`."""

import csv
import itertools
import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

import typer

from orchestrator.cli import options
from orchestrator.cli.options import argument, option
from orchestrator.rendering import console
from orchestrator.rendering.escaping import spreadsheet

app = typer.Typer()


@app.command(rich_help_panel="Look up")
def sql(
    query: Annotated[str, argument(None, "One statement. Begin with the view `results`.")],
    form: Annotated[Literal["table", "csv", "json"], option(None, "How to print.", "--format")] = "table",
    db: options.Db = None,
) -> None:
    """Query the stored results. The database refuses anything that writes."""
    from db.query import read_only

    with options.open_database(db) as database, read_only(database, query) as (columns, found):
        rows = ([_plain(value) for value in row] for row in found)
        {"table": _print_table, "csv": _print_csv, "json": _print_json}[form](columns, rows)


def _plain(value: Any) -> Any:
    """Postgres's richer types, as SQLite would give them."""
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, datetime):
        return f"{value.astimezone(UTC) if value.tzinfo else value:%Y-%m-%d %H:%M:%S}"
    return value


def _print_table(columns: list[str], found: Iterable[Sequence[Any]]) -> None:
    rows = list(found)
    numeric = [i for i in range(len(columns)) if any(isinstance(row[i], int | float) for row in rows)]
    cells = [
        ["" if v is None else f"{v:.10g}" if isinstance(v, float) else str(v) for v in row] for row in rows
    ]
    console.print_table(columns, cells, numeric, fold=False)


def _print_csv(columns: list[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for row in itertools.chain([columns], rows):
        writer.writerow(spreadsheet(value) if isinstance(value, str) else value for value in row)


def _print_json(columns: list[str], rows: Iterable[Sequence[Any]]) -> None:
    # Keys must differ, and JSON has no infinity.
    keys = [
        f"{name}:{columns[:i].count(name)}" if name in columns[:i] else name for i, name in enumerate(columns)
    ]
    separator = ""
    print("[", end="")
    for row in rows:
        cells = [str(v) if isinstance(v, float) and not math.isfinite(v) else v for v in row]
        print(separator, json.dumps(dict(zip(keys, cells, strict=True)), default=str), sep="\n", end="")
        separator = ","
    print("\n]")
