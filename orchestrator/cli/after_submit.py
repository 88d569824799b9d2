"""The table by method that ends a submit."""

from dataclasses import replace
from typing import TYPE_CHECKING

from orchestrator.rendering.console import show, warn_of

if TYPE_CHECKING:
    from db.database import Database

_MOST_METHODS = 30


def print_summary(database: "Database", experiment_name: str) -> None:
    """Solved, wins and totals on standard output; what was left out, on standard error."""
    from orchestrator.analysis.by_method import summarize, summary_table
    from orchestrator.analysis.scoring import MEASURES
    from orchestrator.analysis.selection import Selection, load

    costs = load(database, Selection([experiment_name]), MEASURES).judged()
    if len(costs.runs):
        table = summary_table(summarize(costs), costs)
        rows = list(table.rows)
        more = [f"The best {_MOST_METHODS} of {len(rows):,} methods; `orch table --summary` has all."]
        notes = table.notes + more * (len(rows) > _MOST_METHODS)
        show(replace(table, rows=rows[:_MOST_METHODS], notes=notes), width=80)
    warn_of(costs.notes)
