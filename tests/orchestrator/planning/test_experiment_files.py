import codecs
import inspect
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orchestrator
from db import submissions
from db.records import Experiment, Source, Submission
from orchestrator.cli.commands.submit import submit
from orchestrator.planning import experiment_file
from orchestrator.planning.plan import make_plan
from orchestrator.planning.request import Request
from solvers.errors import InputError
from tests.support.cli import in_process

RELEASED = Path(__file__).parent / "experiment-files" / "release-0.1.toml"
METHOD = "import solvers\nsolvers.method('own')(lambda p: 0.0)\n"


def jobs(file=RELEASED, **flags):
    return list(make_plan(Request.read(file, flags).spec))


def written(folder, text, name="study.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_the_released_format_still_means_the_same():
    request = Request.read(RELEASED, {})
    solvers = [("mine", "wolfe(c2=0.5)"), ("mine(t=1)", "wolfe(c2=0.5)"), ("hz", "exact")]
    instances = [("bowl", 3, "standard"), ("power", 8, "standard"), ("power", 1000, "standard")]
    instances += [("ext-rosenbrock", 4, "-1.2,1"), ("ext-rosenbrock", 4, "0,0.5")]
    expected = [solver + instance for instance in instances for solver in solvers]
    assert [job[:5] for job in jobs()] == [*expected, ("fr", "armijo", "raydan-1", 6, "standard")]
    assert {job[5:11] for job in jobs()} == {(1e-5, 500, 1e-14, 60.5, 2, True)}
    assert (request.spec.name, request.scheduler) == ("étude", "tls://127.0.0.1:8786")
    assert (request.db, request.tls) == (
        str(RELEASED.parent / "results/study.db"),
        str(RELEASED.parent / "certs"),
    )
    assert request.detach and request.rerun and request.dry_run


def test_a_file_and_the_api_can_say_all_that_the_flags_can():
    flags = set(inspect.signature(submit).parameters)
    assert flags - {"file", "encoding"} == set(experiment_file.KEYS)
    assert flags <= set(inspect.signature(orchestrator.submit).parameters)


@pytest.mark.parametrize(
    ("flags", "column", "expected"),
    [
        ({"dims": "12"}, "dim", {3, 12}),
        ({"start": "7"}, "start", {"7"}),
        ({"line_search": "exact"}, "line_search", {"exact"}),
        ({"methods": "dy"}, "method", {"dy"}),
        ({"methods": "HZ"}, "line_search", {"exact"}),
        ({"problems": "Ext_Rosenbrock"}, "start", {"-1.2,1", "0,0.5"}),
        ({"problems": "tridia"}, "problem", {"tridia"}),
        ({"suite": "pair"}, "problem", {"bowl", "power"}),
        ({"gtol": "0.1"}, "gtol", {0.1}),
        ({"trace": False}, "traced", {False}),
        ({"define": "new = FR"}, "method", {"mine", "mine(t=1)", "hz", "fr", "new"}),
        ({"define": "mine(t=1) = t*FR"}, "method", {"mine(t=0.1)", "mine", "hz", "fr"}),
    ],
    ids=lambda value: str(sorted(value, key=str) if isinstance(value, set) else value),
)
def test_flags_override_the_file_at_every_level(flags, column, expected):
    assert {getattr(job, column) for job in jobs(**flags)} == expected


def test_a_flag_chooses_another_cluster_and_database():
    request = Request.read(RELEASED, {"workers": 2, "db": "here.db", "rerun": False})
    assert (request.workers, request.db, request.rerun) == (2, "here.db", False)
    assert not (request.scheduler or request.tls or request.detach)


def test_an_edited_plug_in_replaces_its_copy_in_the_file(tmp_path):
    text = tomllib.loads(RELEASED.read_text(encoding="utf-8"))["plugin"][0]["text"]
    edited = written(tmp_path, text.replace("fixed_dim=3", "fixed_dim=5"), "bowl.py")
    assert {job.dim for job in jobs(plugin=edited) if job.problem == "bowl"} == {5}


def test_paths_are_relative_to_the_file(tmp_path):
    plugin = written(tmp_path, METHOD, "my.py")
    file = written(tmp_path, 'Problems = "power"\nmax-iter = 1e3\nplugin = "my.py"\ndb = "sqlite:///a.db"')
    assert Request.read(file, {}).db == f"sqlite:///{tmp_path}/a.db"
    assert (jobs(file)[0].method, jobs(file)[0].max_iter) == ("own", 1000)
    assert jobs(file, plugin=plugin) == jobs(file)
    for typed, read in (("node7:8786", "node7:8786"), ("dask.json", str(tmp_path / "dask.json"))):
        assert Request.read(written(tmp_path, f'scheduler = "{typed}"'), {}).scheduler == read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_windows_saves_them(encoding, tmp_path):
    saved = tmp_path / "saved"
    saved.write_bytes(RELEASED.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert jobs(saved) == jobs() and Request.read(saved, {}).spec.name == "étude"
    saved.write_bytes(f"# café\n{METHOD}".replace("\n", "\r\n").encode(encoding))
    clean = written(tmp_path, f"# café\n{METHOD}", "clean.py")
    assert jobs(None, plugin=saved, problems="power") == jobs(None, plugin=clean, problems="power")


def test_a_stated_encoding_settles_the_code_page(tmp_path):
    word = codecs.decode(b"\xe0b", "cp1251")
    (tmp_path / "a.toml").write_bytes(f'name = "{word}"\nproblems = "power"'.encode("cp1251"))
    assert (
        word
        in in_process(
            "submit", tmp_path / "a.toml", "--encoding", "cp1251", "--dry-run", "--db", tmp_path / "a.db"
        ).stdout
    )
    (tmp_path / "a.py").write_bytes(f"#!/bin/python\n# coding: cp1251\n# {word}\n".encode("cp1251"))
    assert word in Request.read(None, {"plugin": tmp_path / "a.py"}).spec.sources[0].text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("suite = andrei", "needs quotes"),
        ("suite = \u201candrei\u201d", "straight quotes"),
        ("```toml\ndims = 4\n```", "backticks"),
        ("gtol = 0,001", "with a point"),
        ("dims = [5,000]", "thousands"),
        ("dims = [5.000]", "ambiguous"),
        ("start = [-1.2, 1]", "ambiguous"),
        (r'plugin = "C:\Users\my.py"', "single quotes"),
        (r'db = "data\new.db"', "single quotes"),
        ('method = "hz"', "Did you mean methods"),
        ("max_iter = 1\nMax-Iter = 2", "twice"),
        ('[[problems]]\nname = "power"\ngtol = 1', "Unknown key in problems 'gtol'"),
        ("[[problems]]\ndims = 4", "needs a name"),
        ('plugin = "missing.py"', "no file"),
        ('plugin = [{ name = "a.py" }]', "name and a text"),
        ('define = ["a = FR", "a = HS"]', "defined twice"),
        ('trace = "yes"', "true or false"),
        ('workers = 2\nscheduler = "tcp://127.0.0.1:1"', "not both"),
        ('db = "postgresql://me:secret@127.0.0.1/x', "not valid TOML"),
        ('db = ["postgresql://me:secret@127.0.0.1/x"]', "one path"),
        pytest.param("dims = " + "[" * 5000, "nested too deeply", id="deep"),
        pytest.param("dims = " + "9" * 5000, "too long", id="long"),
        pytest.param("#" * (experiment_file.MAX_BYTES + 1), "limit of 20 MB", id="large"),
    ],
)
def test_bad_files(text, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = in_process("submit", written(tmp_path, text), expect=2).stderr
    assert cause in said and "secret" not in said and len(said.splitlines()) == 1
    assert not (tmp_path / "orch.db").exists()


def test_a_stored_experiment_is_written_back_whole(database, db_url, tmp_path):
    spec = Request.read(RELEASED, {}).spec
    command = "orch submit --db postgresql://me:secret@127.0.0.1/x"
    submissions.store(database, Submission("hz", command, spec.as_options(), spec.sources), make_plan(spec))
    text = in_process("show", "hz", "--format", "toml", "--db", db_url).stdout
    assert jobs(written(tmp_path, text)) == jobs()
    assert "secret" not in text and "db" not in tomllib.loads(text)
    shown = in_process("show", "hz", "--db", db_url).stdout
    assert all(part in shown for part in ("hz (method)", "hz (experiment)", "mine(t=0.1) = max(", "bowl.py"))
    assert "mine(t=0.1) = max(" in in_process("show", "mine", "--db", db_url).stdout


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.text(st.sampled_from("\"'\\\n\t a\x1b\x7f\x9b\xe9\U0001f600"), max_size=12))
def test_any_plug_in_text_is_written_back_exactly_and_in_ascii(text):
    experiment = Experiment(1, "a", "", {"name": text}, False, None, None)
    toml = experiment_file.write(experiment, [Source("0", "plugin", "my.py", text)])
    assert tomllib.loads(toml) == {"name": text, "plugin": [{"name": "my.py", "text": text}]}
    assert toml.isascii() and toml.replace("\n", "").replace("\t", "").isprintable()


def test_an_imported_experiment_has_no_file():
    with pytest.raises(InputError, match="imported"):
        experiment_file.write(Experiment(1, "a", "", {}, True, None, None), [])
