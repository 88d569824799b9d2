import os
import subprocess
import sys

import pytest

from db.database import Database
from db.location import Location
from orchestrator import cli
from tests.support.cli import ORCH

MANY_ROWS = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 5000) select i from n"


@pytest.mark.parametrize(
    ("words", "code"), [([MANY_ROWS], 0), ([MANY_ROWS, "--format", "csv"], 0), (["select nonsense"], 2)]
)
def test_a_reader_that_has_left_does_not_change_the_exit_code(tmp_path, words, code):
    Database(Location.parse(tmp_path / "orch.db"), create=True).close()
    reader, pipe = os.pipe()
    os.close(reader)
    with open(pipe, "wb") as closed:
        assert subprocess.call([ORCH, "sql", *words], cwd=tmp_path, stdout=closed, stderr=closed) == code


def test_redirected_output_on_windows_is_utf_8():
    on_windows = (
        "import sys; from orchestrator.cli import pipes; sys.stdout.reconfigure(encoding='cp1252');"
        "sys.platform = 'win32'; pipes.prepare(); print('\\u03b2 \\xe9')"
    )
    assert subprocess.check_output([sys.executable, "-c", on_windows]).decode().strip() == "β é"


def test_wildcards_are_expanded_on_windows_where_they_name_files(tmp_path, monkeypatch):
    for name in ("b.csv", "a.csv", "dixmaan-notes"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "platform", "win32")
    expanded = [cli._expanded(word) for word in ("*.csv", "*.xlsx", "dixmaan*")]
    assert expanded == [["a.csv", "b.csv"], ["*.xlsx"], ["dixmaan*"]]
