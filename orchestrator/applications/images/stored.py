"""The figure of a stored experiment's images. Rows hold no images, so a few jobs are solved again, here."""

from collections.abc import Mapping, Sequence

from db.records import Job, Source
from orchestrator.applications.images.gallery import Case
from solvers import harness, linesearch, methods
from solvers.problems import PROBLEMS
from solvers.problems.images import PreparedImage
from solvers.problems.starts import parse_start
from solvers.problems.with_data import DataProblem
from workers.solve import stopping_of
from workers.sources import LOADING, loaded

_MOST_ROWS = 4


def cases_of(jobs: Sequence[Job], sources: Sequence[Source], names: Mapping[str, str]) -> list[Case]:
    """A row for each of the first images, at rising levels of noise. `names` are the methods' to show."""
    images = {source.name for source in sources if source.kind == "image"}
    levels: dict[str, dict[str, dict[str, Job]]] = {}
    for job in jobs:
        image = job.problem.partition("(")[0]
        if image in images or image.startswith("images/"):
            levels.setdefault(image, {}).setdefault(job.problem, {}).setdefault(job.method, job)
    # Each image in turn, and each time at the next level that it has.
    turns = [list(by_level.values()) for by_level in levels.values()] * _MOST_ROWS
    chosen = {
        id(row): row for turn, rows in enumerate(turns[:_MOST_ROWS]) for row in [rows[turn % len(rows)]]
    }
    if not chosen:
        return []
    with LOADING, loaded(sources):
        return [_case(list(row.values()), names) for row in chosen.values()]


def _case(jobs: list[Job], names: Mapping[str, str]) -> Case:
    problem = PROBLEMS.get(jobs[0].problem)
    assert isinstance(problem, DataProblem)
    image = problem.prepared()
    assert isinstance(image, PreparedImage)
    restored = {}
    for job in jobs:
        search = linesearch.resolve_one(job.line_search) if job.line_search else None
        x0 = parse_start(job.start).vector(problem, job.dim)
        end = harness.solve(
            methods.resolve_one(job.method), search, problem.objective(job.dim), x0, stopping_of(job)
        )
        restored[names.get(job.method, job.method)] = image.restoration.image(end.x)
    name = problem.title.partition(" (")[0]
    return Case(f"{name}, {problem.values['noise']:.0%}", image.clean, image.noisy, restored)
