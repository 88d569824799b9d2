"""Storing made-up jobs and outcomes, for tests that need rows but no solver."""

from db import experiments, outcomes, query, submissions
from db.records import Job, Outcome, Provenance, Submission, gtol_rule
from solvers.revisions import RELEASED

PROVENANCE = Provenance("host/0", "host", "Some CPU", "Linux", "{}", "0" * 16, "orch submit")


def job(method="fr", problem="power", dim=10, **changes):
    limits, stop = (1e-6, 10_000, None, None), gtol_rule(changes.get("gtol") or 1e-6)
    plain = Job(method, "strong-wolfe", problem, dim, "standard", *limits, 1, False, RELEASED, stop, None)
    return plain._replace(**changes)


def store(database, name, jobs, **options):
    return submissions.store(database, Submission(name, f"orch submit --name {name}"), jobs, **options)


def finish(database, experiment, fields_by_job, provenance=PROVENANCE):
    """Save an outcome for each unfinished job in the mapping; a converged one unless its fields differ."""
    rows = [
        Outcome(job_id, **{"status": "converged", "solved": True, **fields_by_job[pending]})
        for job_id, pending in experiments.unfinished_jobs(database, experiment.id)
        if pending in fields_by_job
    ]
    outcomes.save(database, rows, provenance)
    return rows


def ask(database, text):
    with query.read_only(database, text) as (_, rows):
        return [tuple(row) for row in rows]
