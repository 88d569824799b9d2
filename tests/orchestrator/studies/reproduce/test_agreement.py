"""The comparison, on rows whose agreement with the papers is known by construction."""

import numpy as np
import pandas as pd
import pytest

from orchestrator.analysis.profiles import ranking
from orchestrator.planning.own_code import read_sources
from orchestrator.planning.plan import make_plan
from orchestrator.studies.reproduce import agreement, awhcg_tables, claims, minimum_variance, notes, published
from orchestrator.studies.reproduce.description import Claim
from orchestrator.studies.reproduce.evidence import KEY, Evidence, costs_of
from orchestrator.studies.reproduce.five_papers import AWHCG, DP, HTT
from orchestrator.studies.reproduce.reproduction import Reproduction


def planned(reproduction, **values):
    """Every job of the reproduction, solved at one cost."""
    columns = [*KEY, "line_search"]
    jobs = [[getattr(job, name) for name in columns] for job in make_plan(reproduction.spec())]
    same = {"status": "converged", "solved": 1, "f": 0.0, "noi": 10.0, "nof": 20.0, "ge": 20.0, "cpu": 1.0}
    return pd.DataFrame(jobs, columns=columns).assign(**same | values)


def change(rows, where, **values):
    rows.loc[rows.eval(where), list(values)] = list(values.values())


def cells(sections, title, block=0):
    section = next(section for section in sections if section.title.startswith(title))
    return [list(row) for row in section.blocks[block].rows]


def test_the_published_tables_give_the_totals_that_the_papers_state():
    table = ranking(costs_of(published.by_instance(DP), "noi").table).loc[["dp", "imprp", "jjsl", "hfrba"]]
    assert (table["solved"] / 105).round(2).tolist() == [0.94, 0.90, 0.89, 0.85]
    htt = published.by_instance(HTT)
    assert htt.loc[htt["problem"].isin(["raydan-1", "nonscomp"]), "solved"].tolist() == [0] * 30


@pytest.mark.parametrize("paper", [HTT, DP], ids=lambda paper: paper.name)
def test_a_papers_own_table_agrees_with_it_in_every_row_and_finding(paper):
    reproduction = Reproduction.from_options(paper.name)
    theirs = published.by_instance(paper).reindex(columns=[*KEY, "solved", "noi", "nof", "ge", "cpu"])
    stored = planned(reproduction)[[*KEY, "line_search", "status", "f"]].merge(theirs)
    sections = list(agreement.sections(Evidence(reproduction, stored)))
    instances = {"htt": 170, "dp": 105}[paper.name]
    for _, both, ours_only, paper_only, neither, same, _, _, median in cells(sections, "Row by row"):
        assert (ours_only, paper_only, same, median) == ("0", "0", both, "1.00")
        assert int(both) + int(neither) == instances
    assert {row[1] for row in cells(sections, "The paper's findings")} == {"agrees"}


def test_differences_are_counted_and_named():
    """In the paper, htt takes 20, 24 and 31 iterations on Hager at n = 50, 100, 200, and fails above."""
    reproduction = Reproduction.from_options("htt", problems=["hager"])
    stored = planned(reproduction, solved=0, status="max_iter")
    for dim, noi in ((50, 20), (100, 72), (300, 5)):
        change(stored, f"method == 'htt' and dim == {dim}", solved=1, status="converged", noi=noi)
    sections = list(agreement.sections(Evidence(reproduction, stored)))
    assert cells(sections, "Solved")[0] == ["htt", "3/5 (60.0%)", "3/5 (60.0%)"]
    assert cells(sections, "Row by row")[-1] == ["htt", "2", "1", "1", "1", "1", "1", "1", "2.00"]
    assert cells(sections, "Row by row", 1) == [
        ["Solved in the paper, but not here", "htt", "hager (1)"],
        ["Solved here, but not in the paper", "htt", "hager (1)"],
        ["More than twice the paper's iterations", "htt", "hager (1)"],
    ]
    assert ["htt", "max_iter", "hager (2)"] in cells(sections, "Our failures")
    table, _ = sections[2].tables["side-by-side"]
    assert ["F14", "hager", "200", "htt", "31", "F"] in [row[:6] for row in table.rows]


