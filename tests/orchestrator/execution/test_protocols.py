"""A paper's protocol, and a user's own functions, all the way from the options to the rows."""

import pytest

import orchestrator
from orchestrator.execution import vetting
from tests.support.cli import in_process
from workers.sources import plugin_source

PLUGIN = """
import os, time, solvers

@solvers.problem("wrong", start=1.0)
def wrong(x):
    return x @ x, 2.5 * x

@solvers.problem("lifted", start=1.0, minimum=lambda n: n)
def lifted(x):
    return x @ x + x.size, 2 * x

solvers.problem("only-five", start=1.0)(lambda x: (x.reshape(5) @ x, 3 * x))
solvers.problem("dies", start=1.0)(lambda x: os._exit(1))
solvers.problem("hangs", start=1.0)(lambda x: time.sleep(60))
"""


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("protocol")
    (folder / "own.py").write_text(PLUGIN)
    (folder / "study.toml").write_text(
        'problems = "wrong,lifted,typed,ext-rosenbrock"\ndims = 100\nmethods = "fr,scipy-cg"\ngtol = 1e-9\n'
        'function = "typed = sum(i=1:n, (x(i) - 2)^4); start = 0"\nplugin = "own.py"\nmax_evals = 25\n'
    )
    where = folder / "orch.db"
    orchestrator.submit(folder / "study.toml", stop="norm(g,inf) <= 1e-3", db=where, workers=1, quiet=True)
    return where


def test_the_rule_and_the_limit_decide_and_are_stored(db):
    rows = orchestrator.results(db=db).set_index(["problem", "method"])
    assert set(rows.stop) == {"norm(g,inf) <= 0.001"} and rows.gtol.isna().all()
    assert set(rows.loc["ext-rosenbrock"].status) == {"max_evals"}
    typed = rows.loc["typed"]
    # Its 100 entries are all alike, so the 2-norm is ten times the max-norm.
    assert typed.solved.all() and (typed.gnorm <= 1e-2).all() and (typed.gnorm > 1e-9).all()


def test_written_back_it_is_the_same_experiment(db, tmp_path):
    (tmp_path / "again.toml").write_text(in_process("show", "--format", "toml", "--db", db).stdout)
    again = orchestrator.submit(tmp_path / "again.toml", db=db, dry_run=True, quiet=True)
    assert (again.jobs, again.done) == (8, 8)


def test_a_wrong_gradient_is_warned_of_beside_the_ranking(db):
    shown = in_process("table", "--summary", "--db", db)
    said = shown.stdout + shown.stderr
    assert "ranking on wrong: the gradient is wrong" in said and "ranking on lifted" not in said


def test_a_plug_ins_minimum_decides_success(db):
    words = ["--summary", "--success", "minimum", "--problems", "lifted", "--format", "csv", "--db", db]
    assert [line.split(",")[2] for line in in_process("table", *words).stdout.split()] == ["solved", "1", "1"]


@pytest.mark.parametrize("trouble", ["dies", "hangs"])
def test_the_check_survives_a_function_that_does_not_return(monkeypatch, trouble):
    monkeypatch.setattr(vetting, "SECONDS", 3.0)
    problems = {"only-five": 5, trouble: 5, "lifted": 5}
    found = dict(vetting.check_gradients(problems, (plugin_source("own.py", PLUGIN),)))
    assert found.keys() == {"only-five", trouble}
    assert "n = 5" in found["only-five"] and found[trouble] is None


def test_a_typo_is_mended_without_solving_the_rival_again(tmp_path, capsys):
    study = {"name": "n", "problems": "power", "dims": 4, "methods": "mine,hz", "db": tmp_path / "a.db"}
    orchestrator.submit(define="mine = 2*FR", workers=1, quiet=True, **study)
    with pytest.raises(ValueError, match="--replace"):
        orchestrator.submit(define="mine = FR", quiet=True, **study)
    orchestrator.submit(define="mine = FR", replace=True, workers=1, **study)
    said = capsys.readouterr().err
    assert (
        "1 result already stored, 1 to solve" in said and "No longer in it: 1 result of mine on power" in said
    )
