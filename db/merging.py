"""Copying experiments from another database, whole. Stored formulas and plug-ins are only copied as text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, Select, delete, insert, select, update

from db import schema
from db.database import Database, lock_planning
from db.engine import insert_for
from db.errors import Refused
from db.experiments import named, over_jobs, sources_of
from db.imports import imported_key
from db.records import BROKEN, Experiment, Job, Submission
from db.schema import experiment_jobs, experiments, jobs, outcomes
from db.snapshot import portable
from db.submissions import check_name, chunks, job_ids_of, job_key, write_header

_COUNTS = ("status", "noi", "nof", "ge", "f")
_ONE_RUN = (*_COUNTS, "cpu", "wall", "provenance_id")
"""Two outcomes of a job that agree in these are copies of one run."""

_RUN = (jobs, *outcomes.c[_ONE_RUN])
Run = Row[Any]


class NamesTaken(Refused):
    def __init__(self, names: list[str]) -> None:
        super().__init__(f"These names are taken by other jobs: {', '.join(names)}.")
        self.names = names


@dataclass
class Merged:
    name: str
    is_new: bool
    jobs: int = 0
    copied: int = 0
    """Outcomes that this database did not have."""

    disagreeing: int = 0
    """Jobs that both databases have solved, with other counts or another f."""


def merge(database: Database, other: Database, chosen: Mapping[str, Experiment]) -> list[Merged]:
    """Copy all of the `chosen` experiments of `other`, each under its key as a name, or none of them."""
    headers = {
        name: Submission(name, one.command, _renamed(one, name), sources_of(other, one.id))
        for name, one in chosen.items()
    }

    def copy_all(target: Connection) -> list[Merged]:
        lock_planning(target)
        with other.engine.connect() as source:
            done = {name: _copy(source, target, one, headers[name]) for name, one in chosen.items()}
        if taken := [name for name, merged in done.items() if merged is None]:
            raise NamesTaken(taken)
        return [merged for merged in done.values() if merged]

    return database.run(copy_all, writes=True)


def _renamed(experiment: Experiment, name: str) -> dict[str, Any]:
    return experiment.spec if name == experiment.name else experiment.spec | {"name": name}


def _copy(source: Connection, target: Connection, original: Experiment, header: Submission) -> Merged | None:
    """None if the name is taken. One of the same name is the same experiment if either has all the jobs."""
    check_name(header.name)
    theirs = source.execute(_runs_of(original.id)).all()
    earlier = named(target, header.name)
    merged = Merged(header.name, is_new=earlier is None, jobs=len(theirs))
    if earlier and (earlier.imported or original.imported):
        ours = target.execute(_runs_of(earlier.id)).all()
        fields = (*Job._fields, *_ONE_RUN)
        return merged if [_of(run, fields) for run in ours] == [_of(run, fields) for run in theirs] else None
    held = job_ids_of(target, earlier.id) if earlier else {}
    keys = [] if original.imported else [job_key(_job(run)) for run in theirs]
    has_all = earlier is not None and held.keys() >= set(keys)
    if not has_all and not held.keys() <= set(keys):
        return None
    experiment_id = (
        earlier.id if earlier and has_all else write_header(target, header, earlier, original.imported)
    )
    if original.imported:
        keys = [imported_key(experiment_id, ordinal) for ordinal in range(len(theirs))]
    if not earlier:
        times = {"created_at": original.created_at, "cancelled_at": original.cancelled_at}
        target.execute(update(experiments).where(experiments.c.id == experiment_id).values(portable(times)))
    ids = [
        job_id
        for chunk in chunks(zip(keys, theirs, strict=True))
        for job_id in _copy_runs(source, target, dict(chunk), held, merged)
    ]
    if ids and not has_all:
        members = [{"ordinal": ordinal, "job_id": job_id} for ordinal, job_id in enumerate(ids)]
        target.execute(insert(experiment_jobs).values(experiment_id=experiment_id), members)
    return merged


def _copy_runs(
    source: Connection, target: Connection, theirs: dict[str, Run], held: dict[str, int], merged: Merged
) -> list[int]:
    """The ids that these runs have here. `held` are the jobs that the experiment has already."""
    attempts = _attempts(target, list(theirs))
    homes = {key: _home(run, attempts[key], held.get(key)) for key, run in theirs.items()}
    numbers = {key: _free_attempt(run, attempts[key]) for key, run in theirs.items() if homes[key] is None}
    for key, run in theirs.items():
        counts = {_of(one, _COUNTS) for one in (run, *attempts[key]) if _has_result(one)}
        merged.disagreeing += _has_result(run) and len(counts) > 1
    if numbers:
        new = [dict(_job(theirs[key])._asdict(), key=key, attempt=number) for key, number in numbers.items()]
        target.execute(insert(jobs), new)
        for key, found in _attempts(target, list(numbers)).items():
            homes[key] = next(run for run in found if run.attempt == numbers[key])
    pairs = [(theirs[key], home) for key, home in homes.items() if home is not None]
    # A result takes the place of an error, and anything that of nothing.
    wanted = {run.id: home.id for run, home in pairs if _worth(run) > _worth(home)}
    _copy_outcomes(source, target, wanted)
    merged.copied += len(wanted)
    return [home.id for _, home in pairs]


def _home(run: Run, attempts: list[Run], held: int | None) -> Run | None:
    """The job here that stands for `run`. A result that was also computed here stays beside ours."""
    if held is not None:
        return next(one for one in attempts if one.id == held)
    if not _has_result(run):
        return attempts[-1] if attempts else None
    copies = [one for one in attempts if _of(one, _ONE_RUN) == _of(run, _ONE_RUN)]
    return next(iter(copies + [one for one in attempts if not _has_result(one)]), None)


def _free_attempt(run: Run, attempts: list[Run]) -> int:
    """Below ours, so that new experiments go on sharing the rows of this database."""
    return int(min(attempts[0].attempt, 1) - 1 if attempts else max(run.attempt, 1))


def _copy_outcomes(source: Connection, target: Connection, homes: dict[int, int]) -> None:
    target.execute(delete(outcomes).where(outcomes.c.job_id.in_(list(homes.values()))))
    used = select(outcomes.c.provenance_id).where(outcomes.c.job_id.in_(list(homes)))
    for row in source.execute(select(schema.provenance).where(schema.provenance.c.id.in_(used))).mappings():
        target.execute(insert_for(target, schema.provenance).on_conflict_do_nothing(), dict(row))
    for table in (outcomes, schema.traces, schema.measures):
        for rows in chunks(source.execute(select(table).where(table.c.job_id.in_(list(homes)))).mappings()):
            target.execute(insert(table), [portable(row) | {"job_id": homes[row["job_id"]]} for row in rows])


def _runs_of(experiment_id: int) -> Select[Any]:
    return over_jobs(experiment_id, *_RUN).order_by(experiment_jobs.c.ordinal)


def _attempts(connection: Connection, keys: list[str]) -> dict[str, list[Run]]:
    found: dict[str, list[Run]] = {key: [] for key in keys}
    runs = select(*_RUN).outerjoin_from(jobs, outcomes).where(jobs.c.key.in_(keys))
    for run in connection.execute(runs.order_by(jobs.c.attempt)):
        found[run.key].append(run)
    return found


def _of(run: Run, fields: Sequence[str]) -> tuple[Any, ...]:
    return tuple(getattr(run, name) for name in fields)


def _job(run: Run) -> Job:
    return Job(*_of(run, Job._fields))


def _has_result(run: Run) -> bool:
    return run.status is not None and run.status not in BROKEN


def _worth(run: Run) -> int:
    return (run.status is not None) + _has_result(run)
