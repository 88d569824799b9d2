from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from skimage import data

import orchestrator
from orchestrator.planning.plan import make_plan
from orchestrator.planning.spec import Spec
from solvers import InputError
from tests.support.cli import in_process
from tests.support.cluster import query

EXAMPLE = Path(__file__).parents[4] / "examples" / "problem_with_data.py"


def terms(**options):
    return {(job.stop, job.max_iter) for job in make_plan(Spec.from_options({"methods": "hz", **options}))}


def test_images_bring_the_papers_rule_unless_another_is_given():
    assert terms(suite="images", exclude="images/camera,images/g*") == {("abs(f - fp) < 0.0001*abs(f)", 300)}
    assert terms(problems="images/camera", gtol=1) == {("norm(g) <= 1", 300)}
    with pytest.raises(InputError, match=r"different rules.*Give --stop"):
        terms(problems="images/camera,power")
    assert terms(problems="images/camera,power", gtol=1, max_iter=5) == {("norm(g) <= 1", 5)}


def test_a_users_image_is_stored_and_gives_the_rows_of_restore(tmp_path):
    file, db = tmp_path / "my photo.png", str(tmp_path / "orch.db")
    Image.fromarray(data.camera()[100:150, 200:260]).save(file)
    alone = in_process("restore", file, "--noise", 0.7, "--out", tmp_path / "out.png").stdout
    orchestrator.submit(image=file, methods="hz", db=db, workers=1, quiet=True)
    file.unlink()
    rows = query(db, "select problem, noi, value from results join measures using (job_id) order by 1")
    assert [row[0] for row in rows] == [f"my-photo(noise={level})" for level in (0.3, 0.5, 0.7, 0.9)]
    cells = next(line.split() for line in alone.splitlines() if line.startswith("hz"))
    assert (cells[2], cells[-1]) == (str(rows[2][1]), f"{rows[2][2]:.2f}")
    assert "psnr" in in_process("table", "--db", db).stdout.lower()
    (tmp_path / "again.toml").write_text(in_process("show", "--format", "toml", "--db", db).stdout)
    assert orchestrator.submit(tmp_path / "again.toml", db=db, dry_run=True, quiet=True).done == 4


def test_a_plug_in_has_data_parameters_and_measures_too(tmp_path):
    db = str(tmp_path / "orch.db")
    orchestrator.submit(plugin=EXAMPLE, problems="smoothing(weight=[1,10])", methods="hz", db=db, workers=1)
    truth, difference = np.sin(np.linspace(0, 6, 200)), np.diff(np.eye(200), axis=0)
    y = truth + 0.3 * np.random.default_rng(1).standard_normal(200)
    exact = {w: np.linalg.solve(np.eye(200) + w * difference.T @ difference, y) for w in (1, 10)}
    assert query(db, "select problem, name, value from results join measures using (job_id) order by 1") == [
        (f"smoothing(weight={w})", "rmse", pytest.approx(np.sqrt(np.mean((x - truth) ** 2)), rel=1e-3))
        for w, x in exact.items()
    ]
