"""The local cluster lives in its caller's process, and must leave that as it found it."""

import sys

import psutil
import pytest

import orchestrator
from tests.support.cluster import query
from tests.support.processes import still_running
from workers import process


def solver_processes():
    children = still_running(psutil.Process().children())
    return {child.pid for child in children if "workers.child" in " ".join(child.cmdline())}


def test_the_process_with_a_head_start_does_the_solving_and_nothing_is_left(tmp_path, monkeypatch):
    grid = {"problems": "ext-rosenbrock", "dims": 2, "methods": "fr"}
    path, before = list(sys.path), solver_processes()
    with process.head_start():
        monkeypatch.delattr(process, "_launch")
        orchestrator.submit(**grid, db=tmp_path / "orch.db", workers=1, quiet=True)
        assert solver_processes() == before
    assert query(tmp_path / "orch.db", "select status from results") == [("converged",)]
    assert sys.path == path


def test_a_head_start_that_is_not_used_ends_with_its_block():
    before = solver_processes()
    with pytest.raises(KeyboardInterrupt), process.head_start():
        assert solver_processes() > before
        raise KeyboardInterrupt
    assert solver_processes() == before


def test_a_crash_on_windows_is_told_by_its_status():
    assert process._cause_of_death(3221225477) == "status 0xC0000005"
