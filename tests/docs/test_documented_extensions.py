"""The examples in the pages on extending and on experiments are valid, as far as a plan shows."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support.cli import in_process

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    ("page", "language", "saved_as", "commands"),
    [("extending.md", "python", "my.py", 10), ("experiments.md", "toml", "study.toml", 3)],
)
def test_commands(page, language, saved_as, commands, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(saved_as).write_text(blocks(page, language)[0])
    lines = [shlex.split(line) for line in re.split(r"(?m)^orch ", "".join(blocks(page, "sh")))[1:]]
    need_no_results = [words for words in lines if words != ["profile"] and "--db" not in words]
    assert len(need_no_results) == commands
    for words in need_no_results:
        assert in_process(*words, *["--dry-run"] * (words[0] == "submit")).stdout


def test_minimize_example():
    names = {}
    exec(blocks("extending.md", "python")[1], names)
    assert names["result"].x == pytest.approx([1, 1], abs=1e-5)
