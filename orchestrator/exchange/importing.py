"""Files of results, read whole before anything is stored."""

from collections.abc import Sequence
from dataclasses import dataclass

from db.imports import Imported
from orchestrator.exchange import json_tables, layouts, perprof
from orchestrator.exchange.cells_to_runs import Found, read_runs
from orchestrator.exchange.matching import match
from orchestrator.files.sheets import File


@dataclass(frozen=True)
class Reading:
    """The flags of `orch import` that say what the files leave open."""

    metric: str | None = None
    solved_when: Sequence[str] = ()
    dim: int | None = None
    suite: str | None = None
    keep_names: bool = False


def read_results(files: Sequence[File], reading: Reading) -> tuple[list[Imported], list[str]]:
    """The runs, and what the user should know about how they were read."""
    found = [one for file in files for one in _read(file, reading)]
    if reading.dim:
        found = [one._replace(run=one.run._replace(dim=one.run.dim or reading.dim)) for one in found]
    notes = [note for file in files for note in file.notes]
    runs = match(found, reading.suite, reading.keep_names, notes)
    return runs, list(dict.fromkeys(notes))


def _read(file: File, reading: Reading) -> list[Found]:
    metrics = layouts.parse_metrics(reading.metric) if reading.metric is not None else []
    if not file.is_workbook and json_tables.is_json(file):
        sheet = json_tables.read_json(file)
    elif not file.is_workbook and perprof.is_perprof(file):
        return read_runs(perprof.read_perprof(file, metrics, reading.solved_when))
    else:
        sheet = file.sheet(layouts.is_header)
    return read_runs(layouts.find_layout(sheet, file.stem, metrics), reading.solved_when)
