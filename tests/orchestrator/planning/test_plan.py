"""From options to jobs."""

import itertools
import json
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import OPTIONS, Spec
from solvers.errors import InputError
from solvers.naming import registry
from workers.sources import formula_source, plugin_source

seeded = settings(derandomize=True, max_examples=100, deadline=None, database=None)
DEFAULTS = ["htt", "prp-hrm", "awhcg", "dp", "hfp", "fr", "prp+", "hz"]
METHOD = "import solvers\nsolvers.method('own')(lambda p: 0.0)\n"
PROBLEM = "import solvers\nsolvers.problem('{}', start=1.0)(lambda x: (x @ x, 2 * x))\n"


def plan(*sources, **options):
    return make_plan(Spec.from_options(options, sources))


def some(*items):
    return st.lists(st.sampled_from(items), min_size=1, max_size=4)


GRIDS = st.fixed_dictionaries(
    {
        "problems": some("power", "raydan-1", "tridia"),
        "dims": some(10, 20, 1000),
        "start": some("standard", "2", "-1.2,1"),
        "methods": some("fr", "hz", "dp(mu=0.1)"),
        "line_search": some("exact", "armijo", "wolfe(c2=0.5)"),
    }
)


@seeded
@given(GRIDS)
def test_the_jobs_are_the_product_of_the_lists(grid):
    jobs = [(job.problem, job.dim, job.start, job.method, job.line_search) for job in plan(**grid)]
    keys = ("problems", "dims", "start", "methods", "line_search")
    assert sorted(jobs) == sorted(set(itertools.product(*(grid[key] for key in keys))))


@seeded
@given(GRIDS)
def test_order_and_spelling_change_neither_jobs_nor_name(grid):
    respelt = {key: [f" {item} ".upper() for item in reversed(items)] for key, items in grid.items()}
    first, second = plan(**grid), plan(**respelt)
    assert (set(first), first.name()) == (set(second), second.name())


ANYTHING = st.recursive(
    st.sampled_from([None, True, 0, 7, -1, 0.5, float("nan"), "", "10", "fr", "power", "exact", "dp(", "a=["])
    | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["name", "dims", "start", "methods", "line_search"]), inner)
    ),
    max_leaves=5,
)


@settings(seeded, max_examples=400)
@given(st.sampled_from(OPTIONS), ANYTHING)
def test_any_value_is_refused_or_survives_storing(option, value):
    try:
        planned = plan(**{"problems": "power", "methods": "fr", option: value})
    except InputError:
        return
    assert Spec.from_options(json.loads(json.dumps(planned.spec.as_options()))) == planned.spec


def test_a_problem_and_a_method_keep_their_own_settings():
    jobs = plan(
        problems=["power", {"name": "tridia", "dims": 5, "start": 2, "methods": "hz"}],
        methods=["fr", {"name": "dy", "line_search": "exact"}, "scipy-cg"],
        dims=10,
        line_search="armijo",
    )
    assert [job[:5] for job in jobs] == [
        ("fr", "armijo", "power", 10, "standard"),
        ("dy", "exact", "power", 10, "standard"),
        ("scipy-cg", None, "power", 10, "standard"),
        ("hz", "armijo", "tridia", 5, "2"),
    ]


def test_a_grid_too_large_is_refused_before_it_is_built():
    sweep = f"htt(tbar={[i / 100 for i in range(100)]},lam={list(range(1, 1001))})"
    options = {"problems": ["power"] * 100, "dims": range(1, 1001), "methods": sweep, "start": ["1"] * 100}
    plan(problems="power")  # imports are not counted
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="1,000,000,000,000 jobs"):
            plan(**options)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_without_methods_the_users_own_meet_the_default_ones():
    jobs = plan(plugin_source("a.py", METHOD), formula_source("mine = FR"), problems="power")
    assert [job.method for job in jobs] == ["own", "mine", *DEFAULTS]


def test_without_problems_those_of_the_plug_ins_run():
    text = PROBLEM.format("a") + PROBLEM.format("b") + "solvers.suite('s')(lambda: ['b', 'power'])"
    assert [job.problem for job in plan(plugin_source("a.py", text), methods="fr")] == ["b", "power", "a"]


