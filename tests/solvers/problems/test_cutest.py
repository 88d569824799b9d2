"""CUTEst's problems against S2MPJ's evaluator and the Fortran CUTEst. benchmarks/cutest.py takes all 248."""

import csv
import importlib.metadata
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numba.core import config

from benchmarks.support.s2mpj import differences, evaluator
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import Spec
from orchestrator.reference import cards, listing
from solvers import InputError, get_problem, revisions
from solvers.problems import SUITES
from solvers.problems.cutest import installed, s2mpj, taped
from tests.support.cli import in_process
from workers.messages import OtherCode
from workers.solve import JobSolver

with Path(__file__).with_name("cutest-values.csv").open(encoding="utf-8") as file:
    FORTRAN = list(csv.DictReader(line for line in file if not line.startswith("#")))
SUPPLEMENT = [entry.printed_name for entry in SUITES.get("cutest-supplement").entries]
SAMPLE = {
    "ARWHEAD": 270,  # more than a block, and a variable that all groups share
    "BEALE": 2,  # powers of a negative number
    "CRAGGLVY": 140,  # internal variables, scales, and steps of two through x
    "CURLY20": 50,  # long groups of many lengths
    "DEVGLA2": 5,  # tanh and cosh
    "DIXMAANB": 60,  # long sums without a group function
    "DJTL": 2,  # branches
    "EIGENBLS": 30,  # places that follow no rule
    "ENSOLS": 9,  # global parameters
    "HELIX": 3,  # atan2
    "SINQUAD": 20,  # a derivative that is the same in all terms
    "STREG": 4,  # a quadratic term
    "TOINTGOR": 50,  # sign, max and abs
    "TOINTPSP": 50,  # both sides of a branch at one point
    "VARDIM": 270,  # functions of one long sum
    "WOODS": 260,  # groups of one shape that take turns
}


def cutest(name):
    return get_problem(f"cutest/{name}")


@pytest.mark.parametrize(("name", "n"), SAMPLE.items())
def test_agrees_with_s2mpj(name, n):
    assert differences(cutest(name), evaluator(cutest(name), n))[0] < 1e-12


@pytest.mark.parametrize(("name", "n"), SAMPLE.items())
def test_f_alone_has_the_same_bits_and_no_state_is_kept(name, n):
    objective, g = cutest(name).objective(n, values_only=True), np.empty(n)
    x = cutest(name).start(n) + np.random.default_rng(0).uniform(-0.1, 0.1, n)
    f, gradient = cutest(name).evaluate(x)
    assert np.isnan(objective.value_and_gradient(np.full(n, np.nan), g))
    assert objective.value(x) == objective.value_and_gradient(x, g) == f
    assert (g == gradient).all()


def test_f_at_the_start_is_that_of_the_fortran_cutest():
    # Those that are quick to build. The Fortran rounds its data, so it agrees to 1e-6 only.
    rows = [row for row in FORTRAN if int(row["n"]) <= (100 if row["name"] in SUPPLEMENT else 12)]
    rows = [row for row in rows if not row["name"].startswith(("FBRAIN", "VESUVI"))]
    found = [cutest(row["name"]).evaluate(cutest(row["name"]).start(int(row["n"])))[0] for row in rows]
    assert len(rows) > 90
    assert found == pytest.approx([float(row["f0"]) for row in rows], rel=1e-6)


@pytest.mark.parametrize("name", SUPPLEMENT)
def test_the_supplement_s_gradients_match_differences(name):
    problem, h = cutest(name), 1e-5
    x = np.random.default_rng(0).uniform(-1, 1, problem.fit_dim(16))
    slopes = [(problem.evaluate(x + e)[0] - problem.evaluate(x - e)[0]) / (2 * h) for e in h * np.eye(x.size)]
    assert problem.evaluate(x)[1] == pytest.approx(slopes, rel=1e-6, abs=1e-8 * max(np.abs(slopes)))


def test_box_away_from_its_start_where_f_is_0():
    x = np.random.default_rng(0).uniform(-1, 1, 21)
    expected = np.sum((x + x[0]) ** 2 + (x + x[20]) ** 2 + (x + x[9]) ** 2 - x / 2 + x**4)
    assert cutest("BOX").evaluate(x)[0] == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("name", "asked", "fitted"),
    [
        ("POWELLSG", 1001, 1000),
        ("CHNROSNB", 51, 50),
        ("DIXMAANB", 1000, 999),
        ("FMINSURF", 1000, 961),
        ("EIGENALS", 1000, 992),
        ("EIGENCLS", 900, 870),
        ("CURLY30", 29, None),
        ("ROSENBR", 1000, 2),
        ("ARWHEAD", 10**12, 10**12),
    ],
)
def test_sizes_round_down(name, asked, fitted):
    assert cutest(name).fit_dim(asked) == fitted


