import pandas as pd
import pytest

from db.records import Source
from orchestrator.analysis.costs import judge
from orchestrator.analysis.identity import identify, style_numbers
from orchestrator.analysis.selection import Selection, load, one_curve, select
from solvers.errors import InputError
from solvers.revisions import RELEASED
from tests.support.frames import rows_of
from tests.support.rows import PROVENANCE, finish, job, store


def two_experiments(**second):
    first = rows_of({"dp": [1, 2]}, experiment="one", line_search="wolfe", gtol=1e-6, code="c")
    first = first.assign(imported=0, traced=0, rerun=0, repeats=1)
    return pd.concat(
        [first.assign(job_id=[1, 2]), first.assign(**{"experiment": "two", "job_id": [3, 4], **second})]
    )


@pytest.mark.parametrize(
    ("second", "sizes"),
    [
        ({"job_id": [1, 2]}, {"dp": 2}),
        ({"dim": 20}, {"dp": 4}),
        ({"dim": [10, 20], "job_id": [1, 4]}, {"dp": 3}),
        ({"method": "fr"}, {"dp": 2, "fr": 2}),
        ({"experiment": "one", "line_search": "armijo"}, {"dp [wolfe]": 2, "dp [armijo]": 2}),
        ({"gtol": 1e-8}, {"dp [gtol=1e-06]": 2, "dp [gtol=1e-08]": 2}),
        ({"gtol": 1e-8, "dim": 20}, {"dp [gtol=1e-06]": 2, "dp [gtol=1e-08]": 2}),
        ({"code": "changed", "dim": 20}, {"dp [one]": 2, "dp [two]": 2}),
        ({"code": "changed", "problem": ["p8", "p9"]}, {"dp [one]": 2, "dp [two]": 2}),
        ({"gtol": None, "stop": "norm(g,inf) <= 1"}, {"dp [gtol=1e-06]": 2, "dp [norm(g,inf) <= 1]": 2}),
        ({"max_evals": 50}, {"dp": 2, "dp [max_evals=50]": 2}),
        ({}, {"dp": 2}),
        ({"traced": 1}, {"dp": 2}),
        ({"rerun": 1}, {"dp [one]": 2, "dp [two]": 2}),
        ({"repeats": 5}, {"dp [one]": 2, "dp [two]": 2}),
        ({"noi": [1, 3]}, {"dp [one]": 2, "dp [two]": 2}),
        ({"imported": 1, "line_search": None, "gtol": None, "code": None}, {"dp": 2, "dp [imported]": 2}),
    ],
)
def test_a_label_is_qualified_only_where_rows_must_not_be_pooled(second, sizes):
    assert identify(two_experiments(**second))["curve"].value_counts().to_dict() == sizes


def test_a_label_that_a_method_already_has_is_still_told_apart():
    rows = pd.concat(
        [two_experiments(rerun=1), rows_of({"dp [one]": [1]}, experiment="one", imported=0, job_id=9)]
    )
    assert identify(rows)["curve"].nunique() == 3


SOURCES = [
    Source("f1", "formula", "m", "m = max(0,HS)"),
    Source("f2", "formula", "M", "M = 0*HS"),
    Source("p1", "plugin", "a.py", "@method('m')"),
    Source("p2", "plugin", "a.py", "for name in 'mn': method(name)"),
    Source("s1", "plugin", "s.py", '@line_search("s")'),
    Source("s2", "plugin", "s.py", '@line_search("s") # changed'),
    Source("q1", "plugin", "q.py", '@problem("mine")'),
    Source("q2", "plugin", "q.py", '@problem("mine") # changed'),
    Source("t1", "function", "mine", "mine = x(1)^2"),
    Source("t2", "function", "mine", "mine = x(1)^4"),
]


def on_problems(*codes, methods="mm", problems=("tridia", "mine")):
    """An experiment of one row for each code."""
    rows = rows_of({"m": [1, 1]}, experiment=["a", "b"], line_search="s", problem=problems)
    return identify(rows.assign(method=list(methods), code=[f"{RELEASED} {code}" for code in codes]), SOURCES)


@pytest.mark.parametrize(
    ("one", "other", "pooled"),
    [
        ("f1", "f2", False),
        ("f1", "p1", False),
        ("p1", "p2", False),
        ("", "p2", False),
        ("f1 s1", "f1 s2", False),
        ("", "method:m@2", False),
        ("scipy==1.0", "scipy==1.1", False),
        ("f1", "f1", True),
        ("f1", "f1 q1", True),
        ("p1", "p1 t1", True),
        ("", "problem:mine@2", True),
        ("scipy==1.0", "scipy==1.0 problems==2", True),
    ],
)
def test_on_different_problems_a_name_is_one_curve_only_if_its_own_code_is_the_same(one, other, pooled):
    assert list(on_problems(one, other)["curve"]) == (["m", "m"] if pooled else ["m [a]", "m [b]"])


@pytest.mark.parametrize(("codes", "instances"), [(("t1", "t2"), 2), (("q1", "q2"), 1)])
def test_two_problems_under_one_name_are_never_compared_in_silence(codes, instances):
    rows = on_problems(*codes, methods="mn", problems="mine")
    assert rows["instance"].nunique() == instances
    assert judge(rows).caveats == ["The experiments define mine by different code."]


@pytest.mark.parametrize("finished", [True, False])
def test_a_traced_and_an_untraced_row_are_one_run_with_a_history(finished):
    untraced = {} if finished else {"status": "pending", "solved": None, "noi": None}
    rows = two_experiments(cpu=1.0, **untraced)
    rows = identify(rows.assign(traced=[1, 1, 0, 0]))
    assert list(rows["job_id"]) == ([3, 4] if finished else [1, 2]) and list(rows["history_id"]) == [1, 2]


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
    assert style_numbers(select(NAMED, Selection(methods=["prp+"]))) == {"PRP+": 2}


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
