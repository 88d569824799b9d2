"""Storing and writing back. Commands run in this process, except where the installed `orch` is the point."""

import csv
import io
import math
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from db import experiments, frames, imports, submissions
from db.database import Database
from db.errors import Refused, Unavailable
from db.imports import Imported
from db.location import Location
from db.records import Submission
from orchestrator.analysis.costs import judge
from orchestrator.analysis.selection import Selection, load
from orchestrator.cli.app import app
from solvers.errors import InputError
from tests.support import rows
from tests.support.cli import in_process, orch
from tests.support.saving import save

DP_TABLE = Path(__file__).parents[3] / "orchestrator/studies/reproduce/data/dp-table2.csv"
AWKWARD = ["=1+1", "<b>x</b>", "a_b & 50%", "dp(mu=-0.1,t=2)", "β: #1"]


@pytest.fixture
def database(tmp_path):
    with Database(Location.parse(str(tmp_path / "orch.db")), create=True) as database:
        yield database


def run(database, *words):
    return CliRunner().invoke(app, [*map(str, words), "--db", str(database.location)], catch_exceptions=False)


def store_study(database, name="study", **changes):
    jobs = [
        rows.job(method, problem, 10, start=start, **changes)
        for method in AWKWARD
        for problem, start in [("power", "standard"), ("power", "-1.2,1"), ("-my problem", "2")]
    ]
    fields = {
        job: {"noi": 1 + at, "nof": 1234, "ge": 9, "cpu": 1 / (3 + at), "f": -1e-300, "message": "Done."}
        for at, job in enumerate(jobs)
    }
    fields[jobs[1]] |= {"status": "unbounded", "solved": False, "f": -math.inf, "gnorm": math.inf}
    fields[jobs[2]] |= {"status": "max_evals", "solved": False}
    fields[jobs[5]] = {"status": "error", "solved": False, "message": '=oops, "twice";\n  again'}
    rows.finish(database, rows.store(database, name, jobs), fields)


def costs(database, *names):
    found = judge(load(database, Selection(names)).rows)
    return found.table.set_axis(pd.MultiIndex.from_frame(found.instances)).to_dict()


def test_table_2_of_the_dp_paper_gives_its_counts(tmp_path):
    done = orch("import", DP_TABLE, "--name", "dp", cwd=tmp_path)
    solved = {line.split()[0]: int(line.split()[2]) for line in done.stdout.splitlines()[2:]}
    assert solved == {"dp": 99, "imprp": 95, "jjsl": 93, "hfrba": 89}
    orch("profile", "dp", "--out", "profile.csv", cwd=tmp_path)
    best = pd.read_csv(tmp_path / "profile.csv").query("tau == 1").set_index("method")["fraction"] * 105
    assert best.to_dict() == pytest.approx({"dp": 33, "imprp": 39, "jjsl": 29, "hfrba": 44})


@pytest.mark.parametrize("stopping", [{}, {"gtol": None, "stop": "-f >= 1", "max_evals": 1234}])
@pytest.mark.parametrize("extension", ["csv", "json"])
def test_export_then_import_keeps_every_run(database, tmp_path, extension, stopping):
    store_study(database, **stopping)
    run(database, "export", "--out", tmp_path / f"out.{extension}")
    done = run(database, "import", tmp_path / f"out.{extension}", "--name", "again")
    assert "left out" not in done.stderr
    before, after = (frames.results(database, name, Imported._fields) for name in ("study", "again"))
    pd.testing.assert_frame_equal(before, after)


def test_an_export_of_the_first_release_imports(database, tmp_path):
    content = (
        "experiment,method,line_search,problem,dim,start,status,solved,noi,nof,ge,cpu,wall,f,gnorm,restarts,"
        "worker,message,finished_at,gtol,max_iter,ftol,time_limit,code,imported,curve\n"
        "old,fr,strong-wolfe,power,10,standard,max_iter,0,5,11,9,0.25,0.5,1.5,2.5,0,"
        "w-1,Too many steps.,2026-01-02T03:04:05Z,1e-06,5,,,0123456789abcdef,0,fr\n"
    )
    assert "left out" not in run(database, "import", save(tmp_path, content), "--name", "old").stderr
    found = rows.ask(database, "SELECT status, noi, gtol, stop, max_evals FROM results")
    assert found == [("max_iter", 5, 1e-6, "norm(g) <= 1e-06", None)]


def test_two_versions_of_a_method_stay_apart(database, tmp_path):
    store_study(database)
    store_study(database, "tight", gtol=1e-9)
    path = save(tmp_path, run(database, "export", "study", "tight").stdout_bytes)
    run(database, "import", path, "--name", "again")
    assert costs(database, "again") == costs(database, "study", "tight")


