import os
import sys

import dask.system
import psutil
import pytest

from workers import machine


@pytest.mark.parametrize(
    ("allowed", "quota", "cores"),
    [(range(8), 8, 4), ([0, 4, 1, 5], 4, 2), ([0, 1, 2], 3, 3), (range(8), 3, 3)],
    ids=["whole machine", "a batch job's two cores", "one thread of three cores", "a container's quota"],
)
def test_workers_are_counted_by_physical_core(monkeypatch, tmp_path, allowed, quota, cores):
    for n in range(8):
        (tmp_path / f"cpu{n}/topology").mkdir(parents=True)
        (tmp_path / f"cpu{n}/topology/thread_siblings_list").write_text(f"{n % 4},{n % 4 + 4}\n")
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(machine, "_PROCESSORS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(allowed), raising=False)
    monkeypatch.setattr(dask.system, "CPU_COUNT", quota)
    assert machine.cores() == cores


@pytest.mark.parametrize(("physical", "cores"), [(6, 6), (None, 12)])
def test_on_windows_too(monkeypatch, physical, cores):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(psutil, "cpu_count", lambda logical=True: 12 if logical else physical)
    monkeypatch.setattr(dask.system, "CPU_COUNT", 12)
    assert machine.cores() == cores
