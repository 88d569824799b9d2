"""The names, sizes and suites of CUTEst's problems. Nothing here reads a problem's file until asked.

The standard sizes in tables/cutest.csv are those that CUTEst.jl lists, and for the supplement those of
the OptiProfiler authors' table of pycutest.
"""

import csv
import inspect
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.errors import InputError
from solvers.objective import Vector
from solvers.problems.cutest import installed
from solvers.problems.cutest.sizes import Sizes
from solvers.problems.cutest.taped import Taped
from solvers.problems.definition import PROBLEMS, Problem
from solvers.problems.functions.credits import CUTEST
from solvers.problems.suites import SuiteEntry, suite

if TYPE_CHECKING:
    from solvers.problems.cutest.structure import Group

LARGE = 50

# CUTEst dropped the terms with a zero coefficient from these, and added the 1 to their names.
_FORMER_NAMES = {f"DIXMAAN{letter}1": f"DIXMAAN{letter}" for letter in "AEIM"}
_SUPPLEMENT = {
    **dict.fromkeys(["BOX", "BROYDN7D", "PENALTY3", "SROSENBR"], "written out from its SIF file"),
    **dict.fromkeys(["CHAINWOO", "EIGENCLS", "NONMSQRT"], "written out from the formula in sif2jax"),
    **dict.fromkeys(["ARGLINC", "DQDRTIC"], "written out from the formula in Andrei (2008)"),
}
_NOTES = {
    "10FOLDTRLS": "S2MPJ fixes n at 4, where CUTEst has 1000, and leaves all but two residuals unsquared.",
    "HYDC20LS": "f at the start differs from the Fortran CUTEst's, for a reason that is not known.",
    "MANCINO": "Corrected in S2MPJ in 2024, so f differs from that of an older CUTEst.",
    "MOREBV": "Corrected in S2MPJ in 2024, so f differs from that of an older CUTEst.",
    "SROSENBR": "CUTEst's first start lacks a minus sign. The intended one is --start=-1.2,1.",
}
# In the order of the paper, from 1. Its 13 is its 22 at n = 4, and its 35 has bounds in CUTEst.
_MGH = """ROSENBR FREUROTH POWELLBSLS BROWNBS BEALE JENSMP HELIX BARD GAUSSIAN MEYER3 GULF BOX3 - WOODS KOWOSB
BROWNDEN OSBORNEA BIGGS6 OSBORNEB WATSON SROSENBR POWELLSG PENALTY1 PENALTY2 VARDIM ARGTRIGLS BROWNAL MOREBV
INTEQNELS BROYDN3DLS BROYDNBDLS ARGLINA ARGLINB ARGLINC"""
_MGH_DIMS = {"FREUROTH": (2,), "WOODS": (4,), "POWELLSG": (4, 5000)}


@dataclass(frozen=True)
class _Supplementary(Taped):
    @property
    def _definition(self) -> Any:
        from solvers.problems.cutest import supplement

        return getattr(supplement, self.stem.lower())

    def text(self) -> bytes:
        return Path(__file__).with_name("supplement.py").read_bytes()

    def header(self) -> tuple[str, str]:
        return "", inspect.getdoc(self._definition) or ""

    def groups_and_start(self, n: int) -> "tuple[list[Group], Vector]":
        groups, start = self._definition(*self.arguments(n))
        return groups, np.array(start, np.float64)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CutestProblem(Problem):
    _function: Taped

    @property
    def start_text(self) -> str:
        return "CUTEst's"

    @property
    def dims_text(self) -> str:
        return str(self._function.sizes or super().dims_text)

    def fit_dim(self, n: int) -> int | None:
        return self._function.sizes.fit(n) if self._function.sizes else self.fixed_dim

    def require(self) -> None:
        if self.packages:
            installed.folder()

    def is_prepared(self, n: int) -> bool:
        return self._function.is_built(n)

    def header(self) -> tuple[str, str]:
        """Its classification, and its description."""
        try:
            return self._function.header()
        except InputError as missing:
            return "", str(missing)


def _register(row: dict[str, str]) -> Problem:
    name, n = row["name"], int(row["n"])
    most, step = int(row["most"]) if row["most"] else None, int(row["step"] or 1)
    sizes = Sizes(row["rule"], int(row["least"]), most, step) if row["rule"] else None
    is_ours = name in _SUPPLEMENT
    file = (_Supplementary if is_ours else installed.ProblemFile)(row["file"] or name, sizes)
    version = _SUPPLEMENT.get(name, "as S2MPJ (Gratton and Toint) translates it")
    entry = CutestProblem(
        name=f"cutest/{name}",
        title=f"CUTEst's {name}",
        notes=_NOTES.get(name, ""),
        source=f"{CUTEST}, {version}",
        aliases=tuple(f"cutest/{other}" for other in (row["file"], _FORMER_NAMES.get(name)) if other),
        fixed_dim=None if sizes else n,
        _function=file,
        _start=file.start,
        default_dim=n,
        packages=() if is_ours else (installed.PACKAGE,),
    )
    PROBLEMS.add(entry.name, entry, entry.aliases)
    return entry


with (Path(__file__).parents[1] / "tables" / "cutest.csv").open(encoding="utf-8", newline="") as _table:
    _PROBLEMS = {row["name"]: _register(row) for row in csv.DictReader(_table)}


def _entry(name: str, dims: tuple[int, ...] = (), row: str = "") -> SuiteEntry:
    return SuiteEntry(f"cutest/{name}", dims, row=row, printed_name=name)


@suite("cutest")
def cutest() -> list[SuiteEntry]:
    """CUTEst's unconstrained problems that S2MPJ has, at their standard sizes. Needs the extra `cutest`."""
    return [_entry(name) for name in _PROBLEMS if name not in _SUPPLEMENT]


@suite("cutest-large")
def cutest_large() -> list[SuiteEntry]:
    """Those of `cutest` whose standard size is 50 or more."""
    return [entry for entry in cutest() if (_PROBLEMS[entry.printed_name].default_dim or 0) >= LARGE]


@suite("cutest-supplement")
def cutest_supplement() -> list[SuiteEntry]:
    """Common problems of CUTEst that S2MPJ lacks, written out here. They need no extra."""
    return [_entry(name) for name in sorted(_SUPPLEMENT)]


@suite("cutest-mgh")
def cutest_mgh() -> list[SuiteEntry]:
    """The problems of Moré, Garbow and Hillstrom (1981) in CUTEst's versions, but for Chebyquad."""
    numbered = enumerate(_MGH.split(), start=1)
    return [_entry(name, _MGH_DIMS.get(name, ()), str(number)) for number, name in numbered if name != "-"]