def test_a_formula_that_no_job_uses_is_pointed_out():
    assert "No job uses mine" in plan(formula_source("mine = FR"), problems="power", methods="fr").notes[0]


def test_an_edit_makes_new_jobs_only_for_what_that_plug_in_registers():
    def jobs(method_text):
        same_name = plugin_source("my.py", method_text), plugin_source("my.py", PROBLEM.format("a"))
        return set(plan(*same_name, problems="a,power", methods="own,fr"))

    assert jobs(METHOD) == jobs(METHOD.replace("\n", "\r\n")) == jobs(METHOD + "\n\n")
    kept = jobs(METHOD) & jobs(METHOD.replace("0.0", "0.5"))
    assert {(job.method, job.problem) for job in kept} == {("fr", "a"), ("fr", "power")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = 1\ndef f(:\n", "my.py, line 2: invalid syntax"),
        (METHOD + "1 / 0", "my.py, line 3: ZeroDivisionError"),
        ("raise SystemExit(3)", "my.py, line 1: SystemExit"),
        ("import my_other_file", "A plug-in is one file"),
        ("print(__file__)", "has no folder"),
        (METHOD.replace("own", "hz"), "my.py, line 2: There is already a method named 'hz'"),
    ],
)
def test_a_plug_in_that_cannot_load_leaves_nothing_registered(text, cause):
    with pytest.raises(InputError, match=cause):
        plan(plugin_source("my.py", text), problems="power")
    assert len(plan(plugin_source("my.py", METHOD), problems="power", methods="own")) == 1


def test_what_only_this_process_registered_is_refused(monkeypatch):
    with registry.registering("session"):
        solvers.method("local")(lambda p: 0.0)
        solvers.problem("local", start=1.0)(lambda x: (x @ x, 2 * x))
    try:
        # An origin lets the test remove them again; a notebook's have none.
        monkeypatch.setattr(registry.Registry, "origin", lambda self, name: "")
        for options in ({"problems": "local"}, {"problems": "power", "methods": "local"}):
            with pytest.raises(InputError, match="plugin="):
                plan(**options)
    finally:
        registry.forget("session")


def test_excluded_problems_go_by_any_spelling_or_pattern():
    planned = plan(problems="power,dixmaana,dixmaanb,ext-rosenbrock", exclude="DIXMAAN*,Extended Rosenbrock")
    assert {job.problem for job in planned} == {"power"}
    for excluded, cause in (("tridia", "not among power"), ("z*", "not among"), ("*", "Every problem")):
        with pytest.raises(InputError, match=cause):
            plan(problems="power", exclude=excluded)


def test_gtol_is_the_short_form_of_a_rule_and_other_rules_are_other_jobs():
    def jobs(**options):
        return list(plan(problems="power", methods="fr", **options))

    assert jobs(stop="||g|| <= 1e-4") == jobs(gtol=1e-4)
    assert jobs(stop="norm(g, inf)<=1e-4") == jobs(stop="norm(g,inf) <= 0.0001") != jobs(gtol=1e-4)
    assert jobs(stop="norm(g,inf) <= 1e-4")[0].gtol is None
    with pytest.raises(InputError, match="not both"):
        jobs(gtol=1e-4, stop="k > 3")


def test_seeds_are_swept_and_counted_before_they_are_built():
    starts = [job.start for job in plan(problems="power", methods="fr", start="random(seed=1:3)")]
    assert starts == ["random(seed=1)", "random(seed=2)", "random(seed=3)"]
    with pytest.raises(InputError, match="the limit is 10,000,000"):
        plan(suite="andrei", start="random(seed=1:90000)")


def test_a_users_method_takes_the_place_of_a_later_built_in_for_its_own_jobs_only():
    own = plan(formula_source("ttprp = FR"), problems="power", methods="ttprp")
    assert own.notes == ["Your own ttprp runs in place of the built-in of that name."]
    built_in = plan(problems="power", methods="ttprp")
    assert list(built_in) != list(own) and built_in.notes == []
    with pytest.raises(InputError, match="already a method named 'hz'"):
        plan(formula_source("hz = FR"), problems="power")
