"""The report's sections."""

import json
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from html import escape
from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from db.records import UNFINISHED, Experiment, Source
from orchestrator.analysis.by_method import cost_by_dimension, failures_by_cause, summarize, summary_table
from orchestrator.analysis.caveats import remarks
from orchestrator.analysis.costs import Costs
from orchestrator.analysis.identity import STOPPING, style_numbers
from orchestrator.analysis.plotting import dimension_chart, plot_profile
from orchestrator.analysis.report.runs_json import rows_as_json
from orchestrator.analysis.scoring import MEASURES, Scoring
from orchestrator.analysis.selection import Loaded
from orchestrator.rendering.chart import Chart
from orchestrator.rendering.pictures import picture
from orchestrator.rendering.table import Column, Table
from orchestrator.rendering.typesetting import html_table
from orchestrator.wording import counted

COLUMNS = (*MEASURES, "gnorm", "message")
"""What the report reads of the view."""

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
_SECTIONS = ("Ranking", "Audit", "Profiles", "Dimension", "Failures", "Runs", "Provenance", "Repeat")
_FIGURE_WIDTH = 5.0  # inches: readable when a phone shrinks it
_SUCCESS = {
    "gradient": "it meets its stopping rule",
    "best": "it reaches the best f of any method, to within {:g}",
    "minimum": "it reaches the known minimum, to within {:g}",
}
_CAUSES = {
    "max_iter": "iteration limit",
    "max_evals": "evaluation limit",
    "time_limit": "time limit",
    "line_search_failed": "line search failed",
    "small_change": "f stopped changing",
    "nonfinite": "overflow or NaN",
    "higher_f": "converged to a higher f",
    "unknown": "cause unknown",
}


class Section(NamedTuple):
    """What another part of orch has to show, such as an audit."""

    title: str
    blocks: Sequence[str | Table | Chart]
    """A text is a paragraph."""


def report(loaded: Loaded, scoring: Scoring, audits: Sequence[Section] = ()) -> Iterator[str]:
    """Pieces of the page."""
    rows = loaded.rows
    first = loaded.judged(scoring)
    others = [m for m in MEASURES if m != str(first.scoring.cost) and rows[m].notna().any()]
    judged = [first, *(loaded.judged(replace(scoring, metric=metric, floor=None)) for metric in others)]
    assets = files(__package__)
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n<link rel="icon" href="data:,">\n'
        f"<title>{escape(loaded.name)}: orch report</title>\n"
        f"<style>\n{assets.joinpath('page.css').read_text('utf-8')}</style>\n</head>\n<body>\n"
    )
    yield from _head(loaded, judged, [title for title in _SECTIONS if audits or title != "Audit"])
    for title, anchor, section in (
        ("Ranking", "ranking", _ranking),
        ("Profiles", "profiles", _profiles),
        ("Cost against dimension", "dimension", _dimension),
    ):
        yield f'<h2 id="{anchor}">{title}</h2>\n'
        for number, costs in enumerate(judged):
            yield f'<div data-metric="{number}"{" hidden" * bool(number)}>\n'
            yield from section(costs)
            yield "</div>\n"
        if audits and section is _ranking:
            yield from _audits(audits)
    yield from _failures(first)
    yield assets.joinpath("runs.html").read_text("utf-8")
    yield from _provenance(loaded)
    yield from _repeat(loaded.experiments, loaded.sources)
    yield '</main>\n<script type="application/json" id="data">'
    yield from rows_as_json(rows)
    yield f"</script>\n<script>\n{assets.joinpath('page.js').read_text('utf-8')}</script>\n</body>\n</html>\n"


def _head(loaded: Loaded, judged: list[Costs], sections: list[str]) -> Iterator[str]:
    rows, scoring = loaded.rows, judged[0].scoring
    sizes = [("method", "curve"), ("problem", "problem"), ("instance", "instance")]
    facts = ", ".join(counted(rows[column].nunique(), noun) for noun, column in sizes)
    done = len(rows) - int(rows["status"].isin(UNFINISHED).sum())
    rule = _SUCCESS[scoring.success].format(scoring.success_tol)
    yield f"<header>\n<h1>{escape(loaded.name)}</h1>\n"
    yield f"<p>{facts}. {done:,} of {counted(len(rows), 'job')} finished "
    yield f"by {datetime.now(UTC):%Y-%m-%d %H:%M} UTC. "
    yield f"A run is solved if {rule}."
    yield f" Costs within {100 * scoring.tie:g}% of the best tie with it." * bool(scoring.tie)
    yield "</p>\n</header>\n<nav>\n"
    yield " ".join(f'<a href="#{title.lower()}">{title}</a>' for title in sections)
    yield '\n<label>Cost <select id="metric" autocomplete="off">'
    yield from (f'<option value="{i}">{escape(c.scoring.cost.title)}</option>' for i, c in enumerate(judged))
    yield "</select></label>\n</nav>\n<main>\n"


def _ranking(costs: Costs) -> Iterator[str]:
    if len(costs.runs):
        table = summary_table(summarize(costs), costs)
        yield from html_table(
            replace(table, notes=[note for note in table.notes if note not in costs.caveats])
        )
    else:
        yield _hint("There are no results to rank yet.")
    yield from _notes(costs.caveats + costs.notes)


