import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator.analysis import profiles
from orchestrator.analysis.costs import judge
from orchestrator.analysis.scoring import Metric, Scoring
from orchestrator.analysis.selection import Selection, select
from solvers.errors import InputError
from tests.support.frames import MISSING, PENDING, F, curves, rows_of


def profile(rows, **scoring):
    costs = judge(rows, Scoring(**scoring))
    return curves(profiles.performance_profile(costs.table, costs.scoring.tie))


def test_a_profile_worked_by_hand():
    assert profile(rows_of({"b": [20, 10, F, 8], "a": [10, 30, 5, 8]})) == {
        "a": [(1, 0.75), (3, 1.0)],
        "b": [(1, 0.5), (2, 0.75)],
    }


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.tuples(*[st.integers(1, 9) | st.just(F)] * 3), min_size=1, max_size=8), st.integers(0, 99))
def test_profiles_follow_the_definition_in_any_row_order(instances, seed):
    rows = rows_of(dict(zip("abc", zip(*instances, strict=True), strict=True)))
    found = profile(rows.sample(frac=1, random_state=seed))
    for place, method in enumerate("abc"):
        ratios = [row[place] / min(c for c in row if c != F) for row in instances if row[place] != F]
        assert found[method] == [
            (tau, sum(ratio <= tau for ratio in ratios) / len(instances)) for tau in sorted({1, *ratios})
        ]


@pytest.mark.parametrize("trouble", [F, math.nan, math.inf, -1])
def test_one_methods_failure_or_nan_does_not_touch_the_others(trouble):
    found = profile(rows_of({"a": [1, 4], "b": [2, 2], "c": [trouble, 8]}))
    assert found == {"a": [(1, 0.5), (2, 1)], "b": [(1, 0.5), (2, 1)], "c": [(1, 0), (4, 0.5)]}


def test_a_failure_that_gave_up_early_is_not_the_best():
    rows = rows_of({"a": [50], "b": [F]}).assign(noi=[50, 1])
    assert profile(rows) == {"a": [(1, 1)], "b": [(1, 0)]}


def test_instances_that_nobody_solves_stay_in_the_denominator():
    assert profile(rows_of({"a": [1, F, F, F], "b": [2, F, F, F]}))["a"] == [(1, 0.25)]


def test_zero_cost_is_floored_and_other_costs_are_not_shifted():
    assert profile(rows_of({"a": [0, 2], "b": [3, 10]}))["b"] == [(1, 0), (3, 0.5), (5, 1)]
    times = rows_of({"a": [0.0], "b": [0.5]}, "cpu")
    assert profile(times, metric="cpu")["b"][-1] == (pytest.approx(5e5), 1)
    assert profile(times, metric="cpu", floor=0.125)["b"][-1] == (4, 1)


def test_tied_methods_all_win():
    table = judge(rows_of({"a": [100, 100], "b": [100, 110], "c": [111, 120]})).table
    assert profiles.ranking(table)["wins"].to_dict() == {"a": 2, "b": 1, "c": 0}
    assert profiles.ranking(table, tie=0.1)["wins"].to_dict() == {"a": 2, "b": 2, "c": 0}


def test_the_score_is_the_mean_height_of_the_profile():
    # The axis runs to log2(2 * 4) = 3; b stands at 1/3 up to 2, and at 2/3 from there.
    ranked = profiles.ranking(judge(rows_of({"b": [1, 4, F], "a": [1, 1, 1]})).table)
    assert list(ranked["score"].items()) == [("a", 1), ("b", pytest.approx(4 / 9))]


def test_instances_differ_by_dimension_and_start_and_may_lack_a_dimension():
    rows = rows_of(
        {"a": [1, 1, 1], "b": [2, 3, 4]}, problem="p", dim=[10, 10, None] * 2, start=["1", "2", "1"] * 2
    )
    assert [tau for tau, _ in profile(rows)["b"]] == [1, 2, 3, 4]


@pytest.mark.parametrize(("gap", "said"), [(PENDING, "1 pending job"), (MISSING, "1 of 2 instances")])
def test_pending_and_missing_rows_are_left_out_and_said(gap, said):
    rows = rows_of({"a": [2, 5], "b": [1, gap]})
    assert profile(rows) == {"b": [(1, 1)], "a": [(1, 0), (2, 1)]}
    assert said in " ".join(judge(rows).notes)


def test_cancelled_rows_and_methods_not_begun_are_left_out():
    costs = judge(rows_of({"a": [2], "b": [PENDING]}, status=["converged", "cancelled"]))
    assert list(costs.table) == ["a"]
    assert "1 cancelled job" in costs.notes[0] and "no finished job: b" in costs.notes[1]


@pytest.mark.parametrize("costs", [{"a": [PENDING]}, {"a": [1, MISSING], "b": [MISSING, 1]}])
def test_no_instance_in_common_is_refused(costs):
    with pytest.raises(InputError, match="nothing to compare"):
        judge(rows_of(costs)).required()


