import ast
from pathlib import Path

import pytest

import solvers
from solvers import revisions
from solvers.fingerprint import without_comments
from solvers.revisions import Correction
from tests.pinned import runs

HZ = ("hz(powell=0.5)", "wolfe(c2=0.5)", "cutest/ARWHEAD")


def test_dropping_comments_changes_no_program():
    for path in Path(solvers.__file__).parent.rglob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert ast.dump(ast.parse(without_comments(source))) == ast.dump(ast.parse(source)), path


@pytest.mark.parametrize("line", ["a = '#'; b = {}", 'a = "\\"#{}"', 'a = """\n# {}\n"""', "a = {}  # it's"])
def test_what_only_looks_like_a_comment_counts(line):
    assert without_comments(line.format(1)) != without_comments(line.format(2))
    assert without_comments(f"# b\n{line}  # c'\n\n") == without_comments(line)


@pytest.mark.parametrize(
    ("kind", "name", "mark"),
    [
        ("engine", "", "engine@2"),
        ("method", "hz", "method:hz@2"),
        ("search", "wolfe", "search:wolfe@2"),
        ("problem", "cutest", "problem:cutest@2"),
        ("method", "wolfe", ""),
        ("search", "strong-wolfe", ""),
    ],
)
def test_a_correction_changes_the_code_of_its_part_alone(monkeypatch, kind, name, mark):
    first = revisions.code_of(*HZ, ["d1"], [])
    correction = Correction(kind, name, "It was wrong.")
    monkeypatch.setattr(revisions, "CORRECTIONS", (correction,))
    second = revisions.brought_up_to_date(first, *HZ)
    assert second == f"{first} {mark}".strip()
    assert revisions.corrected_since(first, *HZ) == [correction] * bool(mark)
    assert revisions.corrected_since(second, *HZ) == []
    monkeypatch.setattr(revisions, "CORRECTIONS", ())
    assert revisions.is_from_later_release(second, *HZ) == bool(mark)


def test_code_is_locked_only_if_every_moved_number_has_a_correction(tmp_path, monkeypatch):
    header, *rows = runs.FILE.read_text().splitlines()
    pin = next(row for row in rows if row.startswith("fr,strong-wolfe,raydan-1"))
    (tmp_path / "runs.csv").write_text(f"{header}\n{pin.replace(',0x1.', ',0x1.f')}\n")
    monkeypatch.setattr(runs, "FILE", tmp_path / "runs.csv")
    monkeypatch.setattr(runs, "LOCK", tmp_path / "lock")
    monkeypatch.setattr(runs, "unpinned", lambda pins: [])
    with pytest.raises(SystemExit, match="1 of 1 pinned runs have moved"):
        runs.lock()
    assert not runs.LOCK.exists()
    monkeypatch.setattr(revisions, "CORRECTIONS", (Correction("method", "fr", "It was wrong."),))
    runs.lock()
    assert runs.LOCK.exists()
    assert runs.FILE.read_text().splitlines()[1].replace(" method:fr@2", "") == pin
