"""What an upgrade or a new plan means for a stored experiment: which jobs are solved again or dropped."""

from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass

from db import experiments
from db.database import Database
from db.records import Experiment, Program, Tally
from db.submissions import SUPERSEDED
from orchestrator.planning.plan import Plan
from orchestrator.wording import counted, some_of
from solvers import revisions
from solvers.errors import InputError


@dataclass(frozen=True)
class Renewal:
    codes: dict[Program, str]
    """The code that each outdated program has now."""

    notes: list[str]


def for_submit(database: Database, earlier: Experiment | None, plan: Plan, replace: bool) -> Renewal:
    """`earlier` is the stored experiment that has the plan's name."""
    if not earlier or earlier.imported:
        return Renewal({}, [])
    held, planned = experiments.programs(database, earlier.id), plan.programs()
    kept = {p: n for p, n in held.items() if _is_ours(p) and p._replace(code=code_now(p)) in planned}
    renewal = _renewal({} if SUPERSEDED in earlier.purpose else kept)
    if replace:
        renewal.notes.extend(_dropped(held, {*planned, *renewal.codes}))
    return renewal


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
    other_code = "The solver code is not the same: one of the two is edited, or later."
    found = [] if _is_ours(program) else [other_code]
    for made in revisions.corrected_since(program.code, program.method, program.line_search, program.problem):
        found.append(f"{made.name or 'The engine'} was corrected. {made.reason}")
    for word in code_now(program).split():
        if "==" in word and word not in program.code.split():
            found.append(f"{word.replace('==', ' is now at version ')}.")
    return found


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


def _dropped(held: Mapping[Program, Tally], kept: Container[Program]) -> list[str]:
    """A note on the results that `--replace` takes out, since a method may just have been forgotten."""
    gone = {
        program: tally.results for program, tally in held.items() if tally.results and program not in kept
    }
    methods, problems = (some_of(dict.fromkeys(program[place] for program in gone)) for place in (0, 2))
    note = f"No longer in it: {counted(sum(gone.values()), 'result')} of {methods} on {problems}."
    return [f"{note} The earlier command, with --replace, brings them back."] * bool(gone)
