"""Pinned runs: the counts and bits that every label must keep. `make lock` runs this file.

A pin holds for as long as its job's code stays the same, so a number can move only with a correction in
`solvers/revisions.py`. Outside packages' solvers have none: their sums differ between machines, and their
versions are part of the job.
"""

import csv
import sys
from pathlib import Path
from unittest.mock import patch

from solvers import harness, linesearch, methods, revisions
from solvers.engine.stopping import Stopping
from solvers.fingerprint import LOCK, fingerprint
from solvers.problems import PROBLEMS, get_problem
from solvers.problems.starts import parse_start
from workers import sources
from workers.solve import code_of

FILE = Path(__file__).with_name("runs.csv")
JOB = ("method", "line_search", "problem", "dim", "start")
NUMBERS = ("status", "noi", "nof", "ge", "restarts", "f", "gnorm")

FORMULAS = (
    "typed-beta(t=0.1) = max(0, HS - t*(g@s)/(d@y))",
    "typed-direction = -g + (g@g/w)*(1 - g@d/w)*d - t*(g@d/w)*g; w = max(0.01*norm(d)*norm(g), d@y, "
    "norm(gp)^2); t = min(0.3, max(0, g@(y - s)/norm(g)^2)); search = wolfe(c2=0.009)",
    "typed-choice = PRP if abs(g@gp) < 0.5*norm(g)^2 else sqrt(abs(FR*DY)); powell = 0.9",
)
FUNCTION = "typed-function = sum(i=1:n-1, (x(i+1) - sin(x(i)))^2 + exp(x(i)/i)) + log(1 + sum(i=1:n, x(i)^4))"
INSTANCES = (
    ("ext-rosenbrock", 10, "standard"),
    ("raydan-1", 101, "standard"),
    ("ext-powell", 12, "random(seed=1)"),
    ("tridia", 37, "standard"),
    ("hager", 20, "random(seed=2)"),
    ("indef", 10, "standard"),
    ("ext-penalty", 50, "10*standard"),
)
OPTIONS = ("prp(restart=1)", "dk(adaptive=1)", "dy(accelerate=1)")
STARTS = ("perturbed(seed=1,size=0.01)", "nudged(seed=1)")
SAMPLES = (
    "images/camera(noise=0.3)",
    "signals/sparse",
    *(f"cutest/{name}" for name in ("ROSENBR", "DJTL", "GULF", "CRAGGLVY", "VARDIM", "MSQRTALS", "CHAINWOO")),
)
"""These stand for their collections, whose members share their code."""


def read():
    with FILE.open(newline="") as file:
        return {tuple(row[key] for key in JOB): row for row in csv.DictReader(file)}


def formulas_loaded():
    return sources.loaded(
        [*map(sources.formula_source, FORMULAS), sources.formula_source(FUNCTION, "function")]
    )


def solve(job):
    """The row that this code gives, were it released."""
    method, problem, dim = methods.resolve_one(job[0]), get_problem(job[2]), int(job[3])
    search = linesearch.resolve_one(job[1]) if job[1] else None
    x0 = parse_start(job[4]).vector(problem, dim)
    end = harness.solve(
        method, search, problem.objective(dim), x0, Stopping(max_iter=300 if dim < 4000 else 10)
    )
    with patch.object(revisions, "is_locked", return_value=True):
        code = code_of(method, search, problem.name)
    numbers = end.status, end.noi, end.nof, end.ge, end.restarts, end.f.hex(), float(end.gnorm).hex()
    # Outside packages only bring data here, which their next version should not change.
    code = " ".join(word for word in code.split() if "==" not in word)
    return dict(zip((*JOB, "code", *NUMBERS), (*job, code, *map(str, numbers)), strict=True))


def unpinned(pins):
    """Jobs for the built-ins that no pin covers."""
    have = [{job[place].partition("(")[0] for job in pins} for place in range(3)]
    wanted = [
        (entry.name, entry.search.label if entry.search else "", *instance)
        for entry in methods.METHODS
        if not entry.packages and entry.name not in have[0]
        for instance in INSTANCES
    ]
    wanted += [
        (method, entry.name, *instance)
        for entry in linesearch.SEARCHES
        if not any(job[:2] == ("htt", entry.name) for job in pins)
        for method in ("fr", "prp+", "htt")
        for instance in INSTANCES
    ]
    for problem in (*PROBLEMS, *map(get_problem, SAMPLES)):
        if problem.name.partition("(")[0] not in have[2]:
            for n, start in ((12, "standard"), (203, "random(seed=3)")):
                wanted.append(
                    ("hz", "hager-zhang", problem.name, problem.fit_dim(n) or problem.fit_dim(1000), start)
                )
    wanted += [(method, "strong-wolfe", *instance) for method in OPTIONS for instance in INSTANCES]
    wanted += [("hz", "hager-zhang", "ext-rosenbrock", 10, start) for start in STARTS]
    return [job for job in (tuple(map(str, job)) for job in wanted) if job not in pins]


def is_revised(pin, row):
    def marks(code):
        return [word for word in code.split() if "@" in word]

    return marks(pin["code"]) != marks(row["code"])


def lock():
    """Pin what is new or corrected, and mark the code as released, unless a number has moved."""
    pins = read()
    with formulas_loaded():
        rows = {job: solve(job) for job in [*pins, *unpinned(pins)]}
    moved = [job for job, pin in pins.items() if rows[job] != pin and not is_revised(pin, rows[job])]
    for job in moved[:10]:
        print(f"was {','.join(pins[job].values())}\nnow {','.join(rows[job].values())}", file=sys.stderr)
    if moved:
        sys.exit(
            f"{len(moved)} of {len(pins)} pinned runs have moved. Give new behaviour a new name or "
            "parameter; if the old numbers were wrong, add a correction to solvers/revisions.py."
        )
    with FILE.open("w", newline="") as file:
        writer = csv.DictWriter(file, [*JOB, "code", *NUMBERS], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())
    LOCK.write_text(f"{fingerprint()}\n")
    print(f"{len(pins)} pinned runs checked, {len(rows) - len(pins)} added. Locked as {fingerprint()}.")


if __name__ == "__main__":
    lock()
