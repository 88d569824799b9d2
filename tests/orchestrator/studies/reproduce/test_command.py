"""`orch reproduce`, as a user runs it."""

import re

import pandas as pd
import pytest

from tests.support.cli import orch, sql


def test_a_reproduction_is_an_ordinary_experiment_with_a_folder(tmp_path):
    words = ("reproduce", "htt", "--problems", "quadratic-qf1,portfolio-idx7", "--workers", 1)
    words += ("--define", "mine = max(0, HS)")
    done = orch(*words, cwd=tmp_path)
    folder = tmp_path / "reproduce-htt-part-with-mine"
    assert "reproduce-htt-part-with-mine/summary.md" in done.stderr
    assert re.search(r"htt +5/5 \(100.0%\) +5/5 \(100.0%\)", done.stdout)
    assert sql(tmp_path / "orch.db", "select sum(solved) as n from results") == [{"n": 4 * (5 + 10)}]
    assert re.search(r"mine +wolfe\(c2=0.009\) +5 ", done.stdout)
    assert "not judged" in done.stdout

    rows = pd.read_csv(folder / "side-by-side.csv").query("method == 'htt'")
    assert rows["noi_paper"].tolist() == rows["noi_ours"].tolist() == [38, 56, 81, 101, 131]
    runs = pd.read_csv(folder / "portfolio-runs.csv", dtype={"start": str})
    assert runs.query("start == '7'")["noi_paper"].tolist() == [80, 80, 13]
    assert set(runs["solved_by"]) == {"both"}
    assert set(pd.read_csv(folder / "profile-nof.csv")["source"]) == {"Ours", "Paper"}
    linked = set(re.findall(r"\]\((.+?)\)", (folder / "summary.md").read_text()))
    assert linked == {path.name for path in folder.iterdir()} - {"summary.md"}

    assert "60 already stored" in orch(*words, "--dry-run", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [(("nothing",), "Unknown paper"), (("dp", "--out", "taken/results"), "taken is not a folder")],
)
def test_bad_input_stores_nothing(tmp_path, words, message):
    (tmp_path / "taken").touch()
    assert message in orch("reproduce", *words, cwd=tmp_path, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
