"""The built-in suites. The papers' tables of problems are in `tables/`, with blanks between list items."""

import csv
from pathlib import Path

from solvers.problems.definition import get_problem
from solvers.problems.functions.credits import ANDREI_NUMBERS
from solvers.problems.suites import SuiteEntry, suite


def _collection(dims: tuple[int, ...] = ()) -> list[SuiteEntry]:
    names = sorted(ANDREI_NUMBERS, key=ANDREI_NUMBERS.__getitem__)
    return [
        SuiteEntry(name, dims, row=str(ANDREI_NUMBERS[name]), printed_name=get_problem(name).title)
        for name in names
    ]


def _table(name: str) -> list[SuiteEntry]:
    with (Path(__file__).parent / "tables" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [
            SuiteEntry(
                problem=line["problem"],
                dims=tuple(map(int, line["dims"].split())),
                starts=tuple(line["starts"].split()),
                row=line["row"],
                printed_name=line["printed_name"],
                note=line["note"],
            )
            for line in csv.DictReader(file)
        ]


@suite("andrei")
def andrei() -> list[SuiteEntry]:
    """The collection of Andrei (2008), in its order, as transcriptions of it give it."""
    return _collection()


@suite("htt")
def htt() -> list[SuiteEntry]:
    """Table 1 of Abubakar, Kumam, Malik, Chaipunya and Ibrahim (2021), at the dimensions of their Table 5."""
    return _table("htt")


@suite("prp-hrm")
def prp_hrm() -> list[SuiteEntry]:
    """Table 2 of Hamoda, Rivaie and Mamat: each start at each dimension."""
    return _table("prp-hrm")


@suite("awhcg")
def awhcg() -> list[SuiteEntry]:
    """Tables 1 and 2 of Jong, Kim and Ri (2026)."""
    return _table("awhcg")


@suite("dp")
def dp() -> list[SuiteEntry]:
    """Table 1 of Diphofu, Kaelo and Tufa (2023)."""
    return _table("dp")


@suite("hfp")
def hfp() -> list[SuiteEntry]:
    """All of Andrei's collection at the dimensions of Adeleke, Osinuga and Raji (2021), who do not name
    the 56 problems that they took from it."""
    return _collection((500, 1000, 5000, 10000))
