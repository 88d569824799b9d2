"""Turning one stored job into its outcome."""

import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import cache, lru_cache
from math import inf
from operator import attrgetter
from typing import Any

from db.records import Job, Outcome, Source
from solvers import harness, linesearch, methods, revisions
from solvers.engine.stopping import Stopping
from solvers.linesearch import Search
from solvers.methods import Method
from solvers.objective import Objective, Vector
from solvers.problems import PROBLEMS
from solvers.problems.starts import parse_start
from solvers.problems.with_data import DataProblem
from workers import sources
from workers.gradients import fault_in_gradient
from workers.messages import Allowance, GradientCheck, OtherCode
from workers.trace import Trace

_MESSAGE_LENGTH = 20_000
_WARM_UP_STEPS = 30
_WARM_UP_SECONDS = 0.01

# With a time limit, users' code is stopped by force once it is this many seconds over. Ours never hangs.
LOADING_GRACE = 120.0
SET_UP_GRACE = 20.0
SOLVING_GRACE = 3.0


def code_of(method: Method, search: Search | None, problem: str) -> str:
    """Names all the code that a job runs: ours, users' sources, and outside packages."""
    origins = {methods.METHODS.origin(method.name), PROBLEMS.origin(problem)}
    if search:
        origins.add(linesearch.SEARCHES.origin(search.name))
    packages = (*method.entry.packages, *PROBLEMS.get(problem).packages)
    return revisions.code_of(method.label, search.label if search else None, problem, origins, packages)


class JobSolver:
    """Solves jobs one after another, keeping the set-up that neighbours share."""

    def __init__(self, users_sources: tuple[Source, ...], announce: Callable[[Allowance], None]) -> None:
        self._unloaded = users_sources
        self._plugins = {source.digest for source in users_sources if source.kind == "plugin"}
        self._loaded = ExitStack()
        self._announce = announce
        self._method = cache(methods.resolve_one)
        self._search = cache(linesearch.resolve_one)
        self._start = lru_cache(maxsize=1)(_start)
        self._objective = lru_cache(maxsize=1)(_objective)
        self._warm_for: tuple[str, int] | None = None
        self._used: set[tuple[Method, Search | None]] = set()

    def solve(self, job_id: int, job: Job) -> Outcome | OtherCode:
        try:
            return self._solve(job_id, job)
        except MemoryError as error:
            return Outcome(job_id, "crashed", message=f"Out of memory. {error}".strip())
        except (Exception, SystemExit):
            return Outcome(job_id, "error", message=traceback.format_exc()[-_MESSAGE_LENGTH:])

    def check(self, asked: GradientCheck) -> GradientCheck:
        self._load_sources()
        return asked._replace(fault=fault_in_gradient(asked.problem, asked.dim))

    def _load_sources(self) -> None:
        self._loaded.enter_context(sources.loaded(self._unloaded))
        self._unloaded = ()

    def _solve(self, job_id: int, job: Job) -> Outcome | OtherCode:
        if not job.code.startswith(revisions.base()):
            return OtherCode(revisions.base(), job.code)
        # Loaded late, so that a plug-in which cannot load here fails its own jobs only.
        if any(source.digest in job.code for source in self._unloaded):
            with self._watched(job, LOADING_GRACE, "loading the plug-in"):
                self._load_sources()
        method = self._method(job.method)
        search = self._search(job.line_search) if job.line_search else None
        if (code := code_of(method, search, job.problem)) != job.code:
            return OtherCode(code, job.code)
        values_only = method.values_only or bool(search and search.values_only)
        is_users = PROBLEMS.origin(job.problem) in self._plugins
        with self._watched(job, SET_UP_GRACE, "the function's first call") if is_users else nullcontext():
            objective = self._objective(job.problem, job.dim, values_only)
            x0 = self._start(job.problem, job.dim, job.start)
        harness.prepare(method, search)
        stopping = stopping_of(job)

        def once(trace: Trace | None = None) -> harness.Outcome:
            self._allow(job, SOLVING_GRACE, "the solve")
            return harness.solve(method, search, objective, x0, stopping, trace)

        # A first solve meets cold caches and fresh pages, which would count against whichever method it is.
        # A user's function may be costly, and is slow enough to hide that.
        if not is_users and (self._warm_for != (job.problem, job.dim) or (method, search) not in self._used):
            self._allow(job, SOLVING_GRACE, "the solve")
            brief = replace(stopping, max_iter=min(job.max_iter, _WARM_UP_STEPS), time_limit=_WARM_UP_SECONDS)
            harness.solve(method, search, objective, x0, brief)
            self._warm_for = (job.problem, job.dim)
            self._used.add((method, search))
        trace = Trace() if job.traced else None
        first = _row(job_id, job, once(trace), trace)
        # A traced row also serves jobs without a trace, so the tracing must not be in its times.
        again = job.repeats - 1 or int(job.traced and not is_users)
        if not again or first.status == "time_limit":
            return first
        times = attrgetter("cpu", "wall")  # a whole outcome would keep its vectors alive
        cpu, wall = zip(times(first), *(times(once()) for _ in range(again)), strict=True)
        return first._replace(cpu=min(cpu), wall=min(wall))

    def _allow(self, job: Job, grace: float, doing: str) -> None:
        if job.time_limit is not None:
            self._announce(Allowance(1.5 * job.time_limit + grace, doing))

    @contextmanager
    def _watched(self, job: Job, grace: float, doing: str) -> Iterator[None]:
        self._allow(job, grace, doing)
        yield
        self._allow(job, inf, "")


def _row(job_id: int, job: Job, o: harness.Outcome, trace: Trace | None) -> Outcome:
    counts = (o.noi, o.nof, o.ge, o.cpu, o.wall, o.f, o.gnorm, o.restarts)
    problem = PROBLEMS.get(job.problem)
    measures = tuple(problem.measures(o.x).items()) if isinstance(problem, DataProblem) else ()
    return Outcome(job_id, o.status, o.solved, *counts, o.message, trace.points() if trace else (), measures)


def stopping_of(job: Job) -> Stopping:
    return _stopping(job.gtol, job.stop, job.max_iter, job.ftol, job.time_limit, job.max_evals)


@cache
def _stopping(gtol: float | None, stop: str, *limits: Any) -> Stopping:
    if gtol is not None:
        return Stopping(gtol, *limits)
    return stopping_by(stop, Stopping(Stopping.gtol, *limits))


def stopping_by(rule: str, limits: Stopping) -> Stopping:
    from solvers.formula import read_stop_rule

    read = read_stop_rule(rule)
    return replace(limits, gtol=read) if isinstance(read, float) else replace(limits, rule=read)


def _start(problem: str, dim: int, start: str) -> Vector:
    return parse_start(start).vector(PROBLEMS.get(problem), dim)


def _objective(problem: str, dim: int, values_only: bool) -> Objective:
    return PROBLEMS.get(problem).objective(dim, values_only)
