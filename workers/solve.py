"""Turning one stored job into its outcome."""

import traceback
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, lru_cache

from db.records import Job, Outcome, Source
from solvers import harness, linesearch, methods
from solvers.fingerprint import fingerprint
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.objective import Objective, Vector
from solvers.problems import PROBLEMS
from solvers.starts import parse_start
from solvers.stopping import Stopping
from workers import sources
from workers.messages import OtherCode
from workers.trace import Trace

_MESSAGE_LENGTH = 20_000


def code_of(method: Method, search: Search | None, problem: str) -> str:
    """Names all the code that a job runs: ours, users' sources, and outside packages."""
    origins = {methods.METHODS.origin(method.name), PROBLEMS.origin(problem)}
    if search:
        origins.add(linesearch.SEARCHES.origin(search.name))
    return " ".join(filter(None, [fingerprint(), *sorted(origins), method.versions]))


class JobSolver:
    """Solves jobs one after another, keeping the set-up that neighbours share."""

    def __init__(self, users_sources: tuple[Source, ...], announce: Callable[[], None]) -> None:
        self._unloaded = users_sources
        self._loaded = ExitStack()
        self._announce = announce
        self._method = cache(methods.resolve_one)
        self._search = cache(linesearch.resolve_one)
        self._start = lru_cache(maxsize=1)(_start)
        self._objective = lru_cache(maxsize=1)(_objective)

    def solve(self, job_id: int, job: Job) -> Outcome | OtherCode:
        try:
            return self._solve(job_id, job)
        except MemoryError as error:
            return Outcome(job_id, "crashed", message=f"Out of memory. {error}".strip())
        except (Exception, SystemExit):
            return Outcome(job_id, "error", message=traceback.format_exc()[-_MESSAGE_LENGTH:])

    def _solve(self, job_id: int, job: Job) -> Outcome | OtherCode:
        if not job.code.startswith(fingerprint()):
            return OtherCode(fingerprint(), job.code)
        # Loaded late, so that a plug-in which cannot load here fails its own jobs only.
        if any(source.digest in job.code for source in self._unloaded):
            self._loaded.enter_context(sources.loaded(self._unloaded))
            self._unloaded = ()
        method = self._method(job.method)
        search = self._search(job.line_search) if job.line_search else None
        if (code := code_of(method, search, job.problem)) != job.code:
            return OtherCode(code, job.code)
        values_only = method.values_only or bool(search and search.values_only)
        objective = self._objective(job.problem, job.dim, values_only)
        x0 = self._start(job.problem, job.dim, job.start)
        harness.prepare(method, search)
        stopping = Stopping(job.gtol, job.max_iter, job.ftol, job.time_limit)

        def once(trace: Trace | None = None) -> Outcome:
            if job.time_limit is not None:
                self._announce()
            o = harness.solve(method, search, objective, x0, stopping, trace)
            counts = (o.noi, o.nof, o.ge, o.cpu, o.wall, o.f, o.gnorm, o.restarts)
            return Outcome(job_id, o.status, o.solved, *counts, o.message, trace.points() if trace else ())

        first = once(Trace() if job.traced else None)
        if job.repeats == 1 or first.status == "time_limit":
            return first
        runs = [first, *(once() for _ in range(job.repeats - 1))]
        return first._replace(cpu=min(run.cpu or 0 for run in runs), wall=min(run.wall or 0 for run in runs))


def _start(problem: str, dim: int, start: str) -> Vector:
    return parse_start(start).vector(PROBLEMS.get(problem), dim)


def _objective(problem: str, dim: int, values_only: bool) -> Objective:
    return PROBLEMS.get(problem).objective(dim, values_only)
