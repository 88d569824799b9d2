"""What an upgrade means for a stored experiment: which of its jobs are solved again, and why."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from db import experiments
from db.database import Database
from db.records import Experiment, Program, Tally
from db.submissions import SUPERSEDED
from orchestrator.wording import counted
from solvers import revisions
from solvers.errors import InputError


@dataclass(frozen=True)
class Renewal:
    codes: dict[Program, str]
    """The code that each outdated program has now."""

    notes: list[str]


def for_submit(database: Database, experiment: Experiment, planned: Collection[Program]) -> Renewal:
    held = {} if SUPERSEDED in experiment.purpose else experiments.programs(database, experiment.id)
    return _renewal(
        {p: n for p, n in held.items() if _is_ours(p) and p._replace(code=code_now(p)) in planned}
    )


def for_resume(database: Database, experiment: Experiment) -> Renewal:
    if experiment.imported:
        raise InputError(f"'{experiment.name}' was imported, so it has no jobs to run.")
    if home := experiment.purpose.get(SUPERSEDED):
        raise InputError(f"'{experiment.name}' only keeps the rows that '{home}' had before an upgrade.")
    held = experiments.programs(database, experiment.id)
    if any(tally.results < tally.jobs and not _is_ours(program) for program, tally in held.items()):
        raise InputError(
            f"'{experiment.name}' was planned with other solver code (edited, or of a later release), whose "
            "rows must not mix with this code's. Resume it with that code, or run it anew, adding --replace "
            f"if it has a --name: {experiment.command}"
        )
    return _renewal({program: tally for program, tally in held.items() if _is_ours(program)})


def code_now(program: Program) -> str:
    return revisions.brought_up_to_date(program.code, program.method, program.line_search, program.problem)


def reasons(program: Program) -> list[str]:
    """Why this code may give other numbers than the program's did."""
    then, now = program.code.split(), code_now(program).split()
    corrections = revisions.corrected_since(
        program.code, program.method, program.line_search, program.problem
    )
    return [
        *(
            []
            if _is_ours(program)
            else ["The solver code is not the same: one of the two is edited, or later."]
        ),
        *(
            f"{correction.name or 'The engine'} was corrected. {correction.reason}"
            for correction in corrections
        ),
        *(
            f"{word.replace('==', ' is now at version ')}."
            for word in now
            if "==" in word and word not in then
        ),
    ]


def _is_ours(program: Program) -> bool:
    """Whether this code is the program's, or a successor of it."""
    later = revisions.is_from_later_release(
        program.code, program.method, program.line_search, program.problem
    )
    return program.code.startswith(revisions.base()) and not later


def _renewal(held: Mapping[Program, Tally]) -> Renewal:
    # Without its package a job cannot be solved again, and its result is as good as it was.
    now = {program: code_now(program) for program in held}
    codes = {p: code for p, code in now.items() if code != p.code and revisions.MISSING not in code}
    again: Counter[str] = Counter()
    for program in codes:
        again[" ".join(reasons(program))] += held[program].results
    notes = [f"Solving {counted(count, 'job')} again: {why}" for why, count in again.items() if count]
    kept = "The old rows stay, in an experiment whose name ends in -superseded."
    return Renewal(codes, notes and [*notes, kept])
