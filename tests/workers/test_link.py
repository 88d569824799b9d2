from dataclasses import replace

import pytest

from db.database import Database
from db.location import Location
from orchestrator.execution.dispatch import destination_of
from workers.link import Link, Unreachable


def failure_of(link):
    with pytest.raises(Unreachable) as failure, link.visit():
        pass
    return failure.value


def test_a_file_that_was_replaced_is_not_written(tmp_path):
    location = Location.parse(tmp_path / "orch.db")
    with Database(location, create=True) as first:
        link = Link(destination_of(first))
    with link.visit() as visited:
        assert visited.id == first.id
    location.path.unlink()
    Database(location, create=True).close()
    failure = failure_of(link)
    assert "another database" in str(failure) and failure.lasting


def test_a_worker_may_know_the_server_by_another_address(postgres_url, tmp_path, monkeypatch):
    with Database(Location.parse(postgres_url), create=True) as database:
        nowhere = Location.parse(f"postgresql://me:hunter2@/orch?host={tmp_path}")
        destination = replace(destination_of(database), location=nowhere)
    failure = failure_of(Link(destination))
    assert "hunter2" not in str(failure) and not failure.lasting

    monkeypatch.setenv("ORCH_DB", postgres_url)
    with Link(destination).visit() as visited:
        assert visited.id == database.id
    assert "cannot reach" in str(failure_of(Link(replace(destination, id="some other database"))))
