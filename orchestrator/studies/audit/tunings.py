"""What the stored tunings have seen. A method is flattered on the functions that it was tuned on."""

from collections.abc import Iterable
from typing import Any

from db import experiments
from db.database import Database
from solvers.problems.families import family_of

TUNED = "tuned"
"""The key, in a stored experiment's purpose, of a tuning's `choice` and the `families` that it saw."""


def tunings(database: Database) -> list[dict[str, Any]]:
    return [one.purpose[TUNED] for one in experiments.every(database) if TUNED in one.purpose]


def tuned_on(database: Database, method: str, problems: Iterable[str]) -> int:
    """How many of the problems."""
    seen = {family for one in tunings(database) if one["choice"] == method for family in one["families"]}
    return sum(family_of(problem) in seen for problem in problems)
