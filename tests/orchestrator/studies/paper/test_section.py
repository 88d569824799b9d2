import re
import sqlite3
from contextlib import closing

import pytest
from PIL import Image
from skimage import data

import orchestrator
from db import submissions
from db.database import Database
from db.location import Location
from db.records import Submission
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import Spec
from orchestrator.studies.audit.tunings import TUNED
from orchestrator.studies.paper.bibliography import Bibliography
from orchestrator.studies.paper.tables_and_claims import holm
from tests.support.cli import in_process
from tests.support.made_up_runs import MadeUp, costing
from tests.support.rows import finish
from workers.sources import formula_source

PROBLEMS = "power,tridia,raydan-1,raydan-2,hager,quartc,arwhead,dqdrtic,liarwhd,engval1,indef"


@pytest.fixture
def db(tmp_path, monkeypatch):
    """Made-up rows: mine costs half as much as fr and the same as hz, and nobody solves indef."""
    monkeypatch.chdir(tmp_path)
    options = {
        "problems": PROBLEMS,
        "dims": 10,
        "methods": "mine(t=0.3),fr,hz",
        "stop": "norm(g,inf) <= 1e-5",
    }
    options["name"] = "my_study 1"
    spec = Spec.from_options(options, [formula_source("mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))  # 100%")])
    plan = make_plan(spec)
    counts = {
        job: {"status": "unbounded", "solved": False}
        if job.problem == "indef"
        else dict.fromkeys(("noi", "nof", "ge", "cpu"), 20 if job.method == "fr" else 10) | {"f": 0.0}
        for job in plan
    }
    with Database(Location.parse("orch.db"), create=True) as database:
        header = Submission(plan.name(), "orch", spec.as_options(), spec.sources)
        finish(database, submissions.store(database, header, plan), counts)
    return tmp_path


