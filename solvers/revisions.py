"""Which revision of the engine, and of each method, search and function, a job is computed by.

A job's `code` is a list of words. The first is `RELEASED` for any code that has passed the pinned runs, and
else the digest of the edited code. Then come the digests of users' sources, the versions of outside packages,
and a mark such as `method:scipy-cg@2` for each part that is past its first revision. So a job's key changes
only when its numbers can.
"""

import importlib.metadata
from collections.abc import Iterable
from functools import cache
from typing import Literal, NamedTuple

from solvers.fingerprint import fingerprint, is_locked

RELEASED = "24cdd15dc361fe70"
"""The digest that the first release stored with its rows. They are the first revision of everything."""

MISSING = "==missing"


class Correction(NamedTuple):
    """A change to the numbers of one part, which begins its next revision."""

    kind: Literal["engine", "method", "search", "problem"]
    name: str
    """Empty for the engine. `cutest` stands for all problems of that family."""

    reason: str
    """What was wrong before. It is shown to whoever has such rows."""

    @property
    def part(self) -> str:
        return f"{self.kind}:{self.name}" if self.name else self.kind


# Only ever append, and only for numbers that were wrong: new behaviour gets a new name or parameter.
CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        "method",
        "scipy-cg",
        "SciPy's line search was not given the tolerance, so a run that had converged could be stored "
        "as failed.",
    ),
    Correction(
        "method",
        "scipy-lbfgsb",
        "A run that SciPy ended because f had stopped falling was stored as a failed line search.",
    ),
    Correction(
        "method",
        "cg-descent",
        "Its CPU time included our wrapper, which doubled it on a cheap function. A run that it ended by "
        "itself lost its last step, and was stored as a failed line search whatever the cause.",
    ),
)


def base() -> str:
    """The first word of the code of every job that is planned here."""
    return RELEASED if is_locked() else fingerprint()


def version_of(package: str) -> str | None:
    try:
        return _version(package)
    except importlib.metadata.PackageNotFoundError:
        return None


def code_of(
    method: str, search: str | None, problem: str, sources: Iterable[str], packages: Iterable[str]
) -> str:
    """From labels, the digests of the users' sources behind them, and the outside packages that they use."""
    versions = [_with_version(package) for package in dict.fromkeys(packages)]
    marks = sorted(f"{part}@{1 + len(made)}" for part, made in _corrections(method, search, problem).items())
    return " ".join([base(), *sorted(set(sources) - {""}), *versions, *marks])


@cache
def at_first_revision(code: str) -> str:
    return " ".join(word for word in code.split() if "@" not in word)


def corrected_since(code: str, method: str, search: str | None, problem: str) -> list[Correction]:
    """The corrections that a row with this code lacks."""
    had, parts = _revisions_in(code), _corrections(method, search, problem)
    return [correction for part, made in parts.items() for correction in made[had.get(part, 1) - 1 :]]


def is_from_later_release(code: str, method: str, search: str | None, problem: str) -> bool:
    parts = _corrections(method, search, problem)
    return any(number > 1 + len(parts.get(part, ())) for part, number in _revisions_in(code).items())


def brought_up_to_date(code: str, method: str, search: str | None, problem: str) -> str:
    """The code that the same job has here, found without running any stored source."""
    words = code.split()[1:]
    sources = [word for word in words if "@" not in word and "==" not in word]
    packages = [word.partition("==")[0] for word in words if "==" in word]
    return code_of(method, search, problem, sources, packages)


def _corrections(method: str, search: str | None, problem: str) -> dict[str, list[Correction]]:
    name = {"engine": "", "method": method, "search": search or "", "problem": problem}
    parts: dict[str, list[Correction]] = {}
    for correction in CORRECTIONS:
        bare = name[correction.kind].partition("(")[0]
        if correction.name in (bare, bare.partition("/")[0]):
            parts.setdefault(correction.part, []).append(correction)
    return parts


def _revisions_in(code: str) -> dict[str, int]:
    marks = (word.partition("@") for word in code.split() if "@" in word)
    return {part: int(number) for part, _, number in marks}


def _with_version(package: str) -> str:
    return f"{package}=={version}" if (version := version_of(package)) else package + MISSING


@cache
def _version(package: str) -> str:
    return importlib.metadata.version(package)  # a failure is not cached, so installing it helps at once
