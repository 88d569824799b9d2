"""The whole path of a submit or a resume: plan, store, dispatch."""

import shlex
from contextlib import closing, suppress
from dataclasses import dataclass, field

from db import activity, experiments, submissions
from db.database import Database, check_creatable
from db.errors import Empty, Unavailable
from db.location import Location
from db.records import Experiment, Progress, Submission
from orchestrator.cluster.choice import Cluster, ClusterChoice
from orchestrator.errors import ClusterError
from orchestrator.execution import detaching
from orchestrator.execution.dispatch import dispatch
from orchestrator.execution.progress import Reporter
from orchestrator.planning.plan import Plan, make_plan
from orchestrator.planning.spec import Spec
from orchestrator.wording import counted
from solvers import revisions
from solvers.errors import InputError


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

    def submit(self, spec: Spec, rerun: bool = False) -> Status:
        plan = self._plan(spec)
        with closing(Cluster(self.cluster)) as cluster:
            self._reserve(cluster, plan)
            with Database(self.location, create=True, on_wait=self.reporter.note) as database:
                self._check_cluster(cluster, database)
                submission = Submission(plan.name(), self.command, spec.as_options(), spec.sources)
                experiment = submissions.store(database, submission, plan, rerun)
                self.reporter.note(f"Experiment {experiment.name}, {plan.describe()}.")
                del plan
                return self._finish(database, experiment, cluster)

    def dry_run(self, spec: Spec, rerun: bool = False) -> tuple[Plan, int]:
        """The plan, and how many of its jobs need no solving. Stores nothing."""
        plan = self._plan(spec)
        if not (self.cluster.address or self.cluster.client):
            with closing(Cluster(self.cluster)) as cluster:
                self._reserve(cluster, plan)
        try:
            with Database(self.location) as database:
                return plan, 0 if rerun else submissions.count_finished(database, plan)
        except Empty:
            return plan, 0

    def resume(self, name: str | None) -> Status:
        with Database(self.location, on_wait=self.reporter.note) as database:
            experiment = experiments.find(database, name)
            if experiment.imported:
                raise InputError(f"'{experiment.name}' was imported, so it has no jobs to run.")
            planned_for = experiments.code_left_to_run(database, experiment.id)
            if any(not code.startswith(revisions.base()) for code in planned_for):
                raise InputError(
                    f"'{experiment.name}' was planned with other solver code, whose rows must not mix with "
                    f"this version's. Resume it with that version, or run it anew: {experiment.command}"
                )
            with closing(Cluster(self.cluster)) as cluster:
                self._check_cluster(cluster, database)
                experiments.reopen(database, experiment.id)
                self.reporter.note(f"Experiment {experiment.name}.")
                return self._finish(database, experiment, cluster)

    def _plan(self, spec: Spec) -> Plan:
        if spec.name is not None:
            submissions.check_name(spec.name)
        if self.location.path:
            check_creatable(self.location.path)
        if self.cluster.detach:
            detaching.check_location(self.location)
        plan = make_plan(spec)
        for note in plan.notes:
            self.reporter.note(note)
        return plan

    def _reserve(self, cluster: Cluster, plan: Plan) -> None:
        if note := cluster.reserve(plan.peak_bytes):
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
            self.reporter.note(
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
            resume = shlex.join(["orch", "resume", experiment.name, *self.location.as_flags()])
            self.reporter.note(f"Stopped. Saved rows are kept, and `{resume}` solves the rest.")
            raise
        if not progress.total:
            raise ClusterError(f"The experiment '{experiment.name}' was deleted while it ran.")
        return self._status(experiment.name, progress, self.cluster.detach)

    def _status(self, name: str, progress: Progress, detached: bool = False) -> Status:
        return Status(name, progress.total, progress.done, progress.broken, detached, self.location)

    def _follow(self, database: Database, experiment: Experiment, cluster: Cluster, jobs: int) -> Progress:
        try:
            # The workers end before the database is closed, which then leaves it as one file.
            with closing(cluster), self.reporter.showing():
                dispatch(database, experiment, cluster.client(jobs), self.command, self.reporter)
                progress = experiments.progress(database, experiment.id)
                self.reporter.update(progress)
                return progress
        finally:
            with suppress(Unavailable), database.impatient():
                activity.clear(database, experiment.id)
