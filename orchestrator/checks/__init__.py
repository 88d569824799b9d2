"""Trying all that a user's sources register, before a study is spent on it."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from typing import NamedTuple

from db.records import Source
from orchestrator.checks.trial_solves import Judged, Verdict, check_method, check_search
from orchestrator.wording import counted
from solvers.errors import InputError
from solvers.problems import SUITES
from workers.gradients import check_gradient
from workers.sources import describe_failure, loaded, loaded_contents


class Finding(NamedTuple):
    subject: str
    verdict: Verdict
    text: str


def check_all(sources: Sequence[Source]) -> Iterator[Finding]:
    with loaded({source.digest: source for source in sources}.values()):
        own = loaded_contents()
        checks = [
            *((f"problem {name}", check_gradient, name) for name in own.problems),
            *((f"method {name}", check_method, name) for name in own.methods),
            *((f"line search {name}", check_search, name) for name in own.line_searches),
            *((f"suite {name}", _check_suite, name) for name in own.suites),
        ]
        if not checks:
            raise InputError(
                f"{sources[0].name} registers nothing. Mark its functions with the decorators of `solvers`: "
                "@problem, @method, @line_search, @solver or @suite."
            )
        for subject, check, name in checks:
            try:
                with redirect_stdout(sys.stderr):
                    judged = check(name)
            except (Exception, SystemExit) as error:
                judged = "FAIL", describe_failure(error, "it cannot run")
            yield Finding(subject, *judged)


def _check_suite(name: str) -> Judged:
    """Registering it has checked its names, dimensions and starts."""
    return "ok", f"{counted(len(SUITES.get(name).entries), 'problem')}."
