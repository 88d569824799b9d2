import subprocess

import pytest

from db.database import Database
from db.location import Location
from tests.support.cli import ORCH, in_process
from tests.support.rows import job, store


@pytest.fixture
def offered(tmp_path, monkeypatch):
    def offered(line):
        monkeypatch.setenv("COMP_WORDS", line)
        monkeypatch.setenv("COMP_CWORD", str(line.count(" ")))
        return in_process().stdout.split()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("_ORCH_COMPLETE", "complete_bash")
    return offered


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("orch subm", ["submit"]),
        ("orch submit --def", ["--define"]),
        ("orch submit --suite an", ["andrei"]),
        ("orch submit --methods hz,awh", ["hz,awhcg"]),
        ("orch submit --problems rayd", ["raydan-1", "raydan-2"]),
        ("orch submit --line-search str", ["strong-wolfe"]),
        ("orch list line", ["line-searches"]),
        ("orch show gripp", ["grippo-lucidi"]),
        ("orch resume ", []),
    ],
)
def test_names(offered, line, expected, tmp_path):
    assert offered(line) == expected
    assert list(tmp_path.iterdir()) == []


def test_experiments_come_from_the_database_on_the_line(offered, tmp_path):
    with Database(Location.parse(tmp_path / "other.db"), create=True) as database:
        for name in ("monday", "month $(date)", "tuesday"):
            store(database, name, [job()])
    assert offered("orch resume --db other.db mon") == ["monday"]
    assert offered("orch show --db other.db tues") == ["tuesday"]


def test_bash_completes_through_the_script():
    script = """
        eval "$(_ORCH_COMPLETE=source_bash "$0")"
        COMP_WORDS=(orch submit --methods fr,prp-h) COMP_CWORD=3
        _orch_completion "$0"
        echo "${COMPREPLY[@]}"
    """
    done = subprocess.run(["bash", "-c", script, ORCH], capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["fr,prp-hrm"], done.stderr