def _audits(audits: Sequence[Section]) -> Iterator[str]:
    yield '<h2 id="audit">Audit</h2>\n'
    for title, blocks in audits:
        yield f"<h3>{escape(title)}</h3>\n"
        for block in blocks:
            if isinstance(block, Table):
                yield from html_table(block)
            elif isinstance(block, Chart):
                yield f'<div class="figures">\n{_figure(block, "")}</div>\n'
            else:
                yield f"<p>{escape(block)}</p>\n"


def _profiles(costs: Costs) -> Iterator[str]:
    if costs.table.empty:
        yield _hint("No instance has a result from every method yet.")
        return
    performance, data = plot_profile(costs)[0], plot_profile(costs, "data")[0]
    yield from _notes(performance.notes)
    yield '<div class="figures">\n'
    yield _figure(
        performance, "Performance profile: the share solved within τ times the least cost of any method."
    )
    yield _figure(data, "Data profile: the share solved within a budget.")
    yield "</div>\n"


def _dimension(costs: Costs) -> Iterator[str]:
    means = cost_by_dimension(costs)
    if means["dim"].nunique() < 2:
        yield _hint("This needs problems that every method solved at two dimensions or more.")
        return
    chart = dimension_chart(
        means.assign(method=means["method"].map(costs.names)),
        costs.scoring.cost.label,
        style_numbers(costs.runs),
    )
    chart = replace(chart, remarks=remarks(costs.runs))
    caption = "Over the problems that every method solved at every dimension shown."
    yield f'<div class="figures">\n{_figure(chart, caption)}</div>\n'


def _failures(costs: Costs) -> Iterator[str]:
    yield '<h2 id="failures">Failures by cause</h2>\n'
    counts = failures_by_cause(costs)
    if counts.empty:
        yield _hint("No finished run has failed.")
        return
    titles = ["method", "failed", *(_CAUSES.get(cause, cause) for cause in counts.columns)]
    rows = ([costs.names[method], sum(row), *(n or "" for n in row)] for method, *row in counts.itertuples())
    yield from html_table(Table.of(titles, rows))


def _provenance(loaded: Loaded) -> Iterator[str]:
    yield '<h2 id="provenance">Provenance</h2>\n'
    for experiment in loaded.experiments:
        if experiment.imported:
            yield _hint(f"The rows of {experiment.name} were imported; orch did not compute them.")
    jobs = loaded.rows["provenance_id"].value_counts()
    used = loaded.provenance.assign(jobs=loaded.provenance["id"].map(jobs)).dropna(subset="jobs")
    keys = ["host", "cpu_model", "platform", "fingerprint", "versions"]
    if len(used):
        titles = ("host", "processor", "platform", "code", "versions", "jobs")
        totals = used.groupby(keys)["jobs"].sum().reset_index().itertuples(index=False)
        rows = ([*facts, _versions(versions), f"{count:.0f}"] for *facts, versions, count in totals)
        yield from html_table(Table.of(titles, rows, words=len(keys)))
    yield from _settings(loaded.rows)


def _settings(rows: pd.DataFrame) -> Iterator[str]:
    keys = ["shown", "line_search", *(key for key in STOPPING if key != "gtol")]
    settings = rows.loc[rows["imported"] == 0, keys].drop_duplicates().dropna(axis=1, how="all")
    if len(settings):
        titles = {"shown": "method", "line_search": "line search", "stop": "stopping rule"}
        columns = [Column(titles.get(key, key), numeric=key not in titles) for key in settings.columns]
        cells = (["" if pd.isna(v) else str(v) for v in row] for row in settings.itertuples(index=False))
        yield from html_table(Table(columns, cells))


def _versions(stored: str) -> str:
    try:
        return ", ".join(f"{name} {version}" for name, version in json.loads(stored).items())
    except (ValueError, AttributeError):
        return stored


def _repeat(experiments: list[Experiment], sources: Mapping[str, Sequence[Source]]) -> Iterator[str]:
    yield '<h2 id="repeat">To repeat</h2>\n'
    for experiment in experiments:
        yield f"<pre><code>{escape(experiment.command)}</code></pre>\n"
        texts = [(one.name, one.text) for one in sources[experiment.name] if one.kind != "image"]
        if experiment.spec:
            texts.insert(0, ("Stored options", json.dumps(experiment.spec, indent=2, ensure_ascii=False)))
        for name, text in texts:
            yield f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>\n"
    if not all(experiment.imported for experiment in experiments):
        yield _hint(
            "On the same database this solves only what is missing; add --rerun to solve it all again."
        )


def _figure(chart: Chart, caption: str) -> str:
    svg = picture(replace(chart, width=_FIGURE_WIDTH), "svg").decode()
    svg = re.sub(r"<metadata>.*?</metadata>", "", svg[svg.index("<svg") :], count=1, flags=re.DOTALL)
    # Matplotlib gives every picture the same ids, and a reference into a hidden one draws nothing.
    own = rf"\g<1>s{uuid.uuid4().hex[:8]}-"
    svg = re.sub(r"<[^>]+>", lambda tag: re.sub(r'( id="|href="#|url\(#)', own, tag[0]), svg)
    return f"<figure>{svg}<figcaption>{escape(caption)}</figcaption></figure>\n"


def _notes(notes: Iterable[str]) -> Iterator[str]:
    return (f'<p class="note">{escape(note)}</p>\n' for note in notes)


def _hint(text: str) -> str:
    return f'<p class="hint">{escape(text)}</p>\n'
