import pandas as pd
import pytest

from orchestrator.analysis.identity import curve_numbers, identify
from orchestrator.analysis.selection import Selection, load, one_curve, select
from solvers.errors import InputError
from tests.support.frames import rows_of
from tests.support.rows import PROVENANCE, finish, job, store


def two_experiments(**second):
    first = rows_of({"dp": [1, 2]}, experiment="one", line_search="wolfe", gtol=1e-6, code="c", imported=0)
    return pd.concat(
        [first.assign(job_id=[1, 2]), first.assign(**{"experiment": "two", "job_id": [3, 4], **second})]
    )


@pytest.mark.parametrize(
    ("second", "sizes"),
    [
        ({"job_id": [1, 2]}, {"dp": 2}),
        ({"dim": 20}, {"dp": 4}),
        ({"dim": [10, 20], "job_id": [1, 4]}, {"dp": 3}),
        ({"problem": ["mine", "yours"], "code": "with a plug-in"}, {"dp": 4}),
        ({"method": "fr"}, {"dp": 2, "fr": 2}),
        ({"experiment": "one", "line_search": "armijo"}, {"dp [wolfe]": 2, "dp [armijo]": 2}),
        ({"gtol": 1e-8}, {"dp [gtol=1e-06]": 2, "dp [gtol=1e-08]": 2}),
        ({"gtol": 1e-8, "dim": 20}, {"dp [gtol=1e-06]": 2, "dp [gtol=1e-08]": 2}),
        ({"code": "changed", "dim": 20}, {"dp [one]": 2, "dp [two]": 2}),
        ({}, {"dp [one]": 2, "dp [two]": 2}),
        ({"imported": 1, "line_search": None, "gtol": None, "code": None}, {"dp": 2, "dp [imported]": 2}),
    ],
)
def test_a_label_is_qualified_only_where_rows_must_not_be_pooled(second, sizes):
    assert identify(two_experiments(**second))["curve"].value_counts().to_dict() == sizes


def test_a_label_that_a_method_already_has_is_still_told_apart():
    rows = pd.concat([two_experiments(), rows_of({"dp [one]": [1]}, experiment="one", imported=0, job_id=9)])
    assert identify(rows)["curve"].nunique() == 3


def test_two_rows_for_one_run_are_refused():
    with pytest.raises(InputError, match="two rows for p, n = 10"):
        identify(rows_of({"a": [1, 2]}, problem="p"))


NAMED = rows_of(
    {"dp": [1, 1], "dp(mu=0.1)": [1, 1], "PRP+": [1, 1], "a, b (": [1, 1]},
    problem=["ext-wood", "ext-beale"] * 4,
)


@pytest.mark.parametrize(
    ("typed", "curves"),
    [
        (["prp+,DP"], ["PRP+", "dp"]),
        (["dp( mu = 1e-1 )", "dp"], ["dp(mu=0.1)", "dp"]),
        (["dp*"], ["dp", "dp(mu=0.1)"]),
        (["a, b ("], ["a, b ("]),
    ],
)
def test_methods_are_chosen_in_the_order_typed(typed, curves):
    chosen = select(NAMED, Selection(methods=typed))
    assert list(chosen["curve"].cat.categories) == curves and len(chosen) == 2 * len(curves)


def test_a_curve_keeps_its_number_whatever_is_selected():
    assert curve_numbers(select(NAMED, Selection(methods=["prp+"]))) == {"PRP+": 2}


def test_a_methods_name_stands_for_all_its_curves():
    rows = identify(two_experiments(line_search="armijo"))
    assert select(rows, Selection(methods=["dp"]))["curve"].nunique() == 2
    assert one_curve(rows, "DP[armijo]") == "dp [armijo]"
    with pytest.raises(InputError, match="could be any of"):
        one_curve(rows, "dp")


def test_a_dimension_covers_functions_that_rounded_it_down():
    rows = rows_of(
        {"a": [1] * 5}, problem=["even", "even", "thirds", "thirds", "fixed"], dim=[1000, 5000, 999, 4998, 2]
    )
    assert list(select(rows, Selection(dims=["1000"]))["dim"]) == [1000, 999]
    assert list(select(rows, Selection(dims=["4998,2"]))["dim"]) == [4998, 2]


def test_problems_and_starts():
    assert set(select(NAMED, Selection(problems=["Ext_Wood"]))["problem"]) == {"ext-wood"}
    rows = rows_of({"a": [1, 2, 3]}, start=["-1.2,1", "1.2,1", "1"])
    assert list(select(rows, Selection(starts=["-1.2, 1"]))["noi"]) == [1]


@pytest.mark.parametrize(
    ("selection", "said"),
    [
        (Selection(problems=["ext-wod"]), "Did you mean ext-wood"),
        (Selection(methods=[""]), "no method ''"),
        (Selection(dims=["abc"]), "must be a whole number"),
        (Selection(dims=["7"]), "They have 10"),
        (Selection(starts=["2"]), "no start '2'"),
    ],
)
def test_a_name_that_matches_nothing_is_refused(selection, said):
    with pytest.raises(InputError, match=said):
        select(NAMED, selection)


def test_experiments_are_loaded_together_and_a_shared_job_counts_once(database):
    shared, own, waiting = job("fr"), job("dp"), job("hz")
    finish(database, store(database, "one", [shared]), {shared: {"cpu": 1.0}})
    other = PROVENANCE._replace(cpu_model="Other CPU")
    finish(database, store(database, "two", [shared, own, waiting]), {own: {"cpu": 2.0}}, other)
    rows = load(database, Selection(["one", "TWO", "one"]), ["cpu"]).rows
    assert list(rows["curve"]) == ["fr", "dp", "hz"]
    assert list(rows["cpu_model"].fillna("")) == ["Some CPU", "Other CPU", ""]
    assert load(database, Selection()).name == "two"


def test_what_was_typed_to_submit_also_selects():
    rows = rows_of({"dp": [1], "dp(mu=0.1)": [1], "hz": [1]}, problem="ext-white-holst", dim=20000, start="2")
    typed = Selection([], ["dp(mu=[0.1,0.2])"], ["Ext. White and Holst"], ["20k"], ["2.0,2"])
    assert sorted(select(rows, typed)["curve"]) == ["dp", "dp(mu=0.1)"]
