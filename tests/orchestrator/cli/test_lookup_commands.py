import json
import math
import os
import subprocess
import sys

import pytest

from db.database import Database
from db.location import Location
from tests.support.cli import in_process, orch
from tests.support.rows import finish, job, store

QUERY = "select method, noi, f, sum(solved) as solved from results group by 1, 2, 3 order by 1"


@pytest.fixture
def db(database, db_url):
    jobs = [job("=1+1"), job("hz"), job("[bold]x\x1b[2J")]
    finish(database, store(database, "a", jobs), {jobs[0]: {"noi": 3, "f": -0.5}, jobs[1]: {"f": -math.inf}})
    return db_url


def test_sql_gives_the_same_json_from_both_databases(db):
    rows = json.loads(in_process("sql", QUERY, "--db", db, "--format", "json").stdout)
    assert sorted(rows, key=lambda row: row["method"]) == [
        {"method": "=1+1", "noi": 3, "f": -0.5, "solved": 1},
        {"method": "[bold]x\x1b[2J", "noi": None, "f": None, "solved": None},
        {"method": "hz", "noi": None, "f": "-inf", "solved": 1},
    ]


def test_stored_text_is_neither_a_formula_nor_markup(db):
    assert "'=1+1,3,-0.5,1" in in_process("sql", QUERY, "--db", db, "--format", "csv").stdout.splitlines()
    assert r"[bold]x\x1b[2J" in in_process("sql", QUERY, "--db", db).stdout


def test_sql_refuses_to_write(db):
    assert "read" in in_process("sql", "delete from jobs", "--db", db, expect=2).stderr


@pytest.mark.parametrize(
    ("kind", "member"),
    [("methods", "prp+"), ("problems", "dixmaanl"), ("suites", "andrei"), ("line-searches", "grippo-lucidi")],
)
def test_what_is_listed_can_be_shown(kind, member):
    names = [line.split()[0] for line in in_process("list", kind).stdout.splitlines()[2:]]
    assert member in names
    for name in names:
        assert name in in_process("show", name).stdout


def test_show_suggests_the_nearest_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "ext-rosenbrock" in in_process("show", "ext-rosenbrok", expect=2).stderr


@pytest.mark.parametrize("words", [["--help"], ["status"], ["sql", "select 1"]], ids=lambda words: words[0])
def test_quick_commands_import_no_heavy_library(words, tmp_path):
    with Database(Location.parse(tmp_path / "orch.db"), create=True) as database:
        store(database, "a", [job()])
    command = [sys.executable, "-X", "importtime", "-c", "from orchestrator.cli import main; main()", *words]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"dask", "distributed", "numba", "matplotlib", "pandas", "numpy", "alembic"}


def test_a_name_that_the_locale_cannot_spell_is_escaped(tmp_path):
    with Database(Location.parse(tmp_path / "orch.db"), create=True) as database:
        store(database, "caf\xe9", [job()])
    assert r"caf\xe9" in orch("status", cwd=tmp_path, env=os.environ | {"PYTHONIOENCODING": "ascii"}).stdout


def test_sql_never_splits_a_number_on_a_narrow_terminal(db, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "20")
    shown = in_process(
        "sql", "select experiment, problem, start, 8.788246916e-10 from results", "--db", db
    ).stdout
    assert "8.788246916e-10" in shown and "standard" in shown
