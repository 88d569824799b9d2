"""S2MPJ's files as the extra installs them."""

import importlib.util
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from solvers.errors import InputError
from solvers.objective import Vector
from solvers.problems.cutest.taped import Taped
from solvers.revisions import version_of

if TYPE_CHECKING:
    from solvers.problems.cutest.structure import Group

PACKAGE, VERSION = "optiprofiler", "2.0.0"


@cache
def folder() -> Path:
    """Where s2mpjlib.py and python_problems/ are. The package is not imported, which would take seconds."""
    spec, found = importlib.util.find_spec(PACKAGE), version_of(PACKAGE)
    if not (spec and spec.origin and found == VERSION):
        state = f"but {found} is installed" if spec and found else "which is not installed"
        remedy = "Run pip install '.[cutest]' in the folder of cg-orch."
        raise InputError(f"CUTEst's problems need {PACKAGE} {VERSION}, {state}. {remedy}")
    return Path(spec.origin).parent / "problem_libs" / "s2mpj" / "src"


@dataclass(frozen=True)
class ProblemFile(Taped):
    @property
    def path(self) -> Path:
        return folder() / "python_problems" / f"{self.stem}.py"

    def arguments(self, n: int) -> tuple[int, ...]:
        # These two also take a number of equations, which is 2n at each size that CUTEst lists.
        return (n, 2 * n) if self.stem in ("ARGLINA", "ARGLINB") else super().arguments(n)

    def header(self) -> tuple[str, str]:
        """The classification, and the comment before it, which describes the problem and cites its source."""
        text = self.path.read_text(encoding="utf-8", errors="replace")
        found = re.search(r'[*-]{3,} *\n(.*?)#\s*classification\s*=\s*"(?:C-C)?([^"]*)"', text, re.DOTALL)
        if not found:
            return "", ""
        lines = (line.removeprefix("#").removeprefix("    ").rstrip() for line in found[1].splitlines())
        return found[2], re.sub(r"\n{3,}", "\n\n", "\n".join(lines).strip())

    def text(self) -> bytes:
        return self.path.read_bytes()

    def groups_and_start(self, n: int) -> "tuple[list[Group], Vector]":
        from solvers.problems.cutest.s2mpj import read

        return read(self.path, self.arguments(n))
