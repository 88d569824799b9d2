import copy
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import solvers
from solvers import get_problem
from solvers.naming import registry
from solvers.objective import Objective
from tests.support.solving import objective_of, rosenbrock, run

START = [-1.2, 1.0, -1.2, 1.0]


def numbers(outcome):
    return outcome.status, outcome.noi, outcome.nof, outcome.ge, outcome.f


@pytest.mark.parametrize("method", ["hz", "awhcg", "cg-descent"])
@pytest.mark.parametrize("name", ["tridia", "staircase-1"], ids=["no work vector", "a work vector"])
def test_machine_code_is_called_without_python_and_gives_the_same_run(method, name):
    problem = get_problem(name)
    compiled, x0 = problem.objective(20, values_only=True), problem.start(20)
    through_python = run(method, Objective(compiled.value, compiled.value_and_gradient), x0, max_iter=30)
    object.__setattr__(compiled, "value", lambda x: pytest.fail("called through Python"))
    assert numbers(run(method, compiled, x0, max_iter=30)) == numbers(through_python)


def test_f_alone_is_compiled_on_first_use_if_it_was_not_asked_for():
    problem = get_problem("staircase-1")
    late, early = (problem.objective(20, values_only) for values_only in (False, True))
    x0 = problem.start(20)
    assert numbers(run("tuned-cg", late, x0)) == numbers(run("tuned-cg", early, x0))


@pytest.mark.skipif(sys.platform == "win32", reason="it has no timer signal")
def test_a_signal_is_heard_within_a_compiled_iteration():
    problem, heard_at = get_problem("gen-rosenbrock"), []
    objective, x0 = problem.objective(20_000, values_only=True), problem.start(20_000)
    run("tuned-cg", objective, x0, max_iter=1)

    def interrupt(number, frame):
        while frame and "run" not in frame.f_locals:
            frame = frame.f_back
        heard_at.append(frame.f_locals["run"].noi)
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            run("tuned-cg", objective, x0, max_iter=30_000)
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert 0 < heard_at[0] < 30_000


def test_a_changed_copy_of_a_compiled_objective_does_not_keep_its_machine_code():
    changed = replace(
        get_problem("tridia").objective(4), value_and_gradient=objective_of(rosenbrock).value_and_gradient
    )
    assert numbers(run("hz", changed, START)) == numbers(run("hz", rosenbrock, START))


@pytest.mark.parametrize("method", ["awhcg", "daniel", "cg-descent"])
def test_with_a_gradient_of_its_own_an_objective_does_just_what_is_counted(method):
    plain, calls = objective_of(rosenbrock), []
    apart = Objective(
        lambda x: calls.append("f") or plain.value(x),
        lambda x, g: calls.extend("fg") or plain.value_and_gradient(x, g),
        lambda x, g: calls.append("g") or (plain.value_and_gradient(x, g) and None),
    )
    outcome = run(method, apart, START, max_iter=40)
    verdict = method == "cg-descent"  # a whole solver's last point is checked, uncounted
    assert (outcome.nof + verdict, outcome.ge + verdict) == (calls.count("f"), calls.count("g"))
    assert numbers(outcome) == numbers(run(method, plain, START, max_iter=40))


def test_what_a_method_keeps_of_its_products_does_not_change():
    values, copies, tables = [], [], []

    def keeping(p):
        values.append(p.f)
        copies.append(copy.copy(p))
        tables.append(dict(vars(p)))
        return 0.0

    with registry.registering("test"):
        solvers.method("mine")(keeping)
    try:
        seen = []
        run("mine", rosenbrock, np.array(START), observer=lambda *row: seen.append(row[1]), max_iter=5)
    finally:
        registry.forget("test")
    assert values == [p.f for p in copies] == [table["f"] for table in tables] == seen[1:5]


def test_a_second_process_compiles_none_of_the_engine():
    import solvers.engine.switching  # noqa: F401

    program = (
        "from numba.core import event\n"
        "with event.install_recorder('numba:compile') as compiled: import solvers.engine.switching\n"
        "print([e.data['dispatcher'] for _, e in compiled.buffer])"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
