"""The results, the comparisons, the audits and the images. Every figure in a sentence comes from the rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from db.records import Job
from orchestrator.analysis import by_method, by_problem, head_to_head
from orchestrator.analysis.costs import SHORT_TIME, Costs
from orchestrator.analysis.head_to_head import LEVEL, Comparison
from orchestrator.analysis.plotting import plot_profile
from orchestrator.analysis.scoring import MEASURES
from orchestrator.analysis.selection import MEASURED
from orchestrator.rendering.escaping import latex
from orchestrator.rendering.pictures import picture
from orchestrator.rendering.table import Table
from orchestrator.studies.audit import Audit
from orchestrator.studies.paper.manuscript import WIDTH, Manuscript
from orchestrator.wording import CONVEX, counted, listed


def cost_of(costs: Costs) -> str:
    terms = (
        f"{weight:g}\\," * (weight != 1) + f"\\mathrm{{{name.upper()}}}"
        for name, weight in costs.scoring.cost.terms
    )
    return f"${' + '.join(terms)}$"


def results(paper: Manuscript) -> Iterator[str]:
    costs, own = paper.costs, paper.name(paper.own)
    summary = by_method.summarize(costs)
    frame, total = summary.table, len(costs.table)
    solved = np.isfinite(costs.table).sum()
    rivals = [f"{paper.name(curve)} {solved[curve]:,}" for curve in paper.curves[1:]]
    sentences = [
        f"Table~\\ref{{tab:summary}} sums up the runs, and Table~\\ref{{tab:runs}} gives each of them. "
        f"Unless we say otherwise, the cost of a run is {cost_of(costs)}.",
        f"Of the {counted(total, 'instance')}, {own} solves {solved[paper.own]:,}, {listed(rivals)}.",
        f"{own} has the least cost, alone or tied, on {frame['wins'][paper.own]:,.0f}.",
    ]
    hopeless = np.flatnonzero(np.isinf(costs.table.to_numpy()).all(axis=1))
    if unsolved := len(hopeless):
        runs = costs.runs[costs.runs["instance"].isin(costs.table.index[hopeless])]
        unbounded = runs.loc[runs["status"] == "unbounded", "instance"].nunique()
        found = f"; on {unbounded:,} of these, $f$ was found to be unbounded below" * bool(unbounded)
        sentences.append(f"On {unsolved:,}, every method fails{found}.")
    if worse := int(frame["worse"][paper.own]):
        sentences.append(
            f"On {counted(worse, 'instance')}, {own} ends at a higher value of $f$ than another method."
        )
    if costs.scoring.success != "gradient":
        target = {"best": "the least value that any method found", "minimum": "the known minimum"}
        sentences.append(
            f"Here a run counts as solved if $f$ comes within a relative {costs.scoring.success_tol:g} of "
            f"{target[costs.scoring.success]}, however it stopped."
        )
    yield "\\subsection{Results}"
    yield " ".join(sentences + list(map(latex, costs.left_out + costs.not_compared)))
    yield paper.table("summary", "The results by method.", by_method.summary_table(summary, costs))
    yield from _profiles(paper)


def _profiles(paper: Manuscript) -> Iterator[str]:
    judged = {
        name: paper.loaded.judged(replace(paper.costs.scoring, metric=name, floor=None)) for name in MEASURES
    }
    charts = [plot_profile(costs, title=costs.scoring.cost.heading)[0] for costs in judged.values()]
    chart = replace(
        charts[0],
        panels=[replace(p, y=replace(p.y, label="Share solved")) for c in charts for p in c.panels],
        width=WIDTH,
    )
    leaders = []
    for name, costs in judged.items():
        wins = by_method.summarize(costs).table["wins"]
        best = paper.names(wins.index[wins == wins.max()])
        leaders.append(f"{best} in {MEASURES[name]} ({wins.max():,.0f})")
    times = paper.costs.runs.loc[paper.costs.runs["success"], "cpu"]
    sentences = [
        f"Figure~\\ref{{fig:profiles}} shows the performance profiles of "
        f"{paper.bibliography.cite('Dolan and Moré (2002)')}: for each method, the share of instances "
        f"that it solves within a factor $\\tau$ of the best method.",
        f"Most often the best, ties included, is {listed(leaders)}.",
    ]
    if short := int((times < SHORT_TIME).sum()):
        sentences.append(
            f"Of the {len(times):,} successful runs, {short:,} take under a millisecond, so their times "
            f"are rough."
        )
    if paper.loaded.provenance["cpu_model"].nunique() > 1:
        sentences.append("The times come from several processors.")
    if paper.loaded.provenance["fingerprint"].nunique() > 1:
        sentences.append("The times come from several versions of cg-orch, which may differ in speed.")
    yield " ".join([*sentences, *map(latex, chart.notes)])
    yield paper.figure("profiles", f"Performance profiles on {paper.costs.extent}.", picture(chart, "pdf"))


def holm(values: Sequence[float]) -> list[float]:
    """Holm's (1979) adjusted p-values."""
    order, adjusted = np.argsort(values), np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(np.asarray(values)[order] * np.arange(len(values), 0, -1))
    return [min(1.0, float(value)) for value in adjusted]


