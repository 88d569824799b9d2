"""Bad cluster options are refused with their cause, before anything listens or is stored."""

import asyncio
import json
import socket

import pytest

import orchestrator
from db.errors import Refused
from db.location import Location
from orchestrator.cluster import certs, services
from orchestrator.cluster.addresses import Endpoint, check_exposure, security_from
from orchestrator.errors import ClusterError
from solvers.errors import InputError

ELSEWHERE = "192.0.2.1"  # reserved for examples


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("node", "tcp://node:8786"),
        ("node:99", "tcp://node:99"),
        ("tcp://127.0.0.1:99/", "tcp://127.0.0.1:99"),
        ("[::1]:99", "tcp://[::1]:99"),
    ],
)
def test_addresses(given, meant):
    assert str(Endpoint.parse(given, security_from(None))) == meant


def test_an_address_takes_its_scheme_from_the_certificates(tls, monkeypatch):
    monkeypatch.setenv("ORCH_TLS", str(tls))
    assert str(Endpoint.parse("node", security_from(None))) == "tls://node:8786"
    with pytest.raises(InputError, match="not encrypted"):
        Endpoint.parse("tcp://node", security_from(None))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"detach": True}, "needs --scheduler"),
        ({"tls": "certs"}, "name one with --scheduler"),
        ({"scheduler": "tls://127.0.0.1"}, "needs certificates"),
        ({"scheduler": "127.0.0.1", "tls": "nowhere"}, "orch certs"),
        ({"scheduler": "127.0.0.1:port"}, "not a scheduler's address"),
        ({"scheduler": "127.0.0.1:70000"}, "not a scheduler's address"),
        ({"scheduler": "postgresql://me:hunter2@127.0.0.1/db"}, r"me:\*\*\*@"),
        ({"scheduler": "missing.json"}, "Cannot read the scheduler file"),
        ({"scheduler": "list.json"}, "holds no address"),
    ],
)
def test_bad_options_store_nothing(options, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.json").write_text(json.dumps([1]))
    with pytest.raises(InputError, match=cause):
        orchestrator.submit(problems="ext-rosenbrock", **options)
    assert [path.name for path in tmp_path.iterdir()] == ["list.json"]


@pytest.mark.parametrize("text", ["host=db password=hunter2", "postgresql:/me:hunter2@db/orch"])
def test_a_mistyped_url_is_not_taken_for_a_file_and_shown(text):
    with pytest.raises(Refused, match="postgresql://") as refusal:
        Location.parse(text)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", ELSEWHERE])
def test_any_address_but_loopback_needs_tls_or_insecure(host):
    with pytest.raises(InputError, match="--insecure"):
        check_exposure(host, encrypted=False, insecure=False)
    check_exposure(host, encrypted=True, insecure=False)
    check_exposure(host, encrypted=False, insecure=True)


def test_the_scheduler_and_the_workers_both_apply_that_rule():
    plain = security_from(None)
    with socket.create_server(("127.0.0.1", 0)) as own:
        crew = services.Crew(
            f"127.0.0.1:{own.getsockname()[1]}", 1, ELSEWHERE, plain, insecure=False, quiet=True
        )
        for service in (services.serve_scheduler(ELSEWHERE, 0, None, plain, insecure=False), crew.serve()):
            with pytest.raises(InputError, match="--insecure"):
                asyncio.run(service)


def test_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        service = services.serve_scheduler(
            "127.0.0.1", taken.getsockname()[1], None, security_from(None), False
        )
        with pytest.raises(ClusterError, match="already in use"):
            asyncio.run(service)


def test_certificates_are_never_overwritten(tls):
    before = (tls / "key.pem").read_bytes()
    with pytest.raises(InputError, match="already holds"):
        certs.make(tls)
    assert (tls / "key.pem").read_bytes() == before


def test_damaged_certificates(tmp_path):
    certs.make(tmp_path)
    (tmp_path / "key.pem").write_text("not a key")
    with pytest.raises(InputError, match="Cannot use the certificates"):
        security_from(tmp_path)
