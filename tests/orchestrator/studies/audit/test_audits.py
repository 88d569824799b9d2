"""Whole audits: on made-up outcomes with a planted truth, and once on real solves."""

import json
import zlib

import numpy as np
import pandas as pd
import pytest

from db import experiments
from db.database import Database
from orchestrator.analysis.scoring import Scoring
from orchestrator.planning.plan import make_plan
from orchestrator.planning.request import Request
from orchestrator.studies.audit import Audit, audits_of, report_sections
from orchestrator.studies.audit.conditions import conditions
from orchestrator.studies.audit.findings import find, sensitivities
from orchestrator.studies.audit.pairing import Contender
from orchestrator.studies.audit.question import Question
from orchestrator.studies.audit.reruns import run
from orchestrator.studies.audit.symmetry import keeps_few_coordinates
from solvers import minimize
from solvers.errors import InputError
from solvers.formula import read_stop_rule
from solvers.problems import SUITES, get_problem
from solvers.problems.starts import parse_start
from tests.support.cli import in_process, orch
from tests.support.made_up_runs import FAILURE, MadeUp, costing
from tests.support.rows import job as made_up_job

# Each is a family of its own. At n = 12 none is evaluated, to look for symmetry or otherwise.
PROBLEMS = [
    "ext-rosenbrock", "ext-beale", "raydan-1", "hager", "ext-powell", "ext-wood", "tridia", "arwhead",
    "nondia", "dqdrtic", "liarwhd", "power", "engval1", "edensch", "vardim", "quartc",
]  # fmt: skip
USUAL = "norm(g) <= 1e-06"


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return str(tmp_path / "orch.db")


def world(factor):
    """dp's cost is `factor(job)` times the others', give or take 3%. A dictionary is the outcome itself."""

    def outcome(job):
        found = factor(job) if job.method == "dp" else 1
        jitter = 1 + 0.06 * (zlib.crc32(repr(job[:5]).encode()) / 2**32 - 0.5)
        return found if isinstance(found, dict) else costing(1000 * found * jitter)

    return outcome


def submitted(db, factor, **options):
    runner = MadeUp.on(db, world(factor))
    given = {"name": "base", "problems": PROBLEMS, "dims": 12, "methods": "dp,hz"} | options
    runner.submit(Request.read(None, given).spec, replace=True)
    return runner


def audited(runner, *words, **selection):
    with Database(runner.location) as database:
        question = Question.ask(database, words or ["dp", "hz"], Scoring("nof+3*ge"), **selection)
        run(question, runner)
        return Audit.read(database, question)


