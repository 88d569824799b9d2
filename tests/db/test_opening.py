import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text

from db import experiments, migrate, schema
from db.database import Database
from db.errors import Refused, Unavailable
from db.location import Location, hide_passwords
from tests.support.rows import job, store


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    def differences(connection):
        context = MigrationContext.configure(connection, opts={"version_table": migrate.VERSION_TABLE})
        return compare_metadata(context, schema.metadata)

    assert database.run(differences) == []


def test_the_listed_revisions_are_alembics():
    scripts = ScriptDirectory(str(Path(migrate.__file__).with_name("migrations")))
    assert tuple(script.revision for script in scripts.walk_revisions())[::-1] == migrate.REVISIONS


def test_a_database_keeps_its_id(database):
    with Database(database.location) as again:
        assert again.id == database.id


def test_a_database_from_a_newer_version_is_refused(database):
    database.run(lambda c: c.execute(text("update orch_version set version_num = '9999'")), writes=True)
    with pytest.raises(Refused, match="newer version"):
        Database(database.location, create=True)


@pytest.mark.parametrize("content", [b"x", b"problem,dim\n" * 100], ids=["one byte", "csv"])
def test_a_file_of_another_kind_is_refused_and_left_alone(tmp_path, content):
    path = tmp_path / "notes.db"
    path.write_bytes(content)
    with pytest.raises(Refused, match="not an orch database"):
        Database(Location.parse(path), create=True)
    assert path.read_bytes() == content


def test_another_programs_database_is_refused_and_left_alone(tmp_path):
    path = tmp_path / "other.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("create table recipes (name text)")
    before = path.read_bytes()
    with pytest.raises(Refused, match="'recipes'"):
        Database(Location.parse(path), create=True)
    assert path.read_bytes() == before


def test_reading_creates_nothing(tmp_path):
    with pytest.raises(Refused, match="no database"):
        Database(Location.parse(tmp_path / "orch.db"))
    assert list(tmp_path.iterdir()) == []


def test_a_closed_database_is_one_file_whatever_its_name(tmp_path):
    path = tmp_path / "my runs? 100% #1.db"
    Database(Location.parse(path), create=True).close()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("{folder}/missing/orch.db", "does not exist"),
        ("{folder}", "not a file"),
        (":memory:", "in memory"),
        ("mysql://localhost/db", "not in 'mysql'"),
        ("postgresql://user:secret@localhost:port/db", r"user:\*\*\*@"),
    ],
)
def test_unusable_places_are_refused(tmp_path, given, cause):
    with pytest.raises(Refused, match=cause):
        Database(Location.parse(given.format(folder=tmp_path)), create=True)


def test_a_server_that_is_down_fails_at_once_without_showing_the_password(tmp_path):
    with pytest.raises(Unavailable, match="failed") as raised:
        Database(Location.parse(f"postgresql://ann:secret@/runs?host={tmp_path}"))
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ann:se/cr:et@h/db",
        "--db=postgres://ann:secret@h",
        "postgresql://h/db?password=secret&a=1",
    ],
)
def test_passwords_are_hidden(url):
    assert "***" in hide_passwords(url)
    assert "cr" not in hide_passwords(url)


def test_a_current_database_is_copied_only_to_hold_it_still(database):
    with Database(database.location, untouched=True) as reader:
        store(database, "seen", [job()])
        reader.freeze()
        store(database, "unseen", [job()])
        assert [one.name for one in experiments.every(reader)] == ["seen"]
