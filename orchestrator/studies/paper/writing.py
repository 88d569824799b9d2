"""The folder: main.tex and its parts, the experiment file, and the rows to verify them by."""

import hashlib
import json
import re
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from db import experiments, merging
from db.database import Database
from db.location import Location
from db.records import Experiment
from orchestrator import suggestions
from orchestrator.analysis import by_problem
from orchestrator.analysis.scoring import Scoring
from orchestrator.analysis.selection import MEASURED, Selection, load, one_curve
from orchestrator.files.output import write_file
from orchestrator.planning import experiment_file
from orchestrator.studies.audit import audits_of
from orchestrator.studies.audit.pairing import COST
from orchestrator.studies.paper import protocol, tables_and_claims
from orchestrator.studies.paper.manuscript import Manuscript, typed
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

_DIGESTS = ".written.json"
_OURS = re.compile(r"(tables/|figures/)?(audit(-\d+)?|images)\.(tex|pdf)")
_MAIN = r"""% Compile with: pdflatex main; bibtex main; pdflatex main; pdflatex main
\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\usepackage[a4paper,textwidth=6.3in,vmargin=1in]{geometry}
\usepackage{mathptmx,courier,graphicx,booktabs,longtable,pdflscape}
\emergencystretch=3em
\begin{document}
\section{Numerical results}
PARTS
\bibliographystyle{plain}
\bibliography{references}
\clearpage
\input{runs}
\end{document}
"""


def write_paper(
    database: Database, selection: Selection, scoring: Scoring, method: str | None, folder: Path
) -> list[str]:
    """Returns what the author should know. Nothing is written unless all can be."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"Cannot write the folder {folder}: it is a file.")
    paper = _read(database, selection, scoring, method)
    experiment = paper.experiment
    own = paper.costs.runs.loc[paper.costs.runs["curve"] == paper.own, "method"].iloc[0]
    audits = [
        audit
        for audit in audits_of(database, experiment.name, selection.labels)
        if own in (one.method for one in (audit.question.a, *audit.question.rivals))
    ]
    has_images = f"{MEASURED}psnr" in paper.costs.runs
    jobs = [job for job, _ in experiments.results_of(database, experiment.id)] if has_images else []
    parts = {
        "protocol": protocol.protocol(paper, database),
        "problems": protocol.problems(paper),
        "results": tables_and_claims.results(paper),
        "comparisons": tables_and_claims.comparisons(paper),
        "audit": tables_and_claims.audits(paper, audits) if audits else (),
        "images": tables_and_claims.images(paper, jobs) if jobs else (),
        "reproducibility": _reproducibility(experiment),
        "runs": tables_and_claims.every_run(paper),
    }
    texts = {
        name: text for name, paragraphs in parts.items() if (text := "\n\n".join(filter(None, paragraphs)))
    }
    inputs = "\n".join(f"\\input{{{name}}}" for name in texts if name != "runs")
    _write_all(
        folder,
        {
            "main.tex": _MAIN.replace("PARTS", inputs),
            **{f"{name}.tex": f"{text}\n" for name, text in texts.items()},
            **paper.files,
            "references.bib": paper.bibliography.bibtex(),
            "experiment.toml": experiment_file.write(experiment, paper.sources),
            "results.db": _rows_alone(database, experiment),
        },
    )
    notes = paper.costs.warnings(times=True, lined_up=True) + paper.costs.caveats
    if missing := paper.bibliography.missing:
        notes.append(f"Cited by authors and year alone, for want of a checked entry: {'; '.join(missing)}.")
    if not audits:
        notes.append("There is no audit of this method yet. `orch audit` says what its ranking depends on.")
    return notes


def _read(database: Database, selection: Selection, scoring: Scoring, method: str | None) -> Manuscript:
    if len(selection.experiments) > 1:
        raise InputError("A paper has one protocol, so it takes one experiment.")
    loaded = load(database, selection, by_problem.READ)
    (experiment,) = loaded.experiments
    if experiment.imported:
        raise InputError(f"'{experiment.name}' was imported, so its protocol is not known. Use `orch table`.")
    if left := int(loaded.rows["solved"].isna().sum()):
        resume = suggestions.command("resume", experiment.name, db=database.location)
        raise InputError(f"'{experiment.name}' has {counted(left, 'job')} left. Finish it first: {resume}")
    costs = loaded.judged(replace(scoring, metric=scoring.metric or COST)).required()
    if costs.table.shape[1] < 2:
        raise InputError("A paper compares methods, and these rows hold only one.")
    formulas = {source.name for source in loaded.sources[experiment.name] if source.kind == "formula"}
    typed_ones = [curve for curve in costs.table.columns if curve.partition("(")[0] in formulas]
    if method is None and len(typed_ones) != 1:
        raise InputError(f"Say which method is yours, with --method: {some_of(costs.table.columns, 8)}.")
    return Manuscript(loaded, costs, one_curve(costs.runs, method or typed_ones[0]))


def _reproducibility(experiment: Experiment) -> Iterable[str]:
    verify = suggestions.command("verify", experiment.name, db="results.db")
    yield "\\subsection{Reproducibility}"
    yield (
        f"The file {typed('experiment.toml')} describes the whole experiment, and {typed('results.db')} "
        f"holds its results. With cg-orch, the first of these commands runs it anew. The second solves every "
        f"stored run again, and checks that its counts and its final value of $f$ are the same."
    )
    commands = " \\\\\n".join(map(typed, ("orch submit experiment.toml", verify)))
    yield f"\\begin{{quote}}\\raggedright\n{commands}\n\\end{{quote}}"


def _rows_alone(database: Database, experiment: Experiment) -> bytes:
    with tempfile.TemporaryDirectory(prefix="orch-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, "results.db")
        with Database(Location.parse(path), create=True) as copy:
            merging.merge(copy, database, {experiment.name: experiment})
        return path.read_bytes()


def _written(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _DIGESTS).read_text()))
    except (OSError, ValueError, TypeError):
        return {}


def _write_all(folder: Path, files: dict[str, str | bytes]) -> None:
    """Only over files that are still as an earlier call left them: the section is there to be edited."""
    contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    earlier = _written(folder)
    # What is no longer true, such as the audit of an earlier formula, must not stay to be input.
    outdated = [name for name in earlier if name not in contents and _OURS.fullmatch(name)]
    edited = [
        name
        for name in (*contents, *outdated)
        if (folder / name).exists()
        and hashlib.sha256((folder / name).read_bytes()).hexdigest() != earlier.get(name)
    ]
    if edited:
        raise InputError(f"{folder} has your own {some_of(edited)}, which would be lost. Give another --out.")
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    try:
        for name in contents:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write the folder {folder}: {error.strerror}.") from error
    for name, content in contents.items():
        write_file(folder / name, content)
    for name in outdated:
        (folder / name).unlink(missing_ok=True)
    write_file(folder / _DIGESTS, json.dumps(digests, indent=1))
