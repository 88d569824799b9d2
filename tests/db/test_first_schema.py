"""Every version must open a database of the first schema. The files in first_schema/ are never remade."""

import shutil
from math import inf
from pathlib import Path

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from db import experiments, migrate, schema
from db.database import Database
from db.location import Location
from tests.support.rows import ask, finish, job, store

FOLDER = Path(__file__).with_name("first_schema")
HZ = job("hz", code="0" * 16)


@pytest.fixture
def old(db_url):
    if "://" in db_url:
        with psycopg.connect(db_url) as connection:
            connection.execute((FOLDER / "postgres.sql").read_text())
    else:
        shutil.copyfile(FOLDER / "sqlite.db", db_url)
    with Database(Location.parse(db_url)) as database:
        yield database


def test_its_rows_are_all_there(old):
    assert ask(
        old, "select experiment, method, status, noi, f from results order by experiment, ordinal"
    ) == [
        ("first", "fr", "converged", 1, 0.25),
        ("first", "hz", "unbounded", 7, -inf),
        ("first", "dp", "crashed", None, None),
        ("first", "htt", "pending", None, None),
        ("second", "fr", "converged", 1, 0.25),
        ("second", "cd", "cancelled", None, None),
    ]
    assert ask(old, "select k, f from traces order by k") == [(0, 4.0), (1, 0.25)]
    assert [source.name for source in experiments.sources_of(old, experiments.find(old, "first").id)] == [
        "mine.py"
    ]


def test_it_is_brought_to_todays_schema(old):
    def differences(connection):
        context = MigrationContext.configure(connection, opts={"version_table": migrate.VERSION_TABLE})
        return compare_metadata(context, schema.metadata)

    assert old.run(differences) == []


def test_new_experiments_share_its_results(old):
    third = store(old, "third", [HZ, job("dy")])
    assert len(finish(old, third, {HZ: {}, job("dy"): {}})) == 1
    assert experiments.progress(old, third.id).by_status == {"unbounded": 1, "converged": 1}
