import itertools
import math

import numpy as np
import pandas as pd
import pytest

from orchestrator.analysis.conclusion import details, figures, verdict
from orchestrator.analysis.head_to_head import compare
from orchestrator.analysis.scoring import Scoring
from solvers.errors import InputError
from tests.support.frames import MISSING, PENDING, F, rows_of


def with_ratios(logs):
    return rows_of({"a": list(1000 * np.exp(logs)), "b": [1000] * len(logs)})


def test_counts_and_geometric_mean():
    rows = rows_of({"a": [1, 8, 5, 3, F, F, 7], "b": [8, 4, 5, F, 3, F, PENDING], "c": [MISSING] * 6 + [1]})
    found = compare(rows, "A", "b")
    assert (found.wins, found.ties, found.losses, found.both_failed) == (2, 1, 2, 1)
    assert found.ratio == pytest.approx((1 / 8 * 2 * 1) ** (1 / 3))
    assert list(found.largest_differences["problem"]) == ["p0", "p1"]
    assert list(found.solved_by_one["problem"]) == ["p3", "p4"]
    assert compare(rows, "a", "b", Scoring(tie=1.0)).ties == 2


def test_instances_that_neither_ran_are_counted():
    found = compare(rows_of({"a": [1, 1], "b": [1, 1], "c": [1, 1, 1]}), "a", "b")
    assert next(figures(found)) == "a against b: iterations on 2 of 3 instances"
    assert found.costs.notes == ["Left out: 1 of 3 instances, which only other methods ran."]


def test_what_else_differed_is_in_the_figures_and_the_verdict():
    rows = rows_of({"a": [10] * 8, "b": [20] * 7 + [F]}, line_search=["wolfe"] * 8 + ["armijo"] * 8)
    rows = rows.assign(restarts=[9] * 8 + [0] * 8, f=[5.0] + [0.0] * 15).replace("max_iter", "unbounded")
    found = compare(rows, "a", "b")
    assert verdict(found).endswith("no fewer. Their line searches differ too.")
    assert {"Unbounded:  a 0, b 1", "Worse f:    a 1, b 0", "Restarts:   a 90%, b 0% of the steps"} < set(
        figures(found)
    )


def test_copies_of_a_function_at_other_dimensions_add_no_evidence():
    rows = with_ratios(np.random.default_rng(1).normal(-0.2, 1, 12))
    once = compare(rows, "a", "b")
    thrice = compare(pd.concat([rows.assign(dim=n) for n in (10, 20, 30)]), "a", "b")
    assert thrice.both_solved == 36
    assert (*thrice.interval, thrice.cost_p) == pytest.approx((*once.interval, once.cost_p))


@pytest.mark.parametrize("functions", [300, 6000])
def test_the_interval_agrees_with_normal_theory(functions):
    logs = np.random.default_rng(2).normal(0.3, 0.5, functions)
    half = 1.96 * logs.std() / math.sqrt(functions)
    found = np.log(compare(with_ratios(logs), "a", "b").interval)
    assert found == pytest.approx([logs.mean() - half, logs.mean() + half], abs=0.05 * half)


def test_the_signed_rank_test_agrees_with_enumeration():
    logs = [-0.1, 0.2, -0.3, -0.4, 0.5, -0.6, -0.7, -0.8]
    sums = [sum(itertools.compress(range(1, 9), signs)) for signs in itertools.product((0, 1), repeat=8)]
    exact = 2 * sum(total <= 2 + 5 for total in sums) / 256
    assert compare(with_ratios(logs), "a", "b").cost_p == pytest.approx(exact)


def test_the_sign_test_counts_functions():
    rows = rows_of({"a": [1] * 7, "b": [F] * 7})
    assert compare(rows, "a", "b").solved_p == pytest.approx(2 / 2**7)
    assert compare(rows.assign(problem="p", dim=[*range(1, 8)] * 2), "a", "b").solved_p == 1


def test_different_minima_are_listed():
    found = compare(rows_of({"a": [1, 1, 1], "b": [1, 1, F]}, f=[0.0, 1e6, 0.0, 3.1, 1e6 + 1, 9.0]), "a", "b")
    assert dict(details(found, 5))["Different minima (f)"].rows == [["p0, n = 10", "0", "3.1"]]


@pytest.mark.parametrize(
    ("a", "b", "sentence"),
    [
        ([10] * 8, [20] * 8, "a is better than b: it costs 50% less in iterations"),
        ([40] * 8, [10] * 8, "b is better than a: it costs 75% less in iterations"),
        (
            [10] * 15,
            [20] * 8 + [F] * 7,
            "a is better than b: it solves more (15 against 8) and costs 50% less",
        ),
        (
            [10] * 8 + [F] * 7,
            [20] * 15,
            "Neither is better on both counts: b solves more (15 against 8), but a",
        ),
        ([10] * 8 + [F], [20] * 9, "a costs 50% less in iterations where both succeed, but solves fewer"),
        ([F] * 8, [20] * 8, "b solves more than a (8 against 0)"),
        ([10, 20] * 3, [20, 10] * 3, "These results show no clear difference"),
        ([10] * 8, [10] * 8, "These results show no clear difference"),
        ([10] * 5, [99] * 5, "Too few functions"),
        ([F], [F], "Too few functions"),
    ],
)
def test_the_verdict(a, b, sentence):
    found = compare(rows_of({"a": a, "b": b}), "a", "b")
    assert verdict(found).startswith(sentence)
    assert "nan" not in " ".join(figures(found))


@pytest.mark.parametrize(
    ("other", "said"), [("a", "two different"), ("b", "no finished job"), ("z", "no method")]
)
def test_what_cannot_be_compared(other, said):
    with pytest.raises(InputError, match=said):
        compare(rows_of({"a": [1], "b": [PENDING]}), "a", other)
