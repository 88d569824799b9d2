"""Tunings: on made-up outcomes whose best setting is known, and on real solves."""

import json
import math
import zlib

import pytest

from db.database import Database
from orchestrator.analysis.scoring import Scoring
from orchestrator.planning.request import Request
from orchestrator.studies.audit import Audit
from orchestrator.studies.audit.question import Question
from orchestrator.studies.audit.reruns import run
from orchestrator.studies.tune.measuring import tune
from orchestrator.studies.tune.task import Task
from solvers.errors import InputError
from solvers.naming.labels import Call
from tests.support.cli import in_process, orch
from tests.support.made_up_runs import FAILURE, MadeUp, costing

MINE = "mine(t=0.1, m=2) = max(0, g@y/(d@y) - t*m*(g@s)/(d@y))"


def task_of(ranges=("t=0:1",), budget=17, seed=0, method=None, **options):
    given = {"define": MINE, "suite": "andrei", "dims": 12, "methods": "hz"} | options
    return Task.read(Request.read(None, given).spec, method, ranges, Scoring("nof+3*ge"), budget, seed)


def t_of(job):
    return Call.parse(job.method).grid({"t": 0.1, "m": 2})[0]["t"] if job.method != "hz" else 0.5


def noise(job):
    return math.exp(0.2 * (zlib.crc32(repr(job[:3]).encode()) / 2**32 - 0.5))


def bowl(job):
    """Least at t = 0.6, and no run succeeds above 0.85."""
    t = t_of(job)
    return FAILURE if t > 0.85 else costing(1000 * (1 + 8 * (t - 0.6) ** 2) * noise(job))


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    runner = MadeUp.on(str(tmp_path_factory.mktemp("tune") / "orch.db"), bowl)
    return tune(task_of(), runner), runner


def test_it_finds_the_best_setting_and_calls_the_gain_real(tuned):
    found = tuned[0].as_json()
    t = found["parameters"]["t"]
    assert t == pytest.approx(0.6, abs=0.08)
    assert found["verdict"] == "gain"
    assert [one["method"] for one in found["against"]] == ["mine", "hz"]
    assert found["against"][0]["ratio"] == pytest.approx((1 + 8 * (t - 0.6) ** 2) / 3, rel=0.05)
    assert len(found["settings"]) == 17


def test_nothing_runs_on_the_held_out_families_before_the_choice(tuned):
    found, asked = tuned[0].as_json(), tuned[1].asked
    held_out = [job.problem in found["held_out"] for job in asked]
    assert held_out == sorted(held_out)
    assert {job.method for job in asked[held_out.index(True) :]} == {found["method"], "mine", "hz"}
    assert len({*found["training"], *found["held_out"]}) == len(found["training"] + found["held_out"]) == 101
    assert sum(name.startswith("dixmaan") for name in found["training"]) in (0, 12)


def test_hopeless_settings_are_dropped_after_a_quarter(tuned):
    found, asked = tuned[0].as_json(), tuned[1].asked
    failing = [one for one in found["settings"] if one["parameters"]["t"] > 0.85]
    assert failing
    for one in failing:
        assert one["state"] == "dropped early"
        assert one["families"] == round(found["settings"][0]["families"] / 4)
        assert sum(job.method == one["method"] for job in asked) < len(found["training"]) * 0.6


def test_an_interrupted_tuning_ends_the_same_and_solves_nothing_twice(tuned, tmp_path):
    calls = iter(range(10**6))

    def interrupted(job):
        if next(calls) == 200:
            raise KeyboardInterrupt
        return bowl(job)

    runner = MadeUp.on(str(tmp_path / "orch.db"), interrupted)
    with pytest.raises(KeyboardInterrupt):
        tune(task_of(), runner)
    assert tune(task_of(), runner).as_json() == tuned[0].as_json()
    assert sorted(runner.asked) == sorted(tuned[1].asked)


def test_an_audit_says_that_a_method_was_tuned_on_its_functions(tuned):
    found, runner = tuned
    problems = found.as_json()["training"][:2] + found.as_json()["held_out"][:1]
    options = {
        "name": "own",
        "define": MINE,
        "problems": problems,
        "dims": 12,
        "methods": [found.choice.name, "hz"],
    }
    runner = MadeUp.on(str(runner.location.path), bowl)
    runner.submit(Request.read(None, options).spec)
    with Database(runner.location) as database:
        question = Question.ask(database, [found.choice.name], Scoring("nof"))
        run(question, runner)
        assert "was tuned on 2 of these 3 functions" in Audit.read(database, question).notes[0]