def test_every_standard_size_is_allowed_and_every_smallest_size_builds():
    for entry in (*SUITES.get("cutest").entries, *SUITES.get("cutest-supplement").entries):
        problem = get_problem(entry.problem)
        assert problem.fit_dim(problem.default_dim) == problem.default_dim
        if not problem.fixed_dim:
            n = next(filter(None, map(problem.fit_dim, range(1, 50))))
            f, g = problem.evaluate(problem.start(n))
            assert np.isfinite([f, *g]).all(), problem.name


def test_names_and_suites():
    assert get_problem("CUTEST/arwhead").name == "cutest/ARWHEAD" != get_problem("arwhead").name
    assert cutest("DIXMAANA") is cutest("DIXMAANA1") and cutest("BAmL1SPLS") is cutest("BA-L1SPLS")
    assert [len(SUITES.get(name).entries) for name in ("cutest", "cutest-mgh")] == [248, 33]
    assert not any("/" in name for name, *_ in listing("problems")[1])
    assert get_problem("dixmaanb").family == cutest("DIXMAANP").family != cutest("ARWHEAD").family


def test_a_card_gives_the_classification_the_size_rule_and_the_source():
    [card] = cards("cutest/cragglvy")
    assert card.facts["Classification"] == "OUR2-AY-V-0"
    assert card.facts["Dimensions"] == "n = 2m+2, with m >= 1"
    assert "Toint" in card.body and card.facts["Standard size"] == "5000"
    files = [get_problem(entry.problem) for entry in SUITES.get("cutest").entries]
    assert all(all(problem.header()) for problem in files)


def test_planning_loads_no_problem():
    program = """
import sys
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import Spec
assert len(make_plan(Spec.from_options({"suite": "cutest,cutest-supplement", "methods": "hz"}))) == 257
assert not {"optiprofiler", "solvers.problems.cutest.structure", "solvers.kernels.tape"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_tape_is_built_once_and_again_if_its_file_is_damaged(tmp_path, monkeypatch):
    problem, x, reads, read = cutest("TRIDIA"), np.arange(7.0), [], s2mpj.read
    expected = problem.evaluate(x)[0]

    def anew(_=None):
        taped._built.cache_clear()
        return problem.evaluate(x)[0]

    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))
    assert not problem.is_prepared(7)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(anew, range(8))) == {expected}
    monkeypatch.setattr(s2mpj, "read", lambda *arguments: reads.append(1) or read(*arguments))
    assert problem.is_prepared(7) and anew() == expected and not reads
    [stored] = tmp_path.rglob("TRIDIA*")
    stored.write_bytes(stored.read_bytes()[:-9])
    assert anew() == expected and reads == [1]


@pytest.fixture
def job():
    [planned] = make_plan(Spec.from_options({"problems": "cutest/rosenbr", "methods": "hz"}))
    return planned


@pytest.fixture(params=[None, "1.3.0"])
def wrong_install(request, monkeypatch):
    real = importlib.metadata.version

    def version(package):
        if package == "optiprofiler" and not request.param:
            raise importlib.metadata.PackageNotFoundError(package)
        return request.param if package == "optiprofiler" else real(package)

    monkeypatch.setattr(importlib.metadata, "version", version)
    caches = installed.folder, revisions._version, taped._built
    for remembered in caches:
        remembered.cache_clear()
    yield request.param or "not installed"
    for remembered in caches:
        remembered.cache_clear()


def test_without_the_extra_nothing_is_stored_and_the_rest_works(wrong_install, tmp_path):
    refusal = in_process("submit", "--suite", "cutest", "--db", tmp_path / "orch.db", expect=2).stderr
    assert wrong_install in refusal and "pip install '.[cutest]'" in refusal
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match=r"\[cutest\]"):
        cutest("ROSENBR").start(2)
    assert "[cutest]" in cards("cutest/ROSENBR")[0].body
    cutest("DQDRTIC").require()
    assert cutest("DQDRTIC").evaluate([1, 1, 1])[0] == 201


def test_a_worker_without_the_extra_refuses_the_job_by_its_name(job, wrong_install):
    refusal = JobSolver((), lambda allowance: None).solve(1, job)
    assert isinstance(refusal, OtherCode) and "optiprofiler==2.0.0" in refusal.needs
    assert f"optiprofiler=={wrong_install.replace('not installed', 'missing')}" in refusal.has


def test_the_flag_that_a_note_advises_can_be_typed(tmp_path):
    flag = cutest("SROSENBR").notes.split()[-1].removesuffix(".")
    in_process("submit", "--problems", "cutest/SROSENBR", flag, "--dry-run", "--db", tmp_path / "orch.db")
