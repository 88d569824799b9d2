"""The databases that the first release made, and copies of this checkout."""

import os
import shutil
from pathlib import Path

import psycopg

ROOT = Path(__file__).parents[2]
RELEASE_1 = ROOT / "tests" / "release_1"


def restore(db_url):
    if "://" in str(db_url):
        with psycopg.connect(db_url) as connection:
            connection.execute((RELEASE_1 / "postgres.sql").read_text())
    else:
        shutil.copyfile(RELEASE_1 / "sqlite.db", db_url)
    return str(db_url)


def checkout(folder, *edits):
    """The environment in which `orch` is a copy of this code, with each (file, old, new) applied."""
    for package in ("solvers", "workers", "db", "orchestrator"):
        shutil.copytree(ROOT / package, folder / package)
    for file, old, new in edits:
        text = (folder / file).read_text()
        assert old in text
        (folder / file).write_text(text.replace(old, new, 1))
    return os.environ | {"PYTHONPATH": str(folder)}
