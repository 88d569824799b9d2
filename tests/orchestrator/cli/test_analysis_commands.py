import html
import json
import math
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest
from typer.testing import CliRunner

import orchestrator
from db import frames, submissions
from db.database import Database
from db.location import Location
from db.records import Source, Submission, TracePoint
from orchestrator.analysis.convergence import histories, plot_convergence
from orchestrator.analysis.report.page import Section
from orchestrator.analysis.selection import Selection, load
from orchestrator.cli.after_submit import print_summary
from orchestrator.cli.app import app
from orchestrator.rendering.chart import STYLES, Axis, Chart, Line, Panel
from orchestrator.rendering.table import Column, Table
from solvers.errors import InputError
from solvers.revisions import RELEASED
from tests.support.cli import orch
from tests.support.frames import curves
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
        (["table", "--columns", "psnr"], "choose from"),
        (["table", "--label", "fr"], "METHOD=NAME"),
        (["table", "--label", "zz=Z"], "no method 'zz'"),
        (["table", "--label", f"fr={MARKUP}"], "Two methods would be called"),
        (["table", "--format", "csv", "--titles"], "stored names"),
        (["profile", "--width", "8"], "with its unit"),
        (["profile", "--caption", "x"], "Only a .tex file"),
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


def test_a_label_shows_in_every_table_figure_and_verdict(run, tmp_path):
    label = ("--label", "FR=F(x=1)")
    for words in (["table"], ["table", "--summary"], ["compare", "fr", MARKUP]):
        shown = run(*words, *label).stdout
        assert "F(x=1)" in shown and not re.search(r"\bfr\b", shown)
    run("profile", *label, "--out", "my plot.tex", "--caption", "50% less")
    code = (tmp_path / "my plot.tex").read_text()
    assert r"\addlegendentry{F(x=1)}" in code and r"\caption{50\% less}\label{fig:my-plot}" in code


def test_two_formulas_under_one_name_stay_apart_and_a_stored_warning_is_repeated(run):
    with Database(Location.parse("orch.db")) as database:
        for name, problem, text in (("a", "raydan-1", "m = max(0,HS)"), ("b", "tridia", "m = 0*HS")):
            own = job("m", problem, code=f"{RELEASED} digest-{name}")
            source = Source(f"digest-{name}", "formula", "m", text)
            submission = Submission(name, "orch", {"warnings": [f"Mind {problem}."]}, (source,))
            finish(database, submissions.store(database, submission, [own], False), {own: {"noi": 3}})
    assert run("table", "a", "b").stdout.splitlines()[0].split() == ["m", "[a]", "m", "[b]"]
    assert "Mind raydan-1.\nMind tridia." in run("table", "a", "b", "--summary").stdout
    assert "Mind tridia." in run("profile", "b", "--out", "p.csv").stderr


def test_a_problems_own_measures_and_minimum(run):
    fr, dp = job("fr", "lena"), job("dp", "lena")
    results = {
        fr: {"noi": 3, "f": 2.0, "measures": [("psnr", 31.256)]},
        dp: {"noi": 9, "f": 2.5, "measures": [("psnr", 28.0)], "status": "max_iter", "solved": False},
    }
    with Database(Location.parse("orch.db")) as database:
        submission = Submission("images", "orch", {"minima": [["lena", 10, 2.0]]})
        finish(database, submissions.store(database, submission, [fr, dp], False), results)
    assert run("table").stdout.splitlines()[3].split() == ["lena", "10", "3", "31.26", "F", "28.00"]
    lines = run("table", "--summary", "--columns", "psnr", "--success", "minimum", "--format", "csv").stdout
    assert lines.splitlines() == [
        "method,finished,solved,wins,score,psnr",
        "fr,1,1,1,1,31.256",
        "dp,1,0,0,0,28.0",
    ]


def test_python_gives_what_the_commands_do(run, capsys):
    figure = orchestrator.profile("<run>", problems=["p0", "p1"], dims=10, label={"fr": "FR"}, width="84mm")
    assert curves(figure.data) == {MARKUP: [(1, 1)], "fr": [(1, 0), (2, 0.5)]}
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [MARKUP, "FR"]
    assert figure.get_figwidth() == pytest.approx(8.4 / 2.54) and figure._repr_png_().startswith(b"\x89PNG")
    assert "only other methods ran" not in capsys.readouterr().err
    assert list(orchestrator.table(columns=["noi"], quiet=True)["fr noi"][:2]) == [math.inf, 40]
    assert capsys.readouterr().err == ""
    summary = orchestrator.table(summary=True).set_index("method")
    assert list(summary.loc["fr", ["solved", "unbounded"]]) == [15, 1]
    assert "1 pending job" in capsys.readouterr().err and "1 pending job" in summary.attrs["notes"][0]
    (found,) = orchestrator.compare("fr", MARKUP).to_dict("records")
    assert (found["ratio"], found["losses"]) == (pytest.approx(2), 16)
    assert found["verdict"] == run("compare", "fr", MARKUP).stdout.splitlines()[-1]
    with pytest.raises(TypeError, match="no option 'method'"):
        orchestrator.table(method="fr")


def test_compare_ends_with_its_verdict(run):
    lines = run("compare", "fr", MARKUP).stdout.splitlines()
    assert "Outcomes:   wins 0, ties 0, losses 16, both failed 0" in lines
    assert lines[-1].startswith(f"{MARKUP} is better than fr: it costs 50% less in iterations")


def test_trace(run, tmp_path):
    said = run("trace", "--out", "t.svg").stderr
    assert "first 6 of 16 instances" in said and "no history: 17 jobs" in said
    drawn = (tmp_path / "t.svg").read_text()
    assert "p2, n = 20" in drawn and drawn.count(html.escape(MARKUP)) == 1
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
    assert plot_convergence(points).panels[0].guides == [("y", 1e-6)]
    print_summary(database, "<run>")
    printed = capsys.readouterr()
    assert printed.out.splitlines()[2].split() == [MARKUP, "16/16", "16", "1.000", "230", "0"]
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


def test_the_report_shows_the_audits_that_it_is_given(run, tmp_path, monkeypatch):
    line = Line("", STYLES[0], np.array([0.5]), np.array([1.0]), "points")
    chart = Chart([Panel("drawn", Axis("ratio"), Axis("", ticks={1: "as run"}), [line])])
    section = Section("A <against> B", [MARKUP + ".", Table([Column("condition")], [["tabled"]]), chart])
    monkeypatch.setattr("orchestrator.studies.audit.report_sections", lambda *_: [section])
    run("report", "waiting", "--out", "r.html")
    page = Page(tmp_path / "r.html")
    assert {"A <against> B", MARKUP + ".", "tabled", "drawn", "as run"} <= set(page.texts)
    assert "#audit" in page.links and "audit" in page.ids


def test_the_report_before_any_job_has_finished(run, tmp_path):
    run("report", "waiting", "--out", "r.html")
    page = Page(tmp_path / "r.html")
    assert "There are no results to rank yet." in page.texts and page.columns["status"]["texts"] == [
        "pending"
    ]
