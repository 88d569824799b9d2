import json
import math
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from typer.testing import CliRunner

from db import frames
from db.database import Database
from db.location import Location
from db.records import TracePoint
from orchestrator.analysis.convergence import histories, plot_convergence
from orchestrator.analysis.selection import Selection, load
from orchestrator.cli.after_submit import print_summary
from orchestrator.cli.app import app
from solvers.errors import InputError
from tests.support.cli import orch
from tests.support.rows import finish, job, store

MARKUP = "</script><b>x</b>"
HISTORY = (TracePoint(0, 9.0, 4.0, 0.0, 1, 1), TracePoint(5, 1.0, 0.0, math.nan, 11, 8))


def fill(database):
    """fr takes twice the iterations of MARKUP and fails p0; p8 is pending."""
    results = {}
    for number in range(8):
        for dim in (10, 20):
            results[job(MARKUP, f"p{number}", dim)] = {"noi": dim, "f": 1.0, "trace": HISTORY}
            results[job("fr", f"p{number}", dim)] = {"noi": 2 * dim, "f": 1.0}
    results[job("fr", "p0", 10)] = {"status": "unbounded", "solved": False, "f": -math.inf, "message": "<i>"}
    finish(database, store(database, "<run>", [*results, job("fr", "p8")]), results)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in this process, in a folder with a filled orch.db and an experiment not begun."""
    monkeypatch.chdir(tmp_path)
    with Database(Location.parse("orch.db"), create=True) as database:
        store(database, "waiting", [job("dp")])
        fill(database)
    return lambda *words: CliRunner().invoke(app, words, catch_exceptions=False)


def test_profile_as_a_user_runs_it(run, tmp_path):
    done = orch("profile", cwd=tmp_path)
    assert done.stdout == "" and "1 pending job" in done.stderr and "Wrote profile-run-noi.png" in done.stderr
    assert (tmp_path / "profile-run-noi.png").read_bytes().startswith(b"\x89PNG")


def test_profile_csv_follows_the_selection(run, tmp_path):
    run(
        "profile", "<run>", "waiting", "--problems", "p0,p1", "--dims", "10", "--axis", "ln", "--out", "p.csv"
    )
    assert (
        tmp_path / "p.csv"
    ).read_text() == f"method,tau,fraction\n{MARKUP},1.0,1.0\nfr,1.0,0.0\nfr,2.0,0.5\n"


@pytest.mark.parametrize("command", ["profile", "table", "trace", "report"])
def test_the_output_path_is_checked_before_the_database_is_opened(run, command):
    with pytest.raises(InputError, match="must end in"):
        run(command, "--out", "x.doc", "--db", "absent.db")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["profile", "waiting"], "1 pending job"),
        (["table", "waiting"], "no results"),
        (["profile", "--tau-max", "1"], "above 1"),
        (["profile", "--metric", "cpu"], "no cpu stored"),
        (["table", "--columns", "f"], "choose from"),
        (["table", "--format", "csv", "--out", "x.tex"], "does not fit"),
        (["trace", "--methods", "fr"], "--trace"),
    ],
)
def test_bad_input_writes_nothing(run, tmp_path, words, said):
    with pytest.raises(InputError, match=said):
        run(*words)
    assert all(path.name.startswith("orch.db") for path in tmp_path.iterdir())


def test_table(run, tmp_path):
    assert run("table").stdout.splitlines()[3].split() == ["p0", "10", "10", "F"]
    assert (
        run("table", "--methods", "fr,*x*", "--format", "csv").stdout.splitlines()[1] == "p0,10,standard,F,10"
    )
    run("table", "--summary", "--out", "t.md")
    assert "| fr | 15/16 | 0 |" in (tmp_path / "t.md").read_text()


def test_compare_ends_with_its_verdict(run):
    lines = run("compare", "fr", MARKUP).stdout.splitlines()
    assert "Outcomes:   wins 0, ties 0, losses 16, both failed 0" in lines
    assert lines[-1].startswith(f"{MARKUP} is better than fr: it costs 50% less in iterations")


def test_trace(run, tmp_path):
    said = run("trace", "--out", "t.svg").stderr
    assert "first 6 of 16 instances" in said and "no history: 17 jobs" in said
    assert "p2, n = 20" in (tmp_path / "t.svg").read_text()
    run("trace", "--out", "t.csv")
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert len(lines) == 1 + 16 * 2 and lines[2] == f"{MARKUP},p0,10,standard,5,1.0,0.0,,11,8"


def test_histories_and_the_summary_on_both_databases(database, capsys):
    fill(database)
    assert frames.traces(database, []).empty
    points, _ = histories(database, load(database, Selection(problems=["p1"], dims=["10"]), ["job_id"]))
    drawn = {y: plot_convergence(points, y, "nof").panels[0].lines[0] for y in ("f", "gap", "gnorm")}
    assert {y: (list(line.x), list(line.y)) for y, line in drawn.items()} == {
        "f": ([1, 11], [9, 1]),
        "gap": ([1], [8]),
        "gnorm": ([1], [4]),
    }
    print_summary(database, "<run>")
    printed = capsys.readouterr()
    assert printed.out.splitlines()[2].split() == [MARKUP, "16/16", "16", "1.000", "230"]
    assert "1 pending job" in printed.err


def test_the_summary_of_many_long_names_fits_a_screen(run, capsys):
    counts = {"noi": 10**8, "nof": 10**9, "ge": 10**9, "cpu": 12345.6}
    results = {job(f"method({'parameter=1,' * 4}mu={i})"): counts for i in range(40)}
    with Database(Location.parse("orch.db")) as database:
        finish(database, store(database, "grid", list(results)), results)
        print_summary(database, "grid")
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80 and "30 of 40 methods" in lines[-1]


def test_help_and_the_summary_import_nothing_heavy(run, tmp_path):
    script = """
import sys
import orchestrator.cli.app
heavy = {"matplotlib", "numba", "dask", "scipy.stats"}
print(sorted({"pandas", *heavy} & set(sys.modules)))
from orchestrator.cli.options import open_database
from orchestrator.cli.after_submit import print_summary
print_summary(open_database(None), "<run>")
print(sorted(heavy & set(sys.modules)))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    lines = done.stdout.splitlines()
    assert lines[0] == lines[-1] == "[]" and len(lines) > 4


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links, self.ids = [], [], [], []
        self.feed(path.read_text())
        self.columns = {
            c["name"]: c for c in json.loads(next(t for t in self.texts if t.startswith('[{"name"')))
        }

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.ids += [value for name, value in attributes if name == "id"]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_report_is_self_contained_and_keeps_text_as_text(run, tmp_path):
    run("report")
    page = Page(tmp_path / "report-run.html")
    assert {link for link in page.links if link[1:] not in page.ids} == {"data:,"}
    assert len(set(page.ids)) == len(page.ids)
    assert (page.tags.count("svg"), page.tags.count("script")) == (3, 2)
    assert {MARKUP, "<run>", "orch submit --name <run>", "Some CPU", "unbounded"} <= set(page.texts)
    assert re.search("32 of 33 jobs finished", "".join(page.texts))
    assert page.columns["method"]["texts"] == [MARKUP, "fr"]
    assert page.columns["f"]["values"][:2] == [1, -math.inf] and page.columns["noi"]["values"][-1] is None


def test_the_report_before_any_job_has_finished(run, tmp_path):
    run("report", "waiting", "--out", "r.html")
    page = Page(tmp_path / "r.html")
    assert "There are no results to rank yet." in page.texts and page.columns["status"]["texts"] == [
        "pending"
    ]
