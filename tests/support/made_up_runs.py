"""A runner that plans and stores as the real one does, but takes each outcome from a function."""

from collections.abc import Callable
from dataclasses import dataclass, field

from db import experiments, submissions
from db.database import Database
from db.location import Location
from db.records import PURPOSE, Submission
from orchestrator.cluster.choice import ClusterChoice
from orchestrator.execution.progress import Reporter
from orchestrator.execution.runner import Runner, Status
from orchestrator.planning.plan import make_plan
from tests.support.rows import finish

FAILURE = {"status": "max_iter", "solved": False, "noi": 10_000, "nof": 20_000, "ge": 20_000, "f": 1.0}


def costing(count, **others):
    return {"noi": round(count), "nof": round(count), "ge": round(count), "f": 0.0, "restarts": 0} | others


@dataclass(frozen=True)
class MadeUp(Runner):
    outcome: Callable = None
    asked: list = field(default_factory=list)
    """The jobs, in the order in which they were to be solved."""

    @classmethod
    def on(cls, db, outcome):
        return cls(Location.parse(db), ClusterChoice(1), "orch", Reporter(), outcome=outcome)

    def submit(self, spec, replace=False, purpose=None):
        plan, options = make_plan(spec), {PURPOSE: purpose} if purpose else {}
        submission = Submission(plan.name(), "orch", spec.as_options() | options, spec.sources)
        with Database(self.location, create=True) as database:
            experiment = submissions.store(database, submission, plan, False, replace)
            jobs = [job for _, job in experiments.unfinished_jobs(database, experiment.id)]
            finish(database, experiment, {job: self.outcome(job) for job in jobs})
        self.asked.extend(jobs)
        return Status(experiment.name, len(plan), len(plan), 0)
