import uuid
from contextlib import closing

import psycopg
import pytest

from orchestrator.cluster import certs
from tests.support.cli import orch
from tests.support.cluster import OwnPostgres, Site, Study, rows


@pytest.fixture(scope="session")
def _study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="session")
def undisturbed(_study, tmp_path_factory):
    db = tmp_path_factory.mktemp("undisturbed") / "orch.db"
    orch(*_study.words(db), "--workers", 1)
    expected = rows(db)
    assert [row[3] for row in expected] == ["converged"] * Study.JOBS
    return expected


@pytest.fixture
def study(_study, undisturbed):
    """With its gate closed."""
    _study.close_gate()
    yield _study
    _study.open_gate()


@pytest.fixture(scope="session")
def tls(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    certs.make(folder)
    return folder


@pytest.fixture(scope="module")
def _site(tmp_path_factory, tls):
    with Site(tmp_path_factory.mktemp("site"), tls) as site:
        site.crew = site.start_workers(2)
        yield site


@pytest.fixture
def site(_site):
    """A scheduler and two workers with TLS. What an earlier test killed is started again."""
    if not _site.scheduler.running:
        _site.start_scheduler()
    if not _site.crew.running:
        _site.crew = _site.start_workers(2)
    _site.await_workers(2)
    return _site


@pytest.fixture
def bare_site(tmp_path):
    """A scheduler with no workers and no TLS."""
    with Site(tmp_path) as site:
        site.scheduler.says("is up")
        yield site


@pytest.fixture(scope="module")
def _own_postgres(postgres_server):
    with closing(OwnPostgres(postgres_server)) as server:
        yield server


@pytest.fixture
def own_postgres(_own_postgres):
    """The server, whose `db` is the URL of a new database."""
    server, name = _own_postgres, f"test_{uuid.uuid4().hex}"
    server.stop()
    server.start()
    with psycopg.connect(server.url(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    server.db = server.url(name)
    return server