def whole(folder):
    """main.tex with all that it inputs. Every figure, reference and citation must lead somewhere."""
    text = (folder / "main.tex").read_text()
    while "\\input" in text:
        text = re.sub(r"\\input\{(.*?)\}", lambda found: (folder / f"{found[1]}.tex").read_text(), text)
    for name in re.findall(r"\\includegraphics\[.*?\]\{(.*?)\}", text):
        assert (folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert set(re.findall(r"\\ref\{(.*?)\}", text)) == set(re.findall(r"\\label\{(.*?)\}", text))
    cited = {key for keys in re.findall(r"\\cite\{(.*?)\}", text) for key in keys.split(",")}
    assert cited == set(re.findall(r"@article\{(.*?),", (folder / "references.bib").read_text()))
    assert text.isascii()
    return text.replace("\\allowbreak{}", "").replace("{*}", "*")


def test_it_says_what_the_rows_show_and_no_more(db):
    said = in_process("paper", "--label", "mine(t=0.3)=M_1 & 5%").stderr
    text = whole(db / "paper").replace(r"M\_1 \& 5\%", "OURS")
    assert "M_1" not in text and "no audit" in said and "depends on" not in text
    assert "Of the 11 instances, OURS solves 10, fr 10 and hz 10." in text
    assert "On 1, every method fails; on 1 of these, $f$ was found to be unbounded" in text
    claims = re.search("At the level 0.05: (.*)", text)[1]
    assert (
        claims
        == "OURS costs significantly less than fr. Against hz, the results show no significant difference."
    )
    # Ten equal differences: the normal approximation gives p = 0.0016, and an exact test 2/1024.
    assert re.search(r"fr & 10 : 10 & 1 & 10 & 0 & 0 & 10 & 0.500 & 0.500 to 0.500 & 0.003\d ", text)
    assert r"\texttt{max(0, HS - t*(g@s)/(d@y))}, with \texttt{t}~${}= 0.3$" in text
    assert r"succeeds once \texttt{norm(g,inf) \textless{}= 1e-05}" in text and "the searches differ" in text


def test_a_significant_test_is_not_hidden_behind_a_wide_interval(tmp_path, monkeypatch):
    """mine is a little dearer than hz on 100 functions, and far cheaper on one."""
    monkeypatch.chdir(tmp_path)
    spec = Spec.from_options({"suite": "andrei", "methods": "mine,hz"}, [formula_source("mine = FR")])
    plan = make_plan(spec)
    costs = {job: 1001 if job.method == "mine" else 10**6 if job.problem == "power" else 1000 for job in plan}
    with Database(Location.parse("orch.db"), create=True) as database:
        experiment = submissions.store(
            database, Submission("a", "orch", spec.as_options(), spec.sources), plan
        )
        finish(
            database, experiment, {j: dict.fromkeys(("noi", "nof", "ge", "cpu"), c) for j, c in costs.items()}
        )
    in_process("paper")
    text = whole(tmp_path / "paper")
    assert "mine wins 1 and loses 100" in text and "no significant difference" not in text


def test_typed_functions_are_described_in_the_order_of_the_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [f"bowl{power}" for power in range(2, 10)]
    functions = [formula_source(f"{n} = sum(i=1:n, x(i)^{n[-1]}); start = 1", "function") for n in names]
    spec = Spec.from_options({"problems": names, "methods": "fr,hz"}, functions)
    MadeUp.on("orch.db", lambda _: costing(10, cpu=1.0)).submit(spec)
    in_process("paper", "--method", "hz")
    assert re.findall(r"The function (\w+) is", whole(tmp_path / "paper")) == names


def test_a_tuned_method_is_said_to_be_favoured(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spec = Spec.from_options({"problems": "power,tridia,hager", "methods": "fr,dp(mu=0.1)"})
    purpose = {TUNED: {"method": "dp", "choice": "dp(mu=0.1)", "families": ["power", "hager", "quartc"]}}
    MadeUp.on("orch.db", lambda _: costing(10, cpu=1.0)).submit(spec, purpose=purpose)
    in_process("paper", "--method", "fr")
    assert re.findall(r"parameters of (\S+) were tuned on (\d+)", whole(tmp_path / "paper")) == [
        ("dp(mu=0.1)", "2")
    ]


def test_the_folder_holds_the_experiment_and_its_rows(db):
    in_process("paper")
    again = orchestrator.submit("paper/experiment.toml", db="paper/results.db", dry_run=True, quiet=True)
    assert (again.name, again.jobs, again.done) == ("my_study 1", 33, 33)


def test_edits_are_never_overwritten(db):
    in_process("paper")
    in_process("paper", "--method", "hz")
    (db / "paper" / "results.tex").write_text("Mine.")
    before = (db / "paper" / "protocol.tex").read_text()
    assert "your own results.tex" in in_process("paper", expect=2).stderr
    assert (db / "paper" / "protocol.tex").read_text() == before and "We compare hz" in before


def test_what_makes_no_paper_is_refused(db):
    assert "only one" in in_process("paper", "--methods", "hz", expect=2).stderr
    assert "--method" in in_process("paper", "--methods", "hz,fr", expect=2).stderr
    with closing(sqlite3.connect("orch.db")) as connection, connection:
        connection.execute("delete from outcomes where job_id = 1")
    assert "1 job left" in in_process("paper", expect=2).stderr
    assert not (db / "paper").exists()


def test_images_bring_their_table_and_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(data.camera()[100:140, 200:240]).save("man.png")
    orchestrator.submit(image="man.png", methods="hz,dp", workers=1, quiet=True)
    in_process("paper", "--method", "dp")
    text, psnr = whole(tmp_path / "paper"), orchestrator.table(columns="psnr", quiet=True)["dp psnr"]
    assert "too few functions are solved by both" in text and "no significant difference" not in text
    assert "{figures/images}" in text and "chan-ho-nikolova-2005" in text
    assert all(f"{value:.2f}" in (tmp_path / "paper/tables/images.tex").read_text() for value in psnr)
    orchestrator.submit(problems="power", dims=4, methods="hz,dp", workers=1, quiet=True)
    in_process("paper", "--method", "dp")
    assert not list((tmp_path / "paper").rglob("images.*"))


def test_holms_adjustment():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_only_checked_entries_are_cited():
    bibliography = Bibliography()
    assert bibliography.cite("Powell (1984); Hager and Zhang (2005, 2006), eq. 1") == (
        r"Powell (1984); Hager and Zhang~\cite{hager-zhang-2005,hager-zhang-2006}, eq. 1"
    )
    assert bibliography.cite("CUTEst (Gould, Orban and Toint, 2015)") == (
        r"CUTEst (Gould, Orban and Toint~\cite{gould-orban-toint-2015})"
    )
    assert list(bibliography.missing) == ["Powell (1984)"]