def in_memory(factor, problems=PROBLEMS):
    """The audit of dp against hz in this world, from rows that were never stored."""
    a, b = Contender("dp", "dp", "strong-wolfe"), Contender("hz", "hz", "hager-zhang")
    question, outcome, rows = Question("base", a, (b,), Scoring("nof+3*ge")), world(factor), {}
    for condition in conditions(USUAL, cutest=False):
        rule = condition.rule(USUAL) if condition.rule else USUAL
        jobs = [
            made_up_job(
                one.method, problem, 12, line_search=condition.enters(one).search, start=start, stop=rule
            )
            for one in (a, b)
            for problem in problems
            for start in condition.starts("standard")
        ]
        converged = {"status": "converged", "solved": True, "imported": 0}
        made = pd.DataFrame([converged | job._asdict() | outcome(job) for job in jobs])
        rows[condition] = made.assign(
            curve=made["method"].astype("category"), instance=made.index % (len(made) // 2)
        )
    return Audit(question, [find(question, b, rows)], list(sensitivities(question, rows)))


def test_a_steady_gain_holds_and_each_condition_changes_one_thing(db):
    runner = submitted(db, lambda job: 0.7, start="2", max_iter=500)
    runner.asked.clear()
    found = audited(runner)
    assert found.sentence == "The claim that dp beats hz holds: dp is ahead under all 9 conditions."
    assert [line["ratio"] for line in found.as_json()["conditions"]] == pytest.approx([0.7] * 9, rel=0.02)
    assert {job.max_iter for job in runner.asked} == {500}
    assert {(job.line_search, job.start, job.stop) for job in runner.asked if job.method == "hz"} == {
        *((search, "2", USUAL) for search in ("strong-wolfe", "more-thuente", "bisection")),
        *(("hager-zhang", f"perturbed(seed={seed},size=0.01,from=2)", USUAL) for seed in (1, 2)),
        *(("hager-zhang", f"nudged(seed={seed},from=2)", USUAL) for seed in (1, 2)),
        ("hager-zhang", "2", read_stop_rule("norm(g,inf) <= 1e-6").label),
        ("hager-zhang", "2", "norm(g) <= 0.0001"),
    }


@pytest.mark.parametrize(
    ("planted", "words"),
    [
        (
            lambda job: job.line_search == "bisection",
            "the line search: dp is ahead as run, but hz is ahead with bis",
        ),
        (
            lambda job: "perturbed" in job.start,
            "the start: dp is ahead as run, but hz is ahead from perturbed",
        ),
        (lambda job: "0.0001" in job.stop, "the tolerance"),
    ],
)
def test_the_sentence_names_what_reverses_the_claim(planted, words):
    found = in_memory(lambda job: 1.5 if planted(job) else 0.7)
    assert found.verdict == "depends"
    assert f"depends on {words}" in found.sentence


def test_a_claim_that_holds_under_no_condition_is_not_said_to_depend():
    found = in_memory(lambda job: 1 if "perturbed" in job.start else 1.5)
    assert "beats hz holds nowhere, and whether it is reversed depends on the start" in found.sentence


def test_being_cheap_where_both_solve_does_not_hide_failing_more():
    found = in_memory(lambda job: FAILURE if job.problem in PROBLEMS[:8] else 0.8)
    first = found.as_json()["conditions"][0]
    assert (first["solved_a"], first["solved_b"], first["high"] < 1) == (8, 16, True)
    assert first["ratio_with_failures"] == pytest.approx(8**0.5, rel=0.02)
    assert found.verdict == "reversed"


def test_a_lead_from_stopping_at_worse_minima_depends_on_the_minimum():
    found = in_memory(lambda job: costing(200, f=5.0) if job.problem in PROBLEMS[:9] else 1)
    assert "depends on the minimum reached" in found.sentence
    assert found.as_json()["conditions"][-1]["instances"] == 7


def test_twelve_dixmaans_are_one_piece_of_evidence():
    found = in_memory(lambda job: 0.5, [f"dixmaan{letter}" for letter in "abcdefghijkl"])
    assert found.verdict == "no difference"
    assert "needs 6 families to show, and they solve 1" in found.sentence
    assert json.loads(json.dumps(found.as_json(), allow_nan=False))["conditions"][0]["low"] is None


def test_what_last_bits_do_is_told():
    def factor(job):
        shaken = job.start == "nudged(seed=2)"
        return {"power": 25, "hager": FAILURE}.get(job.problem, 1) if shaken else 1

    (note,) = in_memory(factor).notes
    assert note.startswith("dp: ")
    assert all(part in note for part in ("on 1 of 16 instances", "(power, n = 12)", "solves 1 instance"))
    assert float(note.split("at most ")[1].split("-")[0]) == pytest.approx(25, abs=2)


def test_against_all_rivals_on_a_selection_what_cannot_be_tested_is_said(db):
    runner = submitted(db, lambda job: 0.7, methods="dp,hz,scipy-cg", problems=PROBLEMS[:8], dims="12,16")
    runner.asked.clear()
    found = audited(runner, "dp", "base", dims=["16"])
    assert {job.dim for job in runner.asked} == {16}
    assert found.sentence.endswith(
        "hz and scipy-cg it holds; the line search could not be tested against scipy-cg."
    )
    assert any("scipy-cg has a line search of its own" in note for note in found.notes)
    assert [len(one["not_tested"]) for one in found.as_json()["rivals"]] == [0, 3]
    assert len(list(found.table().rows)) == 9 + 6


def test_a_stored_audit_is_read_again_while_it_is_whole_and_its_rows_stand(db):
    runner = submitted(db, lambda job: 0.7, problems="power")
    found = audited(runner)
    with Database(runner.location) as database:
        assert experiments.find(database).name == "base"
        submitted(db, lambda job: 0.7, problems="power", methods="dp,hz,fr")
        (section,) = report_sections(database, ["base"], ["dp=DP"])
        assert section.blocks[0] == found.sentence.replace("dp", "DP")
        assert section.blocks[2].rows == found.table().rows
        submitted(db, lambda job: 0.7, problems="power,hager")
        assert audits_of(database, "base") == []
        submitted(db, lambda job: 0.7, problems="power")
        experiments.remove(database, experiments.every(database)[0].id)
        assert audits_of(database, "base") == []


def test_cutest_is_one_more_condition_on_request(db):
    with Database(submitted(db, lambda job: 1, problems="power").location) as database:
        question = Question.ask(database, ["dp"], Scoring("nof"), cutest=True)
        plan = make_plan(question.specs(database)[-1])
    assert {job.problem for job in plan} == {entry.problem for entry in SUITES.get("cutest").entries}
    assert {(job.method, job.line_search, job.start) for job in plan} == {
        ("dp", "strong-wolfe(c1=0.01)", "standard"),
        ("hz", "hager-zhang", "standard"),
    }


def test_imported_rows_are_compared_as_they_are(db, tmp_path):
    lines = [
        f"{name},{method},{cost + i}"
        for i, name in enumerate("abcdefgh")
        for method, cost in (("u", 10), ("v", 30))
    ]
    (tmp_path / "paper.csv").write_text("\n".join(["problem,method,noi", *lines]))
    in_process("import", "paper.csv", "--name", "paper", "--db", db)
    assert "--metric" in in_process("audit", "u", "v", "--db", db, expect=2).stderr
    text = in_process("audit", "u", "v", "--metric", "noi", "--out", "a.csv", "--db", db).stdout
    assert "Not tested, since imported rows cannot be run again" in text
    assert "u is ahead as run; the line search, the start" in text


@pytest.mark.parametrize(
    ("words", "message"), [(["dp", "DP"], "two different"), (["dp", "fr"], "no method 'fr'")]
)
def test_wrong_names_are_refused(db, words, message):
    with pytest.raises(InputError, match=message):
        audited(submitted(db, lambda job: 1), *words)


@pytest.mark.parametrize(
    ("rule", "name", "other", "looser"),
    [
        ("norm(g,inf) <= 1e-5", "2-norm", "norm(g) <= 1e-5", "norm(g,inf) <= 1e-3"),
        (
            "norm(g) <= 1e-6*abs(f)",
            "max-norm",
            "norm(g,inf) <= 1e-6",
            "norm(g) <= 1e-6*abs(f) or norm(g) <= 1e-4",
        ),
    ],
)
def test_other_stopping_rules_are_varied_too(rule, name, other, looser):
    label = read_stop_rule(rule).label
    norm, tolerance = (one for one in conditions(label, cutest=False) if one.rule)
    assert norm.name == name
    assert read_stop_rule(norm.rule(label)) == read_stop_rule(other)
    assert read_stop_rule(tolerance.rule(label)) == read_stop_rule(looser)


@pytest.mark.parametrize("start", ["standard", "perturbed(seed=1)"])
@pytest.mark.parametrize("name", ["ext-rosenbrock", "raydan-1", "arwhead", "tridia"])
def test_symmetry_is_found_where_a_real_solve_keeps_it(name, start):
    problem = get_problem(name)
    x = minimize(problem.evaluate, parse_start(start).vector(problem, 40), jac=True, max_iter=6).x
    assert keeps_few_coordinates(problem, 40, start) == (len(np.unique(x)) <= 4)


def test_the_command_on_real_solves(db, tmp_path):
    """Steepest descent, typed, loses to a CG method under any condition."""
    problems = "raydan-1,hager,tridia,dqdrtic,power,liarwhd,ext-rosenbrock,ext-beale"
    grid = ("--problems", problems, "--dims", 20, "--max-iter", 300, "--workers", 1)
    orch("submit", "--define", "descent = 0", "--methods", "descent,hz", *grid, "--db", db)
    found = json.loads(orch("audit", "hz", "descent", "--format", "json", "--workers", 1, "--db", db).stdout)
    assert found["verdict"] == "holds"
    assert all(one["low"] < one["ratio"] < one["high"] for one in found["conditions"])
    assert (tmp_path / "audit-hz-descent.png").read_bytes().startswith(b"\x89PNG")
    text = in_process("audit", "hz", "descent", "--out", "audit.tex", "--db", db).stdout
    assert text.splitlines()[-1] == found["sentence"]
    assert "On 3 of 8 functions the iterates keep at most 4 distinct coordinates" in text
    assert "hager-zhang" in text