def test_a_method_without_the_metric_is_left_out_and_the_default_avoids_that():
    rows = pd.concat([rows_of({"a": [3]}, cpu=2.0), rows_of({"b": [1.0]}, "cpu")])
    assert profile(rows, metric="noi") == {"a": [(1, 1)]}
    assert judge(rows, Scoring("noi")).notes == ["Left out, with no noi stored: b."]
    assert judge(rows).scoring.metric == "cpu"


def test_weighted_costs():
    rows = rows_of({"a": [1], "b": [1]}, nof=[10, 4], ge=[2, 20])
    assert profile(rows, metric="nof+3*ge")["b"] == [(1, 0), (4, 1)]


@pytest.mark.parametrize("text", ["NOF + 3*ge", "ge*3+nof", "nof+3ge", "nof+ge+2*ge", "nof+0.3e+1*ge"])
def test_spellings_of_a_metric(text):
    assert str(Metric.parse(text)) == "nof+3*ge"


@pytest.mark.parametrize(
    "bad",
    [{"metric": text} for text in ("", "time", "nof-ge", "nof*ge", "0*nof", "1e999*ge", "nof+")]
    + [{"tie": -1}, {"tie": math.nan}, {"floor": 0}, {"success_tol": math.inf}, {"success": "luck"}],
)
def test_bad_scoring_is_refused(bad):
    with pytest.raises(InputError):
        Scoring(**bad)


def test_data_profile():
    table = judge(rows_of({"b": [40, F, 40, F], "a": [10, 20, F, F]})).table
    assert list(curves(profiles.data_profile(table)).items()) == [
        ("a", [(10, 0.25), (20, 0.5)]),
        ("b", [(10, 0), (40, 0.5)]),
    ]


def test_the_runner_up_can_change_once_the_winner_is_gone():
    table = judge(rows_of({"a": [1, 1, 1, 5], "b": [2, 2, 2, 5], "c": [3, 3, 3, 4]})).table
    nested = profiles.nested_profiles(table)
    first, second = (curves(part) for _, part in nested.groupby("round"))
    assert (first["b"][0], first["c"][0]) == ((1, 0), (1, 0.25))
    assert second == {"b": [(1, 0.75), (1.25, 1)], "c": [(1, 0.25), (1.5, 1)]}


def test_log_ratios():
    table = judge(rows_of({"a": [8, 1, F, 3, F], "b": [2, 2, 1, F, F]})).table
    logs = profiles.log_ratios(table, "a", "b").tolist()
    assert logs[:4] == [-math.inf, -1, 2, math.inf] and math.isnan(logs[4])


def solved_by(rows, **scoring):
    runs = judge(rows, Scoring(**scoring)).runs
    return list(runs.loc[runs["success"], "curve"])


def test_success_by_the_best_f():
    rows = rows_of(
        {method: [5] for method in "abcde"},
        status=["converged", "max_iter", "converged", "error", "nonfinite"],
        solved=[1, 0, 1, 0, 0],
        f=[-1000.0, -1000.0005, -999.0, -1e120, math.nan],
    )
    assert solved_by(rows) == ["a", "c"]
    assert solved_by(rows, success="best") == ["a", "b"]
    assert solved_by(rows, success="best", success_tol=0.01) == ["a", "b", "c"]


@pytest.mark.parametrize(
    "sign", [{"status": "unbounded", "f": -1e30}, {"status": "nonfinite", "f": -math.inf}]
)
@pytest.mark.parametrize("methods", [[], ["slow"]])
def test_nobody_reaches_the_best_f_where_any_run_shows_that_there_is_none(sign, methods):
    slow = rows_of({"slow": [5, 5]}, status=["max_iter", "converged"], solved=[0, 1], f=[-1e9, 0.0])
    rows = select(pd.concat([slow, rows_of({"keen": [F]}, **sign)]), Selection(methods=methods))
    costs = judge(rows, Scoring(success="best"))
    assert list(costs.runs.loc[costs.runs["success"], "problem"]) == ["p1"]
    assert "Nobody succeeds where a run showed f unbounded: 1 instance (p0)." in costs.notes


def test_success_by_the_known_minimum_leaves_out_problems_without_one():
    # Raydan 2 is the sum of exp(x) - x, least at n.
    rows = rows_of({"a": [5, 5], "b": [5, 5]}, problem=["raydan-2", "mine"] * 2, f=[10.0, 0.0, 10.1, 0.0])
    assert solved_by(rows, success="minimum") == ["a"]
    assert judge(rows, Scoring(success="minimum")).notes == [
        "Left out, with no known minimum: 1 instance (mine)."
    ]


def test_doubtful_cpu_times_are_warned_of():
    def notes(time, metric="cpu", **columns):
        return " ".join(
            judge(rows_of({"a": [time], "b": [time]}, "cpu", noi=1, **columns), Scoring(metric)).notes
        )

    assert notes(0.5, cpu_model="Old") == ""
    assert "too short" in notes(1e-4)
    assert "different processors (Old, New)" in notes(0.5, cpu_model=["Old", "New"])
    assert "Imported CPU times" in notes(0.5, imported=[0, 1])
    assert notes(1e-4, "noi", cpu_model=["Old", "New"]) == ""
