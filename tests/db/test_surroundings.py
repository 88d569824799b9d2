"""Databases where people really keep them: on network drives, read-only, on servers set up by others."""

import sqlite3
import sys
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import PureWindowsPath
from types import SimpleNamespace

import psutil
import psycopg
import pytest
from sqlalchemy import make_url, text

from db import engine, migrate, query
from db.database import Database
from db.errors import Refused, Unavailable
from db.location import Location


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\my runs\orch.db", "file:////server/share/my%20runs/orch.db"),
        (r"C:\100%\é?.db", "file:///C:/100%25/%C3%A9%3F.db"),
    ],
)
def test_the_uri_of_a_windows_path(path, uri):
    assert engine.uri_of(PureWindowsPath(path)) == uri


def test_sqlite_takes_the_uri_of_a_network_drive(tmp_path):
    share = PureWindowsPath(f"/{tmp_path}/orch.db")  # with two slashes, it is also a path here
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(f"file:{share.as_posix()}", uri=True)
    sqlite3.connect(engine.uri_of(share), uri=True).close()
    assert (tmp_path / "orch.db").exists()


@pytest.mark.parametrize(("path", "remote"), [(r"\\server\share\orch.db", True), (r"C:\orch.db", False)])
def test_a_network_drive_is_known_on_windows(monkeypatch, path, remote):
    location = Location.parse("orch.db")
    monkeypatch.setattr(Location, "path", PureWindowsPath(path))
    monkeypatch.setattr(sys, "platform", "win32")
    assert location.on_network_file_system() == remote


@pytest.mark.parametrize(("kind", "journal"), [("smbfs", "delete"), ("afpfs", "delete"), ("apfs", "wal")])
def test_only_a_local_disk_gets_a_write_ahead_log(monkeypatch, tmp_path, kind, journal):
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: [SimpleNamespace(mountpoint="/", fstype=kind)])
    with Database(Location.parse(tmp_path / "orch.db"), create=True) as database:
        assert database.run(lambda connection: connection.scalar(text("PRAGMA journal_mode"))) == journal


@pytest.fixture
def shared_file(tmp_path, monkeypatch):
    """A database that we may only read, and its owner's way to add a row and close it again."""
    path = tmp_path / "orch.db"
    Database(Location.parse(path), create=True).close()

    def add_row():
        with closing(sqlite3.connect(path)) as owner, owner:
            owner.execute("create table if not exists notes (text)")
            owner.execute("insert into notes values (zeroblob(10000))")

    add_row()
    monkeypatch.setattr(engine, "is_writable", lambda _: False)  # root may write anywhere
    with Database(Location.parse(path)) as reader:
        yield reader, add_row


def count(connection):
    return connection.scalar(text("select count(*) from notes"))


def test_a_reader_without_permission_sees_new_rows_and_creates_no_file(shared_file, tmp_path):
    reader, add_row = shared_file
    assert reader.run(count) == 1
    add_row()
    assert reader.run(count) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["orch.db"]
    with closing(sqlite3.connect(tmp_path / "orch.db")) as owner:
        owner.execute("delete from notes")
        owner.commit()  # to the log only, while it stays open
        assert reader.run(count) == 0


@pytest.mark.parametrize("garbled", [False, True])
def test_a_read_that_a_writer_crossed_is_done_again(shared_file, garbled):
    reader, add_row = shared_file

    def crossed(connection):
        seen = count(connection)
        if seen == 1:
            add_row()
            if garbled:
                connection.execute(text("select torn"))
        return seen

    assert reader.run(crossed) == 2


def test_a_users_query_that_a_writer_crossed_fails(shared_file):
    reader, add_row = shared_file
    with pytest.raises(Unavailable, match="changed"), query.read_only(reader, "select * from notes"):
        add_row()


def administer(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(statement)


def test_no_statement_stays_prepared_on_the_server(postgres_url):
    """Or PgBouncer would hand it to another client. tests/through_pgbouncer.py tries the real one."""
    prepared = "select count(*) from pg_prepared_statements"
    with Database(Location.parse(postgres_url), create=True) as database:
        assert [database.run(lambda c: c.scalar(text(prepared))) for _ in range(10)] == [0] * 10
        with query.read_only(database, prepared) as (_, rows):
            assert list(rows) == [(0,)]
        with pytest.raises(Refused, match="multiple commands"), query.read_only(database, "commit; select 1"):
            pass


def test_a_sql_ascii_database(postgres_url):
    name = f"ascii_{uuid.uuid4().hex}"
    administer(postgres_url, f"CREATE DATABASE {name} ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
    url = make_url(postgres_url).set(database=name).render_as_string(hide_password=False)
    with Database(Location.parse(url), create=True) as database:
        assert database.run(lambda c: c.scalar(text("select cast(:name as text)"), {"name": "β"})) == "β"


def test_two_first_submits_where_the_server_defaults_to_repeatable_read(postgres_url, monkeypatch):
    name = make_url(postgres_url).database
    administer(postgres_url, f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'")
    both_found_it_empty, stored_revision = threading.Barrier(2), migrate.stored_revision

    def look(*arguments):
        revision = stored_revision(*arguments)
        both_found_it_empty.wait(60)
        return revision

    def create(_):
        with Database(Location.parse(postgres_url), create=True) as database:
            return database.id

    monkeypatch.setattr(migrate, "stored_revision", look)
    with ThreadPoolExecutor(2) as threads:
        assert len(set(threads.map(create, range(2)))) == 1


@pytest.mark.parametrize("password", ["se@cret/part", "se@cret", "se@cret?part", "se@cret:1/a?b=c", "@cret/"])
def test_a_password_with_an_at_sign_is_refused_and_not_shown(password):
    with pytest.raises(Refused, match="%40") as refusal:
        Location.parse(f"postgresql://u:{password}@127.0.0.1/x")
    assert "cret" not in str(refusal.value)


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://u:se%40cret%2F@127.0.0.1/x",
        "postgresql://u@server:secret@127.0.0.1/x",
        "postgresql://u:secret@127.0.0.1/x?application_name=ann@lab",
        "postgresql://u@127.0.0.1/x?password=se@cret",
    ],
)
def test_other_at_signs_are_read(url):
    location = Location.parse(url)
    assert (location.url.host, location.url.database) == ("127.0.0.1", "x")
    assert "cret" not in repr(location)