def test_a_rival_without_a_formula_is_shown_but_never_counted_as_failed():
    reproduction = Reproduction.from_options("dp", problems=["dixmaana"])
    sections = list(agreement.sections(Evidence(reproduction, planned(reproduction))))
    assert cells(sections, "Solved")[-1] == ["imprp", "3/3 (100.0%)", "not run"]
    assert [row[0] for row in cells(sections, "Row by row")] == ["dp", "hfrba", "jjsl"]
    table, _ = sections[2].tables["side-by-side"]
    assert ["1-3", "dixmaana", "3000", "imprp", "9", ""] in [row[:6] for row in table.rows]


@pytest.mark.parametrize(
    ("method", "options", "word"),
    [
        ("a", {}, "tied"),
        ("a", {"place": 2}, "agrees"),
        ("c", {"place": 2}, "differs"),
        ("c", {"last": True}, "agrees"),
        ("a", {"last": True}, "differs"),
    ],
)
def test_a_tie_neither_confirms_nor_refutes_a_ranking(method, options, word):
    rows = pd.DataFrame({"problem": "p", "method": list("abc"), "solved": 1, "noi": [1, 1, 2]})
    assert claims.verdict(Claim("", method, "wins", **options), rows) == (word, "wins: a 1, b 1, c 0")


def test_awhcg_succeeds_by_the_global_minimum_and_is_tuned_over_the_runs_that_reach_it():
    reproduction = Reproduction.from_options("awhcg", problems=["goldstein-price"])
    stored = planned(reproduction, f=30.0)  # a local minimum; the global one is 3
    change(stored, "method == 'awhcg(lambda0=7)'", f=3.0, noi=20, solved=0, status="small_change")
    change(stored, "method == 'awhcg(lambda0=14)'", f=3.0, noi=45)
    evidence = Evidence(reproduction, stored)
    solved = evidence.ours[evidence.ours["solved"] == 1]
    assert solved[["method", "noi"]].to_numpy().tolist() == [["awhcg tuned", 32.5]]
    (totals,) = awhcg_tables.sections(evidence)
    rows = [row[2:5] for row in totals.tables["side-by-side"][0].rows]
    assert rows[:3] == [["awhcg tuned", "32", "32.5"], ["mlscd", "88", "F"], ["cgadp+", "200", ""]]


def test_the_sweeps_judge_the_papers_values_by_the_same_rule():
    """Of the 13 runs of Table 4 that we can repeat, lambda0 = 14 to 18 reach the minimum."""
    reproduction = Reproduction.from_options("awhcg", problems=["sine-square-2"])
    stored = planned(reproduction, f=3.1094, noi=39.0)
    change(stored, "method == 'awhcg(lambda0=14)'", f=1e-8, noi=144)
    section = next(awhcg_tables.sections(Evidence(reproduction, stored)))
    assert cells([section], "Sweeps")[1] == ["sine-square-2, n = 2000", "13", "5", "1", "9", "2"]
    rows = [row[1:7] for row in section.tables["sweeps"][0].rows]
    assert ["2000", "mlscd", "3.1094", "3.1094", "39", "39"] in rows
    assert ["2000", "cgadp2", "F", "", "F", ""] in rows


def test_the_awhcg_papers_examples_are_matched_by_number():
    totals = published.example_totals(AWHCG).set_index(["problem", "method"])["noi"]
    assert (totals["gen-rosenbrock", "awhcg"], totals["cosine", "mlscd"]) == (16072, 260)


@pytest.mark.parametrize(("paper", "variance", "gap"), [(HTT, 0.000741, 4e-4), (DP, 0.000350, 0.04)])
def test_the_published_portfolios(paper, variance, gap):
    reproduction = Reproduction.from_options(paper.name, problems=[paper.portfolio.problem])
    section = minimum_variance.section(Evidence(reproduction, planned(reproduction)), paper.portfolio)
    weights = section.tables["portfolio-weights"][1]
    assert weights["paper"].sum() == pytest.approx(1, abs=1e-3)
    np.testing.assert_allclose(weights["ours"], weights["closed form"], atol=1e-3)
    np.testing.assert_allclose(weights["paper"], weights["closed form"], atol=gap)
    assert float(cells([section], "Portfolio", 1)[1][1]) == variance