def comparisons(paper: Manuscript) -> Iterator[str]:
    own = paper.name(paper.own)
    found = [
        head_to_head.compare(paper.loaded.rows, paper.own, rival, paper.costs.scoring)
        for rival in paper.curves[1:]
    ]
    cost_p = holm([1.0 if one.cost_p is None else one.cost_p for one in found])
    solved_p = holm([one.solved_p for one in found])
    # For each rival with a significant test: the winner, if there is a clear one.
    cheaper = {one.b: one.cheaper for one, p in zip(found, cost_p, strict=True) if p < LEVEL}
    reliable = {one.b: one.more_reliable for one, p in zip(found, solved_p, strict=True) if p < LEVEL}
    claims = {
        "costs significantly less than": [b for b in cheaper if cheaper[b] == paper.own],
        "costs significantly more than": [b for b in cheaper if cheaper[b] == b],
        "solves significantly more instances than": [b for b in reliable if reliable[b] == paper.own],
        "solves significantly fewer instances than": [b for b in reliable if reliable[b] == b],
    }
    sentences = [f"{own} {claim} {paper.names(rivals)}." for claim, rivals in claims.items() if rivals]
    sentences += [
        f"Against {paper.name(one.b)}, the rank test finds a difference in cost ({own} wins {one.wins:,} and "
        f"loses {one.losses:,}), which the interval of the ratio does not confirm."
        for one in found
        if one.b in cheaper and not one.cheaper
    ]
    if tested := [one.b for one in found if one.interval and not (one.b in cheaper or reliable.get(one.b))]:
        sentences.append(f"Against {paper.names(tested)}, the results show no significant difference.")
    if untested := [one.b for one in found if not one.interval]:
        sentences.append(
            f"Against {paper.names(untested)}, too few functions are solved by both to test the costs."
        )
    yield "\\subsection{Pairwise comparisons}"
    yield (
        f"Table~\\ref{{tab:comparisons}} sets {own} against each rival. The ratio is the geometric mean of "
        f"its cost over the rival's, on the instances that both solve, with a 95\\% bootstrap interval over "
        f"functions. Costs are compared by Wilcoxon's signed-rank test and the numbers solved by the sign "
        f"test, both two-sided and with one observation a function."
        + " The $p$-values are adjusted for the number of rivals by Holm's method."
        * (len(found) > 1)
    )
    yield f"At the level {LEVEL:g}: {' '.join(sentences)}"
    titles = ("solved", "p (solved)", "wins", "ties", "losses", "both solve", "ratio", "interval", "p (cost)")
    rows = [_compared(paper, *one) for one in zip(found, solved_p, cost_p, strict=True)]
    few = f"-: both must solve {head_to_head.FEWEST_FUNCTIONS} functions for an interval or a test."
    table = Table.of(["rival", *titles], rows, *[few] * bool(untested))
    yield paper.table("comparisons", f"{paper.costs.names[paper.own]} against each rival.", table)


