"""Stored results as files that `orch import` reads back."""

from pathlib import Path

import pandas as pd

from orchestrator.analysis.costs import Costs
from orchestrator.analysis.output import check_output, file_name, write_file
from orchestrator.exchange.perprof import perprof_text
from solvers.errors import InputError

# Ids that mean nothing outside the database.
_INTERNAL = ["ordinal", "job_id", "provenance_id", "instance", "cpu_model"]


def exported(rows: pd.DataFrame) -> pd.DataFrame:
    """The columns of the view, and the label that each row's curve has in a profile."""
    frame = rows.drop(columns=_INTERNAL, errors="ignore")
    return frame.assign(finished_at=frame["finished_at"].dt.strftime("%Y-%m-%dT%H:%M:%SZ"))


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
