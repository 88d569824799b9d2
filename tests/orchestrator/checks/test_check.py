from pathlib import Path

import pytest

from solvers.problems import PROBLEMS
from tests.support.cli import in_process
from workers.gradients import check_gradient

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def check(tmp_path):
    def check(text, expect):
        (tmp_path / "my.py").write_text(f"import numpy as np\nfrom solvers import *\n{text}\n")
        done = in_process("check", tmp_path / "my.py", expect=expect)
        return done.stdout + done.stderr

    return check


def test_the_examples_pass():
    lines = in_process(
        "check", EXAMPLES / "plugin_problem.py", EXAMPLES / "plugin_solver.py"
    ).stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["ok"] * 6


def test_no_built_in_gradient_raises_a_false_alarm():
    findings = {problem.name: check_gradient(problem.name) for problem in PROBLEMS}
    assert {name: text for name, (verdict, text) in findings.items() if verdict != "ok"} == {}


@pytest.mark.parametrize(
    ("settings", "returned", "cause"),
    [
        ("start=1", "x @ x, 2 * x * (1 + 1e-3 * (np.arange(x.size) == 4))", "g[4]"),
        ("start=1", "1e6 + x @ x, 2 * x * (np.arange(x.size) != 5)", "g[5]"),
        ("start=1, fixed_dim=5000", "x @ x, np.append(2 * x[:-1], 0)", "g[4999]"),
        ("start=0", "np.sum(x**4), 3 * x**3", "near the start"),
        ("start=1", "x @ x, 2 * x[::-1]", "near the start"),
        ("start=1", "x @ x, np.where(np.arange(x.size) == 2, np.nan, 2 * x)", "g[2]"),
        ("start=-1", "np.sum(np.log(x)), 1 / x", "f is nan at the start"),
        ("start=1", "x @ x, 2 * x[1:]", "shape"),
        ("start=1", "x @ x", "(f, gradient)"),
        ("start=1", "x[99], x", "my.py, line 3: IndexError"),
    ],
)
def test_a_faulty_problem_is_caught(check, settings, returned, cause):
    said = check(f"problem('p', {settings})(lambda x: ({returned}))", expect=1)
    assert said.startswith("FAIL  problem p") and cause in said


def test_a_start_near_the_edge_of_the_domain_passes(check):
    assert check("problem('p', start=1e-3)(lambda x: (np.sum(x - np.log(x)), 1 - 1 / x))", 0).startswith("ok")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("method('m')(lambda p: Direction(g=1))", "0 are undefined"),
        ("method('m')(lambda p: 1 / (p.k - p.k))", "0 do not descend"),
        ("method('m')(lambda p: p.yg)", "my.py, line 3: AttributeError"),
        ("method('m')(lambda p: None)", "must return beta"),
        ("solver('m')(lambda run: 'Gave up.')", "Gave up."),
        ("solver('m')(lambda run: run.accept(run.x0 + run.gradient(run.x0)))", "no step that lowers f"),
        ("line_search('m')(lambda ray: None)", "no step that lowers f"),
    ],
)
def test_a_faulty_method_is_caught(check, text, cause):
    said = check(text, expect=1)
    assert said.startswith("FAIL") and cause in said


def test_descent_is_measured():
    # g.dn = -2 |g|^2 by construction; PRP descends only under a close search.
    formulas = ("a = -(2 + FR*(g@d)/(g@g))*g + FR*d", "b = PRP; search = armijo")
    sure, unsure = in_process("check", *(f"--define={text}" for text in formulas)).stdout.splitlines()
    assert "g.dn <= -2 |g|^2" in sure
    assert unsure.startswith("note") and "do not descend" in unsure


def test_a_file_that_registers_nothing_is_refused(check):
    assert "registers nothing" in check("def f(x): return x", expect=2)
