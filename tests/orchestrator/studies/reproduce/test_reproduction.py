"""The jobs of each reproduction, against the papers' own descriptions and solved counts."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import solvers
from orchestrator.planning.own_code import read_sources
from orchestrator.planning.plan import make_plan
from orchestrator.studies.reproduce.five_papers import PAPERS
from orchestrator.studies.reproduce.reproduction import Reproduction
from solvers import linesearch, methods
from solvers.errors import InputError
from solvers.problems.starts import parse_start
from tests.support.solving import run_problem


def jobs(paper, **options):
    return list(make_plan(Reproduction.from_options(paper, **options).spec()))


def searches(paper, **options):
    return {job.method: job.line_search for job in jobs(paper, **options)}


@pytest.mark.parametrize(
    ("paper", "count", "gtol", "max_iter"),
    [
        ("htt", 3 * (170 + 10), 1e-6, 10_000),
        ("prp-hrm", 4 * 548, 1e-6, 1000),
        ("dp", 3 * (105 + 4), 1e-6, 10_000),
        ("hfp", 6 * 101 * 4, 1e-6, 10_000),
    ],
)
def test_the_grid_and_stopping_rule_are_the_papers(paper, count, gtol, max_iter):
    assert Counter((j.gtol, j.max_iter, j.ftol) for j in jobs(paper)) == {(gtol, max_iter, None): count}


def test_awhcg_has_its_sweeps_and_its_second_stopping_test():
    planned = jobs("awhcg")
    assert {(job.gtol, job.ftol) for job in planned} == {(1e-5, 1e-12)}
    assert sum(job.method == "mlscd" for job in planned) == 45 + 1
    table5 = [job.method for job in planned if (job.problem, job.start) == ("rastrigin", "2.5")]
    assert len(table5) == 14 + 3
    assert "awhcg(lambda0=3.7)" in table5


@pytest.mark.parametrize("paper", PAPERS)
def test_a_featured_method_defaults_to_the_search_of_its_paper(paper):
    assert searches(paper)[paper] == methods.resolve_one(paper).search.label


@pytest.mark.parametrize("paper", PAPERS)
def test_a_common_search_replaces_every_other(paper):
    assert set(searches(paper, line_search="Strong-Wolfe(c2=0.40)").values()) == {"strong-wolfe(c2=0.4)"}


def test_textbook_keeps_each_methods_constants():
    found = {m: linesearch.resolve_one(s).parameters for m, s in searches("awhcg", textbook=True).items()}
    assert found["hybrid"] == {"c1": 0.01, "c2": 0.1, "rounding": 0}
    assert found["jhj-n"] == {"c1": 1e-4, "c2": 0.9, "rounding": 0}
    assert found["awhcg(lambda0=14)"] == {"c1": 0.008, "shrink": 0.5}


def test_an_added_method_takes_the_papers_search_unless_it_names_one():
    plugin = Path(__file__).parents[4] / "examples/plugin_solver.py"
    sources = read_sources(plugin, ["a(t=1) = t*HS", "b = PRP; search = strong-wolfe"])
    paper = searches("htt")
    added = {"spectral": None, "damped-prp": "halving", "a": paper["htt"], "b": "strong-wolfe"}
    assert searches("htt", sources=sources) == paper | added
    assert set(searches("htt", sources=sources, line_search="halving").values()) == {"halving", None}
    assert searches("htt", sources=sources, add=["a(t=[2,3]),nhs+,nhs+(powell=1)"]) == paper | {
        "a(t=2)": paper["htt"],
        "a(t=3)": paper["htt"],
        "nhs+(powell=1)": paper["nhs+"],
    }


def test_a_part_has_just_the_papers_jobs_for_it():
    part = jobs("awhcg", exclude=["ext-*,rastrigin"], max_dim="1000")
    assert part == [
        job for job in jobs("awhcg") if job.dim <= 1000 and not job.problem.startswith(("ext-", "rastrigin"))
    ]


def test_variants_get_their_own_experiment_and_folder():
    options = [{}, {"textbook": True}, {"line_search": "exact"}, {"problems": ["hager"]}, {"max_iter": "5"}]
    options += [{"max_dim": "100"}, {"add": ["hz"]}]
    variants = [Reproduction.from_options("HTT", **given) for given in options]
    assert len({v.spec().name for v in variants}) == len({v.default_folder() for v in variants}) == 7
    assert variants[0].spec().name == Reproduction.from_options("htt").spec().name
    assert variants[0].default_folder().name == "reproduce-htt"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paper": "hz"}, "There are: htt, prp-hrm"),
        ({"paper": "dp", "problems": ["sphere"]}, "does not use sphere"),
        ({"paper": "dp", "line_search": "wolfe(c2=[0.1,0.2])"}, "several line searches"),
        ({"paper": "dp", "max_iter": "-1"}, "max-iter"),
        ({"paper": "dp", "exclude": ["sphere"]}, "Cannot exclude 'sphere'"),
        ({"paper": "dp", "exclude": ["*"]}, "Every problem"),
        ({"paper": "dp", "max_dim": "5"}, "none of these problems at n <= 5"),
        ({"paper": "dp", "add": ["mine"]}, "Unknown method"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        Reproduction.from_options(**options)


@pytest.mark.parametrize(("paper", "published"), [("htt", 145), ("dp", 99), ("prp-hrm", 0.99 * 548)])
def test_each_method_solves_as_many_as_in_its_paper(paper, published):
    def solved(job):
        x0 = parse_start(job.start).vector(solvers.get_problem(job.problem), job.dim)
        return run_problem(paper, job.problem, job.dim, job.line_search, x0, max_iter=job.max_iter).solved

    own = [job for job in jobs(paper) if job.method == paper and not job.problem.startswith("portfolio")]
    assert sum(map(solved, own)) >= published


def test_the_htt_papers_hiebert_counts_fit_the_constant_500():
    """Row F30 of its Table 5 has 78 and 35 iterations at n = 1000."""

    def hiebert(x):
        a, b = x[::2], x[1::2]
        r = a * b - 500
        return ((a - 10) ** 2 + r * r).sum(), np.column_stack([2 * (a - 10 + r * b), 2 * r * a]).ravel()

    counts = [
        solvers.minimize(hiebert, np.full(1000, 5.001), jac=True, method=m).nit for m in ("htt", "nhs+")
    ]
    assert counts == pytest.approx([78, 35], rel=0.25)
