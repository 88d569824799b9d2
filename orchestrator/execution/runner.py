"""The whole path of a submit or a resume: plan, store, dispatch."""

import dataclasses
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, field
from typing import Any

from db import activity, experiments, submissions
from db.database import Database, check_creatable
from db.errors import Empty, Unavailable
from db.location import Location
from db.records import PURPOSE, Experiment, Job, Progress, Submission
from orchestrator import suggestions
from orchestrator.cluster.choice import Cluster, ClusterChoice
from orchestrator.errors import ClusterError
from orchestrator.execution import detaching, renewal
from orchestrator.execution.dispatch import dispatch
from orchestrator.execution.progress import Reporter
from orchestrator.execution.vetting import check_gradients
from orchestrator.planning.plan import Plan, make_plan
from orchestrator.planning.spec import Spec
from orchestrator.wording import counted
from solvers.errors import InputError

_USUAL_VECTORS = 8


@dataclass(frozen=True)
class Status:
    """How an experiment stands, in numbers of jobs."""

    name: str
    jobs: int
    done: int
    broken: int
    """Ended in `error` or `crashed`."""

    detached: bool = False
    """The scheduler holds the jobs that are not done."""

    _location: Location | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True)
class Runner:
    location: Location
    cluster: ClusterChoice
    command: str
    reporter: Reporter

    _shared: Cluster | None = None

    @contextmanager
    def session(self) -> Iterator["Runner"]:
        """A runner whose submits all use one cluster."""
        with closing(Cluster(self.cluster)) as cluster:
            yield dataclasses.replace(self, _shared=cluster)

    def submit(
        self,
        spec: Spec,
        rerun: bool = False,
        replace: bool = False,
        purpose: Mapping[str, Any] | None = None,
    ) -> Status:
        """A `purpose` is stored with an experiment that is one part of a larger study."""
        plan = self._plan(spec, replace)
        with self._cluster() as cluster:
            self._reserve(cluster, plan.peak_bytes)
            found = {"warnings": self._vet(plan), "minima": plan.minima, PURPOSE: purpose}
            options = plan.spec.as_options() | {key: value for key, value in found.items() if value}
            submission = Submission(plan.name(), self.command, options, spec.sources)
            with Database(self.location, create=True, on_wait=self.reporter.note) as database:
                self._check_cluster(cluster, database)
                earlier = experiments.called(database, submission.name)
                renewed = renewal.for_submit(database, earlier, plan, replace)
                experiment = submissions.store(database, submission, plan, rerun, replace, renewed.codes)
                self.reporter.routine(f"Experiment {experiment.name}, {plan.describe()}.")
                self._say(*renewed.notes)
                del plan
                return self._finish(database, experiment, cluster)

    def solve(self, submission: Submission, jobs: Sequence[Job]) -> Status:
        """Store and run jobs that need no planning."""
        with self._cluster() as cluster, Database(self.location, create=True) as database:
            self._reserve(cluster, 8 * _USUAL_VECTORS * max(job.dim for job in jobs))
            return self._finish(database, submissions.store(database, submission, jobs), cluster)

    def dry_run(self, spec: Spec, rerun: bool = False) -> tuple[Plan, int]:
        """The plan, and how many of its jobs need no solving. Stores nothing."""
        plan = self._plan(spec)
        if not (self.cluster.address or self.cluster.client):
            with self._cluster() as cluster:
                self._reserve(cluster, plan.peak_bytes)
        try:
            with Database(self.location) as database:
                return plan, 0 if rerun else submissions.count_finished(database, plan)
        except Empty:
            return plan, 0

    def resume(self, name: str | None) -> Status:
        with Database(self.location, on_wait=self.reporter.note) as database:
            experiment = experiments.find(database, name)
            renewed = renewal.for_resume(database, experiment)
            with self._cluster() as cluster:
                self._check_cluster(cluster, database)
                submissions.renew(database, experiment.id, renewed.codes)
                experiments.reopen(database, experiment.id)
                self._say(f"Experiment {experiment.name}.", *renewed.notes)
                return self._finish(database, experiment, cluster)

    def _cluster(self) -> AbstractContextManager[Cluster]:
        return nullcontext(self._shared) if self._shared else closing(Cluster(self.cluster))

    def _say(self, *notes: str) -> None:
        for note in notes:
            self.reporter.note(note)

    def _vet(self, plan: Plan) -> list[str]:
        """Warnings of wrong gradients, which are stored so that every ranking repeats them."""
        warnings = []
        for problem, fault in check_gradients(plan.plugin_problems, plan.spec.sources):
            if fault is None:
                self._say(
                    f"The gradient check gave up at {problem}. `orch check` runs it with no time limit."
                )
            elif fault:
                warnings.append(f"Do not trust a ranking on {problem}: {fault}")
        self._say(*warnings)
        return warnings

    def _plan(self, spec: Spec, replace: bool = False) -> Plan:
        if replace and spec.name is None:
            raise InputError("--replace plans an experiment anew: say which with --name.")
        if spec.name is not None:
            submissions.check_name(spec.name)
        if self.location.path:
            check_creatable(self.location.path)
        if self.cluster.detach:
            detaching.check_location(self.location)
        plan = make_plan(spec)
        for note in plan.notes:
            self.reporter.routine(note)
        return plan

    def _reserve(self, cluster: Cluster, job_bytes: int) -> None:
        if note := cluster.reserve(job_bytes):
            self.reporter.note(note)

    def _check_cluster(self, cluster: Cluster, database: Database) -> None:
        if cluster.exposed and self.location.has_password:
            self.reporter.note(
                "The database's password goes to the workers unencrypted. "
                "Use --tls, or set PGPASSWORD on each machine instead."
            )
        if self.cluster.detach:
            detaching.check_workers(cluster.client(), database, self.reporter)

    def _finish(self, database: Database, experiment: Experiment, cluster: Cluster) -> Status:
        progress = experiments.progress(database, experiment.id)
        if progress.done:
            self.reporter.routine(
                f"{counted(progress.done, 'result')} already stored, {progress.left:,} to solve."
            )
        if not progress.left:
            return self._status(experiment.name, progress)
        try:
            activity.clear(database, experiment.id)
            activity.beat(database, experiment.id, activity.SUBMITTER)
            if self.cluster.detach:
                detaching.hand_over(database, experiment, cluster.client(), self.command)
            else:
                progress = self._follow(database, experiment, cluster, progress.left)
        except BaseException:
            resume = suggestions.command("resume", experiment.name, db=self.location)
            again = "the same command" if experiment.purpose else f"`{resume}`"
            if experiment.spec:  # one without options is scratch
                self._say(f"Stopped. Saved rows are kept, and {again} solves the rest.")
            raise
        if not progress.total:
            raise ClusterError(f"The experiment '{experiment.name}' was deleted while it ran.")
        return self._status(experiment.name, progress, self.cluster.detach)

    def _status(self, name: str, progress: Progress, detached: bool = False) -> Status:
        return Status(name, progress.total, progress.done, progress.broken, detached, self.location)

    def _follow(self, database: Database, experiment: Experiment, cluster: Cluster, jobs: int) -> Progress:
        try:
            # The workers end before the database is closed, which then leaves it as one file.
            with nullcontext() if self._shared else closing(cluster), self.reporter.showing():
                client = cluster.client(sys.maxsize if self._shared else jobs)
                dispatch(database, experiment, client, self.command, self.reporter)
                progress = experiments.progress(database, experiment.id)
                self.reporter.update(progress)
                return progress
        finally:
            with suppress(Unavailable), database.impatient():
                activity.clear(database, experiment.id)
