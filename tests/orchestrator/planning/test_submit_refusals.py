"""Bad input: exit 2, a line or two that names the cause, and nothing stored."""

import os

import pytest

from db.database import Database
from db.location import Location
from tests.support.cli import in_process, orch
from tests.support.rows import ask, job, store

SMALL = ["--problems", "power", "--dims", "10"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--suite", "andrie"], "Did you mean andrei"),
        (["--problems", "ext-rosenbrok"], "Did you mean ext-rosenbrock"),
        ([*SMALL, "--methods", "hzz"], "Unknown method 'hzz'"),
        ([*SMALL, "--methods", "dp(nu=1)"], "no parameter 'nu'"),
        ([*SMALL, "--methods", "dp(mu=0.1"], "brackets"),
        ([*SMALL, "--line-search", "wolf"], "Did you mean wolfe"),
        ([*SMALL, "--line-search", "wolfe(c1=0.5,c2=0.1)"], "c1 < c2"),
        ([*SMALL, "--start", "one"], "one"),
        ([*SMALL, "--gtol", "-1"], "gtol"),
        ([*SMALL, "--gtol", "nan"], "gtol"),
        ([*SMALL, "--max-iter", "1.5"], "max-iter"),
        ([*SMALL, "--time-limit", "0"], "time-limit"),
        ([*SMALL, "--workers", "0"], "workers"),
        ([*SMALL, "--name", " "], "name"),
        ([*SMALL, "--db", "missing/orch.db"], "does not exist"),
        (["--problems", "power", "--dims", "0"], "not '0'"),
        (["--problems", "power", "--dims", "abc"], "not 'abc'"),
        (["--problems", "power", "--dims", "1e13"], "memory"),
        (["--problems", "ext-powell", "--dims", "3"], "multiple of 4"),
        (["--dims", "10"], "--suite"),
        (["--dim", "10"], "--dims"),
        ([*SMALL, "--workers", "many"], "--workers"),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_bad_options(words, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = in_process("submit", *words, expect=2)
    assert cause in done.stderr
    assert len(done.stderr.removesuffix("  ^\n").splitlines()) <= 2  # typed text gets a mark under it
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_cannot_be_written(tmp_path):
    # Permissions do not bind root, who still cannot create a file in /proc.
    folder = "/proc" if os.geteuid() == 0 else tmp_path
    tmp_path.chmod(0o555)
    said = orch("submit", *SMALL, "--db", f"{folder}/orch.db", expect=2).stderr
    assert str(folder) in said and len(said.splitlines()) == 1


def test_a_file_that_is_not_a_database(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("results of Monday")
    assert "not an orch database" in in_process("submit", *SMALL, "--db", notes, expect=2).stderr
    assert notes.read_text() == "results of Monday"


def test_resume_never_mixes_rows_of_different_code(tmp_path):
    with Database(Location.parse(tmp_path / "orch.db"), create=True) as database:
        store(database, "old", [job(code="an earlier version")])
        assert "other solver code" in in_process("resume", "--db", tmp_path / "orch.db", expect=2).stderr
        assert ask(database, "select status from results") == [("pending",)]
