"""Files of results, read whole before anything is stored."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from db.imports import Imported
from orchestrator.analysis.scoring import MEASURES
from orchestrator.exchange import json_tables, perprof, titles
from orchestrator.exchange.cells_to_runs import Found, read_runs
from orchestrator.exchange.header_rows import find_table, is_header
from orchestrator.exchange.layouts import find_layout
from orchestrator.exchange.matching import dims_from_names, match
from orchestrator.files.sheets import File
from solvers.errors import InputError


@dataclass(frozen=True)
class Reading:
    """The flags of `orch import` that say what the files leave open."""

    metric: str | None = None
    solved_when: Sequence[str] = ()
    dim: int | None = None
    suite: str | None = None
    keep_names: bool = False

    def __post_init__(self) -> None:
        if self.suite and self.keep_names:
            raise InputError(
                "--suite matches the names with ours, which --keep-names forbids. Give one of them."
            )


def read_results(files: Sequence[File], reading: Reading) -> tuple[list[Imported], list[str]]:
    """The runs, and what the user should know about how they were read."""
    found = [one for file in files for one in _read(file, reading)]
    for file in files:
        file.meanings.check_all_taken()
    notes = [note for file in files for note in file.notes]
    if not reading.keep_names:
        found = dims_from_names(found, notes)
    if reading.dim:
        found = [one._replace(run=one.run._replace(dim=one.run.dim or reading.dim)) for one in found]
    runs = match(found, reading.suite, reading.keep_names, notes)
    return runs, list(dict.fromkeys(notes))


def summary(runs: Sequence[Imported]) -> list[tuple[str, str, str, str]]:
    """For each method: its name, how many runs it has, how many it solved, and what they measure."""
    totals, solved = Counter(run.method for run in runs), Counter(run.method for run in runs if run.solved)
    keys = (*MEASURES, "f", "gnorm")
    held = {(run.method, key) for run in runs for key in keys if getattr(run, key) is not None}
    return [
        (method, f"{count:,}", f"{solved[method]:,}", " ".join(key for key in keys if (method, key) in held))
        for method, count in totals.items()
    ]


def _read(file: File, reading: Reading) -> list[Found]:
    titles.check_meanings(file.meanings)
    metrics = titles.parse_metrics(reading.metric) if reading.metric is not None else []
    is_text = not file.is_workbook and not file.is_latex
    if not file.is_workbook and json_tables.is_json(file):
        sheet = json_tables.read_json(file)
    elif is_text and not file.meanings.given and perprof.is_perprof(file, bool(reading.solved_when)):
        return read_runs(perprof.read_perprof(file, metrics, reading.solved_when))
    else:
        sheet = file.sheet(lambda cells: is_header(cells, file.meanings))
    return read_runs(find_layout(find_table(sheet, bool(metrics)), file.stem, metrics), reading.solved_when)
