"""Writing a reproduction's summary, tables and profiles into one folder."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from orchestrator.files.output import check_output, write_file
from orchestrator.rendering import escaping, typesetting
from orchestrator.rendering.by_extension import csv_text, save_chart
from orchestrator.studies.reproduce import agreement, awhcg_tables, minimum_variance, notes
from orchestrator.studies.reproduce.evidence import Evidence
from orchestrator.studies.reproduce.reproduction import Reproduction
from orchestrator.studies.reproduce.sections import Section
from solvers.errors import InputError

SUMMARY = "summary.md"

_TABLE_FORMATS = ("md", "tex", "csv")
_CHART_FORMATS = ("png", "pdf", "csv")


def check_folder(folder: Path) -> None:
    """Refuse a folder that could not be made or written, before any job runs. Creates nothing."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not os.path.isdir(existing):
        raise InputError(f"Cannot write into {folder}: {existing} is not a folder.")
    check_output(existing / SUMMARY, ("md",))


def write_folder(reproduction: Reproduction, stored: pd.DataFrame, folder: Path) -> list[Section]:
    """`stored` holds the experiment's rows of the view `results`. Returns the sections of the summary."""
    with reproduction.own_code():
        sections = list(_sections(Evidence(reproduction, stored)))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    for section in sections:
        for name, (table, frame) in section.tables.items():
            whole = replace(table, rows=list(table.rows))  # they may be read only once
            write_file(folder / f"{name}.md", typesetting.markdown(whole))
            write_file(folder / f"{name}.tex", typesetting.latex(whole))
            write_file(folder / f"{name}.csv", csv_text(frame))
        for name, (chart, data) in section.charts.items():
            for extension in _CHART_FORMATS:
                save_chart(chart, data, folder / f"{name}.{extension}")
    write_file(folder / SUMMARY, "\n\n".join(_summary(reproduction, stored, sections)) + "\n")
    return sections


def _sections(evidence: Evidence) -> Iterator[Section]:
    reproduction = evidence.reproduction
    yield notes.setup(reproduction)
    if reproduction.entries:
        yield from agreement.sections(evidence)
    if reproduction.paper.lambdas:
        yield from awhcg_tables.sections(evidence)
    if reproduction.portfolio:
        yield minimum_variance.section(evidence, reproduction.portfolio)
    yield from notes.caveats(reproduction)


def _summary(reproduction: Reproduction, stored: pd.DataFrame, sections: list[Section]) -> Iterator[str]:
    paper, experiment = reproduction.paper, escaping.markdown(stored["experiment"].iloc[0])
    yield f"# Reproduction of the {paper.name.upper()} paper"
    yield f'{paper.authors}, "{paper.title}". All figures marked as the paper\'s are theirs.'
    yield f"Ours are the {len(stored):,} runs of the experiment {experiment}."
    yield from (f"**{escaping.markdown(change)}**" for change in reproduction.changes().values())
    for section in sections:
        yield f"## {section.title}"
        for block in section.blocks:
            yield block if isinstance(block, str) else "".join(typesetting.markdown(block)).rstrip()
        yield from (f"In full: {_links(name, _TABLE_FORMATS)}." for name in section.tables)
        yield from (f"![{name}]({name}.png)\n\n{_links(name, _CHART_FORMATS)}" for name in section.charts)


def _links(name: str, extensions: tuple[str, ...]) -> str:
    return ", ".join(f"[{name}.{extension}]({name}.{extension})" for extension in extensions)