def test_a_gain_that_is_only_noise_is_called_so(tmp_path):
    runner = MadeUp.on(str(tmp_path / "orch.db"), lambda job: costing(1000 * noise(job)))
    found = tune(task_of(budget=5), runner)
    assert found.best.cost < 0
    assert found.sentence.startswith("Any gain is within noise")


def test_defaults_that_are_best_are_kept(tmp_path):
    runner = MadeUp.on(str(tmp_path / "orch.db"), lambda job: costing(100 if job.method == "mine" else 200))
    assert tune(task_of(budget=3), runner).sentence.endswith("keep mine.")


def test_ranges_may_be_logarithmic_or_whole(tmp_path):
    found = tune(task_of(["T=1e-6:1:log", "m=1:5:int"], budget=5), MadeUp.on(str(tmp_path / "orch.db"), bowl))
    drawn = [setting.values for setting in found.tried[1:]]
    assert 1e-6 <= min(one["t"] for one in drawn) < 1e-3
    assert {one["m"] for one in drawn} <= {1, 2, 3, 4, 5}
    assert [panel.x.label for panel in found.chart().panels[:2]] == ["t", "m"]
    assert task_of(["memory=1:9"], method="lbfgs").ranges[0].whole


def test_settings_that_a_method_does_not_allow_are_not_run(tmp_path):
    runner = MadeUp.on(str(tmp_path / "orch.db"), lambda job: costing(100))
    with pytest.raises(InputError, match=r"allows none of the settings drawn.*powell >= 0"):
        tune(task_of(["powell=-2:-1"], budget=3, method="fr"), runner)
    assert {job.method for job in runner.asked} == {"fr"}


def test_the_seed_decides_the_split():
    assert task_of().training == task_of(methods="fr", budget=5).training != task_of(seed=1).training


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ranges": []}, "The parameters of mine: t, m"),
        ({"ranges": ["u=0:1"]}, "no parameter 'u'"),
        ({"ranges": ["t=0:0.1:1"]}, "no step"),
        ({"ranges": ["t=1:0"]}, "must rise"),
        ({"ranges": ["t=0:1:log"]}, "above 0"),
        ({"ranges": ["m=0.5:3:int"]}, "whole numbers"),
        ({"ranges": ["t=0:1", "T=0:2"]}, "two ranges"),
        ({"budget": 1}, "budget"),
        ({"seed": -1}, "seed"),
        ({"suite": None, "problems": "dixmaana,dixmaanb"}, "two families"),
        ({"line_search": "wolfe,exact"}, "one line search"),
        ({"define": None, "methods": None}, "Say which method"),
        ({"define": [MINE, "other = 0"]}, "Say which of mine, other"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        task_of(**changes)


def test_the_command_gives_the_same_on_one_worker_and_on_two(tmp_path, monkeypatch):
    """FR times t: at its default of 0 it is steepest descent, which any t up to 1 beats."""
    monkeypatch.chdir(tmp_path)
    words = ["tune", "--define", "mine(t=0) = t*(g@g)/(gp@gp)", "--range", "t=0:1", "--budget", 11]
    words += ["--problems", "raydan-1,hager,tridia,power", "--dims", 20, "--max-iter", 300, "--methods", "hz"]
    one, two = (
        json.loads(orch(*words, "--format", "json", "--workers", n, "--db", f"{n}.db").stdout) for n in (1, 2)
    )
    assert one == two
    assert one["against"][0]["ratio_with_failures"] < 1
    assert (tmp_path / "tune-mine.png").exists()
    said = in_process(*words, "--out", "search.csv", "--db", "1.db")
    assert said.stdout.splitlines()[-1] == one["sentence"]
    assert len((tmp_path / "search.csv").read_text().splitlines()) == 12


def test_the_command_that_explains_broken_runs_names_the_database(tmp_path):
    def outcome(job):
        return FAILURE | {"status": "error"} if t_of(job) > 0.5 else bowl(job)

    db = tmp_path / "elsewhere.db"
    found = tune(task_of(budget=9, suite=None, problems="power,tridia"), MadeUp.on(str(db), outcome))
    assert f"`orch status {found.task.name}/search --db {db}` says why" in " ".join(found.notes)
