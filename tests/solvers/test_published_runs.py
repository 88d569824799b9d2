"""Whole runs, against published counts and against other solvers' results."""

import csv
import os
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

import numpy as np
import pytest

from solvers.problems import SUITES
from tests.support.solving import run_problem

LARGE = (1000, 5000, 10000, 15000, 20000)


@pytest.mark.parametrize("method", ["fr", "prp", "hs", "dy"])
@pytest.mark.parametrize(
    ("name", "start", "dims", "iterations"),
    [
        ("quadratic-qf1", None, (50, 100, 200, 300, 500), [38, 56, 81, 101, 131]),
        ("linear-perturbed", None, LARGE, [140, 320, 456, 561, 650]),
        ("sum-squares", (0, 1), LARGE, [136, 311, 443, 544, 630]),
    ],
)
def test_exact_steps_on_quadratics(method, name, start, dims, iterations):
    """Abubakar et al. (2021), Table 5."""
    outcomes = [run_problem(method, name, n, "exact", start and np.resize(start, n)) for n in dims]
    assert [outcome.noi for outcome in outcomes] == iterations
    assert all(outcome.solved for outcome in outcomes)


@pytest.mark.parametrize(
    ("method", "iterations", "f"),
    [("awhcg(lambda0=7)", 8, 3.1094), ("awhcg(lambda0=14)", 144, 1.2314e-08), ("mlscd", 39, 3.1094)],
)
def test_sine_square_runs(method, iterations, f):
    """Jong, Kim and Ri (2026), Table 4."""
    outcome = run_problem(method, "sine-square-2", 2000, gtol=1e-5, ftol=1e-12)
    assert (outcome.noi, outcome.f) == (iterations, pytest.approx(f, rel=5e-5))


@pytest.mark.parametrize(("method", "least"), [("hz", 90), ("hz(powell=0.5)", 92)])
def test_andreis_collection_is_solved_as_well_as_by_cg_descent(method, least):
    """CG_DESCENT 6.8 solves 90; together with its limited-memory form and SciPy's CG and L-BFGS-B, 92."""
    with Path(__file__).with_name("cg-descent-andrei-1000.csv").open() as file:
        theirs = {row["problem"]: int(row["points"]) for row in csv.DictReader(file)}
    outcomes = {e.problem: run_problem(method, e.problem, 1000) for e in SUITES.get("andrei").entries}
    ours = {name: outcome.nof for name, outcome in outcomes.items() if outcome.solved}
    assert (len(outcomes), len(theirs)) == (101, 90)
    assert len(ours) >= least
    assert geometric_mean(ours[name] / theirs[name] for name in ours.keys() & theirs.keys()) <= 1


def counts():
    return [
        (outcome.noi, outcome.nof, outcome.ge, outcome.f.hex())
        for name in ("gen-rosenbrock", "ext-powell", "raydan-1", "genhumps")
        for method in ("hz", "htt", "awhcg", "prp-hrm", "mbfgs", "daniel", "lbfgs")
        for outcome in [run_problem(method, name, 301, max_iter=500)]
    ]


def test_counts_are_the_same_on_a_cpu_without_wide_vectors():
    elsewhere = subprocess.run(
        [sys.executable, __file__],
        env=os.environ | {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
        check=True,
    )
    assert elsewhere.stdout.strip() == str(counts())


if __name__ == "__main__":
    print(counts())