def test_exported_text_is_no_formula_and_selection_applies(database):
    store_study(database)
    found = list(csv.DictReader(io.StringIO(run(database, "export", "--methods", "=1+1").stdout)))
    assert [(row["method"], row["problem"], row["start"], row["f"]) for row in found] == [
        ("'=1+1", "power", "standard", "-1e-300"),
        ("'=1+1", "power", "'-1.2,1", "-inf"),
        ("'=1+1", "'-my problem", "2", "-1e-300"),
    ]


def test_perprof_tables_keep_its_rules_and_read_back(database, tmp_path):
    store_study(database)
    run(database, "export", "--format", "perprof", "--out", tmp_path / "tables")
    assert (tmp_path / "tables" / "1+1.noi.table").read_text().splitlines() == [
        *("---", "algname: =1+1", "---"),
        *("power:n=10 c 1", "power:n=10:x0=%2D1.2,1 d 1", "%2Dmy%20problem:n=10:x0=2 d 1"),
    ]
    run(database, "import", *(tmp_path / "tables").iterdir(), "--name", "again")
    assert costs(database, "again") == costs(database, "study")


def test_perprof_gets_no_zero_cost_and_no_file_is_overwritten(database, tmp_path):
    imports.store(database, Submission("x", ""), [Imported(name, "P", noi=0) for name in ("a/b", "A b")])
    run(database, "export", "--format", "perprof", "--out", tmp_path / "tables")
    assert [path.read_text().splitlines()[-1] for path in (tmp_path / "tables").iterdir()] == ["P c 1"] * 2


def test_imported_rows_are_profiled_beside_ours(database, tmp_path):
    job = rows.job("dp", "dixmaana", 999)
    rows.finish(database, rows.store(database, "ours", [job]), {job: {"noi": 5}})
    run(database, "import", save(tmp_path, "problem,n,dp\nDIXMAANA,1000,7"), "--name", "printed")
    instance = ("dixmaana", 999, "standard")
    assert costs(database, "ours", "printed") == {"dp": {instance: 5}, "dp [imported]": {instance: 7}}


def test_bad_input_and_a_dry_run_make_no_database(tmp_path):
    good, bad = save(tmp_path, "problem,A\nP,1", "good.csv"), save(tmp_path, "problem,B\nP,1\nQ,x", "bad.csv")
    words = ["import", "--name", "x", "--db", str(tmp_path / "new.db"), str(good)]
    with pytest.raises(InputError, match=r"bad\.csv, line 3"):
        CliRunner().invoke(app, [*words, str(bad)], catch_exceptions=False)
    assert "Would store 1 run." in CliRunner().invoke(app, [*words, "--dry-run"]).stderr
    assert not (tmp_path / "new.db").exists()


def test_imported_rows_on_either_database(db_url):
    job = rows.job()
    twin = Imported(**{name: getattr(job, name) for name in Imported._fields if name in job._fields}, noi=3)
    with Database(Location.parse(db_url), create=True) as database:
        imports.store(database, Submission("printed", "orch import"), [twin, Imported("a", "P")])
        view = "SELECT imported, dim, line_search, start, noi, code, worker FROM results ORDER BY ordinal"
        stored = [
            (1, 10, "strong-wolfe", "standard", 3, None, None),
            (1, None, None, "standard", *[None] * 3),
        ]
        assert rows.ask(database, view) == stored
        assert submissions.count_finished(database, [job]) == 0
        with pytest.raises(Refused, match="'printed' is taken"):
            imports.store(database, Submission("PRINTED", ""), [twin])
        with pytest.raises(Refused, match="is taken"):
            rows.store(database, "printed", [job])
        database.patience = 0
        with pytest.raises(Unavailable):
            imports.store(database, Submission("half", ""), [twin, twin._replace(status="no such")])
        assert rows.ask(database, view) == stored
        assert [experiment.name for experiment in experiments.every(database)] == ["printed"]
        experiments.remove(database, experiments.find(database).id)
        assert rows.ask(database, "SELECT count(*) FROM jobs") == [(0,)]


def test_a_standard_start_printed_as_a_vector_is_the_standard_start(tmp_path):
    table, db = tmp_path / "printed.csv", tmp_path / "starts.db"
    table.write_text(
        "problem,dim,start,method,noi\n"
        'raydan-1,10,"(1,1,...,1)",a,1\next-rosenbrock,10,"(-1.2,1,...,-1.2,1)",a,2\n'
        'power,10,"(3, 3, ..., 3)",a,3\nraydan-2,10,1,a,4\n'
    )
    in_process("import", table, "--name", "printed", "--db", db)
    starts = in_process("sql", "select start from results order by noi", "--format", "csv", "--db", db).stdout
    assert starts.split()[1:] == ["standard", "standard", "3", "1"]