def test_the_summary_owns_only_the_kindness_that_applies():
    def text(**options):
        return next(notes.caveats(Reproduction.from_options("htt", **options))).blocks[0]

    assert "by the slope" in text()
    assert "by the slope" not in text(textbook=True)
    assert "interpolation" in text(textbook=True)
    assert "interpolation" not in text(line_search="armijo") + text(line_search="bisection")


@pytest.mark.parametrize(("search", "remarks"), [(None, ["Searches differ"]), ("exact", [])])
def test_a_profile_says_when_its_methods_have_different_searches(search, remarks):
    reproduction = Reproduction.from_options("htt", search, problems=["hager"])
    *_, profiles = agreement.sections(Evidence(reproduction, planned(reproduction)))
    assert list(profiles.charts["profile-noi"][0].remarks) == remarks


def findings(reproduction, stored):
    table = claims.findings(Evidence(reproduction, stored)).blocks[0]
    return [tuple(row[1:]) for row in table.rows], table.notes[0]


@pytest.mark.parametrize(
    ("paper", "options", "reason"),
    [
        ("dp", {"problems": ["dixmaana"]}, "part of its suite"),
        ("dp", {"exclude": ["dixmaan*"]}, "part of its suite"),
        ("dp", {"max_dim": "9999"}, "part of its suite"),
        ("dp", {"max_iter": "50"}, "another iteration limit"),
        ("dp", {"line_search": "strong-wolfe(c1=0.01)"}, "another line search"),
        ("dp", {"textbook": True, "max_iter": "1e4", "max_dim": "10000", "exclude": ["portfolio-*"]}, None),
        ("prp-hrm", {"line_search": "exact"}, None),
    ],
)
def test_findings_are_judged_on_the_papers_experiment_only(paper, options, reason):
    reproduction = Reproduction.from_options(paper, **options)
    rows, note = findings(reproduction, planned(reproduction))
    assert {word for word, _ in rows} == {"not judged" if reason else "tied"}
    assert note.partition("this run has ")[2].partition(".")[0] == (reason or "")


def test_an_added_method_is_ranked_but_moves_no_finding():
    plain = Reproduction.from_options("htt")
    joined = Reproduction.from_options("htt", sources=read_sources(define="mine = max(0, HS)"))
    stored = planned(joined)
    change(stored, "method == 'htt'", noi=5.0)
    change(stored, "method == 'mine'", noi=2.0)
    assert findings(joined, stored)[0] == findings(plain, stored[stored["method"] != "mine"])[0]
    with joined.own_code():
        ranked = cells(agreement.sections(Evidence(joined, stored)), "With the added")
    assert ranked[0][:5] == ["mine", "wolfe(c2=0.009)", "170", "170", "1.000"]
    assert [row[0] for row in ranked[1:2]] == ["htt"]


def test_a_formula_for_a_missing_rival_is_set_beside_its_published_rows():
    reproduction = Reproduction.from_options(
        "dp", problems=["dixmaana"], sources=read_sources(define="imprp = PRP")
    )
    stored = planned(reproduction)
    with reproduction.own_code():
        sections = list(agreement.sections(Evidence(reproduction, stored)))
    assert cells(sections, "Solved")[3:] == [["imprp", "3/3 (100.0%)", "3/3 (100.0%)"]]
    assert "imprp" in [row[0] for row in cells(sections, "Row by row")]


def test_a_total_is_not_set_beside_one_over_more_dimensions():
    reproduction = Reproduction.from_options("awhcg", max_dim="1000")
    *_, totals = awhcg_tables.sections(Evidence(reproduction, planned(reproduction)))
    whole = {entry.problem for entry in AWHCG.entries if max(entry.dims) <= 1000}
    assert set(totals.tables["side-by-side"][1]["problem"]) == whole
    assert whole < {entry.problem for entry in reproduction.entries}
