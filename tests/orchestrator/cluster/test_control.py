"""Detaching, watching, cancelling and deleting; and who may connect."""

import asyncio
import ssl
import stat

import pytest
from distributed import Security
from distributed.comm import connect

from orchestrator.cluster import certs
from tests.support.cli import in_process, orch
from tests.support.cluster import Command, all_end, done, listening, query, rows
from tests.support.processes import wait_until


def test_detach_status_cancel_resume_and_delete(site, study, db_url, undisturbed):
    assert "orch status study --watch" in orch(*study.words(db_url), *site.flags, "--detach").stderr
    with Command("status", "--watch", "--db", db_url) as watch:
        watch.says("Workers (2)")
        solvers = watch.until(lambda: study.is_mid_run(db_url), "mid-run")
        in_process("cancel", "--db", db_url)
        all_end(solvers)
        output = watch.ends()
    assert "Running: " in output and "Cancelled." in output
    site.await_idle()
    assert {row[3] for row in rows(db_url)} == {"converged", "cancelled"}

    study.open_gate()
    in_process("resume", "--db", db_url, *site.flags, "--detach")
    wait_until(lambda: done(db_url) == study.JOBS, "the end")
    assert rows(db_url) == undisturbed
    in_process("delete", "study", "--db", db_url)
    assert query(db_url, "select count(*) from jobs") == [(0,)]


@pytest.mark.parametrize(
    ("command", "code", "words"), [("cancel", 0, "was cancelled"), ("delete", 1, "deleted while it ran")]
)
def test_a_submitter_ends_when_its_experiment_is_withdrawn(site, study, tmp_path, command, code, words):
    db = tmp_path / "orch.db"
    with Command(*study.words(db), *site.flags) as submit:
        solvers = submit.until(lambda: study.is_mid_run(db), "mid-run")
        in_process(command, "study", "--db", db)
        assert words in submit.ends(code)
    all_end(solvers)


def test_a_scheduler_and_its_workers_listen_on_loopback_only(site):
    # The scheduler, two Nannies and two workers; and the HTTP servers of the scheduler and the workers.
    assert listening([*site.scheduler.family(), *site.crew.family()]) == ["127.0.0.1"] * 8


@pytest.mark.parametrize("attempt", ["no TLS", "no certificate", "another cluster's certificate"])
def test_a_client_without_our_certificate_is_turned_away(site, tls, tmp_path, attempt):
    certs.make(tmp_path)

    def context(folder):
        files = {"tls_client_cert": str(folder / "cert.pem"), "tls_client_key": str(folder / "key.pem")}
        return Security(tls_ca_file=str(tls / "ca.pem"), **files).get_connection_args("client")["ssl_context"]

    async def greet(address, **options):
        await (await asyncio.wait_for(connect(address, timeout=60, **options), 60)).close()

    asyncio.run(greet(site.address, ssl_context=context(tls)))
    address, options = {
        "no TLS": (site.address.replace("tls://", "tcp://"), {}),
        "no certificate": (site.address, {"ssl_context": ssl.create_default_context(cafile=tls / "ca.pem")}),
        "another cluster's certificate": (site.address, {"ssl_context": context(tmp_path)}),
    }[attempt]
    if options:
        options["ssl_context"].check_hostname = False  # so that it is the scheduler that objects
    with pytest.raises(OSError) as refusal:
        asyncio.run(greet(address, **options))
    assert not isinstance(refusal.value, TimeoutError)


def test_the_wrong_certificates_are_named_as_the_cause(site, study, tmp_path):
    in_process("certs", tmp_path / "other")
    assert stat.S_IMODE((tmp_path / "other/key.pem").stat().st_mode) == 0o600
    other, db = ["--tls", tmp_path / "other"], tmp_path / "orch.db"
    for words in ([*study.words(db), "--scheduler", site.file], ["worker", site.file]):
        assert "does not share these certificates" in orch(*words, *other, expect=1).stderr
    assert not db.exists()
