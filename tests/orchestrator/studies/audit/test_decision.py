"""The audit's statistics, on made-up costs whose truth is known."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.audit_verdicts import CONDITIONS, simulated
from orchestrator.studies.audit.decision import adjusted_p, decide
from orchestrator.studies.audit.ratios import Ratio, where_both_solve, with_failures


def decisions(times, **world):
    random = np.random.RandomState(1)
    return [decide(simulated(random, **world)) for _ in range(times)]


def share(found, verdict):
    return Counter(decision.verdict for decision in found)[verdict] / len(found)


@pytest.mark.parametrize(("families", "shared"), [(40, 0.6), (10, 0.0)])
def test_equal_methods_get_no_difference_19_times_in_20(families, shared):
    assert share(decisions(1000, families=families, shared=shared), "no difference") >= 0.95


def test_reading_each_interval_alone_would_breed_findings():
    random = np.random.RandomState(1)
    worlds = [simulated(random, shared=0.0) for _ in range(30)]
    assert np.mean([any(Ratio.of(logs[name]).side for name in logs) for logs in worlds]) > 0.2


@pytest.mark.parametrize(("gain", "verdict"), [(0.5, "holds"), (-0.5, "reversed")])
def test_a_steady_lead_stands(gain, verdict):
    assert share(decisions(30, gain=gain), verdict) >= 0.9


@pytest.mark.parametrize("planted", [-0.5, 0.0])
def test_a_lead_that_reverses_or_vanishes_is_traced_to_its_condition(planted):
    found = decisions(30, gain=[0.5, 0.5, 0.5, planted, *[0.5] * 5])
    assert np.mean([decision.decisive == ("c3",) for decision in found]) >= 0.9


def test_a_lead_under_one_condition_alone_depends_on_it():
    found = decisions(30, gain=[0, 0, 0.6, *[0] * 6])
    assert np.mean([d.verdict == "depends" and "c2" in d.decisive for d in found]) >= 0.9


def test_an_interval_that_merely_widens_is_no_dependence():
    random = np.random.RandomState(1)
    worlds = [simulated(random, 0.2, spread=np.array([*[0.1] * 8, 1.0]), failing=0) for _ in range(30)]
    assert np.mean([Ratio.of(logs["c8"]).side == 0 for logs in worlds]) > 0.5
    assert share([decide(logs) for logs in worlds], "holds") >= 0.9


def test_a_lead_that_shrinks_but_stays_holds_and_says_where():
    noise = np.random.RandomState(0).normal(0, 0.1, (30, 3))
    found = decide(pd.DataFrame(np.log([0.37, 0.78, 0.4]) + noise, columns=["as run", "search", "norm"]))
    assert (found.verdict, found.resized) == ("holds", ("search",))


def test_a_lead_that_comes_from_families_which_a_condition_drops_depends_on_it():
    run = pd.Series([-2.0] * 15 + [0.1, -0.1] * 10)
    assert decide(pd.DataFrame({"as run": run, "same minimum": run[15:]})).decisive == ("same minimum",)


@pytest.mark.parametrize(("families", "verdict"), [(5, "no difference"), (6, "holds")])
def test_six_families_are_the_fewest_that_can_show_a_lead(families, verdict):
    assert decide(pd.DataFrame(-1.0, index=range(families), columns=CONDITIONS)).verdict == verdict


def test_the_flips_agree_with_a_full_count_of_the_largest_t():
    columns = np.random.RandomState(3).normal([0.9, 0.3, 0], 1, (10, 3))
    flipped = np.array(list(itertools.product([1, -1], repeat=10)))[:, :, None] * columns
    t = np.abs(stats.ttest_1samp(flipped, 0, axis=1).statistic)
    assert adjusted_p(columns) == pytest.approx((t.max(axis=1)[:, None] >= t[0]).mean(axis=0), abs=0.015)


def test_the_interval_is_students():
    logs = pd.Series([-0.5, 0.1, -0.3, np.nan, -0.9])
    ratio, expected = Ratio.of(logs), stats.ttest_1samp(logs.dropna(), 0).confidence_interval()
    assert np.log([ratio.value, ratio.low, ratio.high]) == pytest.approx([-0.4, *expected])


def test_a_family_counts_once_and_a_failure_tenfold():
    pairs = pd.DataFrame(
        [
            *[("many", 1, 4)] * 12,
            ("one", 4, 1),
            ("wild", 1000, 1),
            ("a", np.inf, 5),
            ("none", np.inf, np.inf),
        ],
        columns=["family", "cost_a", "cost_b"],
    )
    assert Ratio.of(where_both_solve(pairs)).value == pytest.approx(1000 ** (1 / 3))
    assert Ratio.of(with_failures(pairs)).value == pytest.approx(100 ** (1 / 4))
