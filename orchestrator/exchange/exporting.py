"""Stored results as files that `orch import` reads back."""

from pathlib import Path

import pandas as pd

from orchestrator.analysis.costs import Costs
from orchestrator.exchange.perprof import perprof_text
from orchestrator.files.output import check_output, file_name, write_file
from solvers.errors import InputError

_COLUMNS = [
    *("experiment", "method", "line_search", "problem", "dim", "start", "status", "solved"),
    *("noi", "nof", "ge", "cpu", "wall", "f", "gnorm", "restarts", "worker", "message", "finished_at"),
    *("gtol", "max_iter", "ftol", "time_limit", "code", "imported", "curve", "stop", "max_evals"),
]


def exported(rows: pd.DataFrame) -> pd.DataFrame:
    """The view's columns without its ids, and the label that each row's curve has in a profile."""
    return rows[_COLUMNS].assign(finished_at=rows["finished_at"].dt.strftime("%Y-%m-%dT%H:%M:%SZ"))


def write_perprof(costs: Costs, folder: Path) -> list[Path]:
    """One table for each curve, on the instances that all have finished. The names tell the metric."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    metric = str(costs.scoring.cost).replace("*", "")
    paths: dict[str, Path] = {}
    taken: set[str] = set()
    for curve in costs.table.columns:
        stem = base = file_name(curve, extension="table").name.removesuffix(".table") or "method"
        copies = 1
        while stem.casefold() in taken:  # some file systems ignore case
            copies += 1
            stem = f"{base}-{copies}"
        taken.add(stem.casefold())
        paths[curve] = folder / f"{stem}.{metric}.table"
        check_output(paths[curve], ["table"])
    instances = costs.instances
    for curve, path in paths.items():
        write_file(path, perprof_text(curve, instances, costs.table[curve]))
    return list(paths.values())