def _compared(paper: Manuscript, found: Comparison, solved_p: float, cost_p: float) -> list[str]:
    def p(value: float) -> str:
        return "< 0.0001" if value < 1e-4 else f"{value:.2g}"

    return [
        paper.costs.names[found.b],
        "{:,} : {:,}".format(*found.solved),
        p(solved_p),
        *(f"{count:,}" for count in (found.wins, found.ties, found.losses, found.both_solved)),
        "-" if found.ratio is None else f"{found.ratio:.3f}",
        *(["{:.3f} to {:.3f}".format(*found.interval), p(cost_p)] if found.interval else ["-", "-"]),
    ]


def audits(paper: Manuscript, found: Sequence[Audit]) -> Iterator[str]:
    yield "\\subsection{What the comparison depends on}"
    for number, audit in enumerate(found, start=1):
        key = f"audit-{number}"
        yield (
            f"Table~\\ref{{tab:{key}}} and Figure~\\ref{{fig:{key}}} repeat the comparison with one thing "
            f"changed at a time. Related functions count as one family, so the ratios differ somewhat from "
            f"those above. " + latex(" ".join(audit.sentences or [audit.sentence]))
        )
        # The protocol has said already what else differed.
        yield latex(
            " ".join(note for note in audit.notes if note not in paper.costs.caveats + paper.costs.notes)
        )
        yield paper.table(key, f"{audit.title}.", audit.table())
        chart = replace(audit.chart(), width=WIDTH)
        yield paper.figure(
            key, latex(" ".join([f"{audit.title}.", audit.key, *chart.notes])), picture(chart, "pdf")
        )


def images(paper: Manuscript, jobs: Sequence[Job]) -> Iterator[str]:
    from orchestrator.applications.images.gallery import gallery
    from orchestrator.applications.images.stored import cases_of

    rows = paper.costs.runs
    names = {
        method: paper.costs.names[curve] for curve, method in zip(rows["curve"], rows["method"], strict=True)
    }
    shown = set(zip(rows["method"], rows["problem"], strict=True))
    cases = cases_of([job for job in jobs if (job.method, job.problem) in shown], paper.sources, names)
    if not cases:
        return
    measured = replace(paper.costs, runs=rows[rows[f"{MEASURED}psnr"].notna()])
    table = by_problem.problem_table(measured, [f"noi/cpu/{MEASURED}psnr"], titles=True)
    yield "\\subsection{Image restoration}"
    yield (
        f"We remove salt-and-pepper noise in the two phases of "
        f"{paper.bibliography.cite('Chan, Ho and Nikolova (2005)')}. An adaptive median filter finds the set "
        f"$N$ of spoilt pixels. From its output, the methods then minimise "
        "$2 \\sum \\sqrt{(v_p - v_q)^2 + 100}$ over the pixels of $N$, where $v$ is the image and the sum "
        "runs over the neighbours $p, q$ of which at least one is in $N$. Table~\\ref{tab:images} gives the "
        f"peak signal-to-noise ratio (PSNR) in dB, and Figure~\\ref{{fig:images}} some of the images. "
        f"{CONVEX}"
    )
    yield paper.table("images", "Image restoration: iterations, CPU time and PSNR.", table)
    yield paper.figure("images", "Clean, noisy and restored images, with their PSNR.", gallery(cases, "pdf"))


def every_run(paper: Manuscript) -> Iterator[str]:
    table = by_problem.problem_table(
        paper.costs, ["noi/nof/ge/cpu" if len(paper.curves) < 6 else "noi/nof/cpu"], titles=True
    )
    yield paper.table("runs", "Every run.", table)
