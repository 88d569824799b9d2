import pandas as pd
import pytest

from db.database import Database
from db.location import Location
from db.records import Source
from orchestrator.analysis.by_method import summarize, summary_table
from orchestrator.analysis.by_problem import problem_table
from orchestrator.analysis.caveats import FAIRER
from orchestrator.analysis.costs import judge
from orchestrator.analysis.identity import identify
from orchestrator.analysis.plotting import plot_profile
from orchestrator.analysis.scoring import Scoring
from orchestrator.analysis.selection import Selection, select
from solvers import revisions
from tests.support.cli import in_process
from tests.support.frames import rows_of
from tests.support.rows import PROVENANCE, finish, job, store

ALIKE = {"line_search": "wolfe", "gtol": 1e-6, "stop": "norm(g) <= 1e-06", "code": revisions.RELEASED}


def pair(methods="ab", metric="nof", **columns):
    rows = rows_of({"a": [10], "b": [20]}, nof=30, **ALIKE | columns).assign(method=list(methods))
    return judge(rows, Scoring(metric))


def test_nothing_is_said_of_methods_that_ran_alike():
    costs = pair(metric="noi", restarts=1)
    assert costs.caveats == [] and plot_profile(costs)[0].remarks == []


@pytest.mark.parametrize(
    ("columns", "note", "remark"),
    [
        (
            {"line_search": ["wolfe", "armijo"]},
            "Line searches differ: wolfe for a; armijo for b.",
            "Searches differ",
        ),
        (
            {"line_search": ["wolfe", None]},
            "Line searches differ: wolfe for a; its own for b.",
            "Searches differ",
        ),
        ({"line_search": None}, "Line searches differ: each its own for a, b.", "Searches differ"),
        (
            {"gtol": [1e-6, None], "stop": ["norm(g) <= 1e-06", "norm(g,inf) <= 1"]},
            "Stopping rules differ: gtol=1e-06 for a; norm(g,inf) <= 1 for b.",
            "Stopping rules differ",
        ),
        (
            {"max_evals": [None, 100]},
            "Stopping rules differ: no such limit for a; max_evals=100 for b.",
            "Stopping rules differ",
        ),
        (
            {key: [value, None] for key, value in ALIKE.items()} | {"imported": [0, 1]},
            "Imported, so search and stopping rule may differ: b.",
            "Protocols may differ",
        ),
    ],
)
def test_tables_and_legends_say_what_else_differed(columns, note, remark):
    costs = pair(**columns)
    assert costs.caveats == [note]
    assert (
        note in summary_table(summarize(costs), costs).notes and note in problem_table(costs, ["nof"]).notes
    )
    assert plot_profile(costs)[0].remarks == [remark]


def test_one_solvers_parameters_leave_its_search_the_same():
    assert pair(["lbfgs(m=3)", "lbfgs(m=5)"], line_search=None).caveats == []


def test_evaluations_are_advised_where_searches_differ_and_the_cost_is_iterations():
    assert pair(metric="noi", line_search=["wolfe", "armijo"]).caveats[0].endswith(FAIRER)


def test_a_method_that_mostly_restarts_is_named():
    assert pair(["up", "fr"], restarts=[9, 9]).caveats == [
        "Most steps were restarts along -g, not the method's own direction: up (90%)."
    ]


def test_rows_that_lack_a_correction_are_labelled_with_the_reason_and_the_remedy(monkeypatch):
    monkeypatch.setattr(revisions, "CORRECTIONS", (revisions.Correction("method", "a", "It stopped early."),))
    alone = pair(experiment="study")
    assert alone.names == {"a": "a [outdated]", "b": "b"}
    assert "a [outdated]: It stopped early." in alone.caveats[0] and "`orch resume study`" in alone.caveats[0]
    assert pair(superseded_in="study").caveats[0].endswith("The rows that replace them are in study.")
    codes = [revisions.RELEASED, f"{revisions.RELEASED} method:a@2"]
    both = pair("aa", experiment=["old", "new"], code=codes, problem=["p", "q"])
    assert both.names == {"a [outdated]": "a [outdated]", "a": "a"}


def test_rows_from_edited_code_are_labelled(monkeypatch):
    columns = {"experiment": ["one", "two"], "code": [revisions.RELEASED, "abcdef0123456789"]}
    note = "From edited code (abcdef01), not a release: a [edited]."
    assert pair("aa", **columns).caveats[0].startswith(f"{note} To solve them with this code, repeat")
    monkeypatch.setattr(revisions, "base", lambda: "abcdef0123456789")
    assert pair("aa", **columns).caveats == [note]


PLUGIN = "raise SystemExit\n@method('mine')\ndef rule(p, t=0.5, u=-2): ..."


@pytest.mark.parametrize(
    ("labels", "source", "shown"),
    [
        (["dp(mu=0.1)", "dp", "hz"], None, ["dp(mu=0.1)", "dp(mu=0.2)", "hz"]),
        (["dp(mu=0.1)", "dp(powell=0.2)"], None, ["dp(mu=0.1,powell=0)", "dp(mu=0.2,powell=0.2)"]),
        (["dp", "dp(mu=1)"], ("formula", "dp", "dp(mu=7) = mu*HS"), ["dp(mu=7)", "dp(mu=1)"]),
        (["mine", "mine(u=1)"], ("plugin", "mine.py", PLUGIN), ["mine(u=-2)", "mine(u=1)"]),
        (["mine", "mine(u=1)"], None, ["mine(u=default)", "mine(u=1)"]),
    ],
)
def test_a_sweep_shows_the_defaults_that_its_labels_hide(labels, source, shown):
    rows = identify(rows_of({label: [1] for label in labels}), [Source("d", *source)] if source else [])
    assert list(rows["shown"]) == shown and list(rows["curve"]) == labels
    assert list(select(rows, Selection(methods=[shown[0]]))["curve"]) == labels[:1]


def test_so_does_a_sweep_of_searches():
    rows = pd.concat(rows_of({"fr": [1]}, line_search=search) for search in ("wolfe", "wolfe(c1=0.01)"))
    assert list(identify(rows)["shown"]) == ["fr [wolfe(c1=0.0001)]", "fr [wolfe(c1=0.01)]"]


def test_times_from_two_releases_are_doubted_and_counts_are_not(tmp_path):
    db, old, new = tmp_path / "orch.db", job("fr"), job("hz")
    with Database(Location.parse(db), create=True) as database:
        experiment = store(database, "a", [old, new])
        for one, fingerprint in ((old, "1" * 16), (new, "2" * 16)):
            finish(
                database,
                experiment,
                {one: {"noi": 3, "cpu": 1.0}},
                PROVENANCE._replace(fingerprint=fingerprint),
            )
    for columns, doubted in (("cpu", True), ("noi", False)):
        said = in_process("table", "--columns", columns, "--db", db).stderr
        assert ("timed by different versions" in said) == doubted
