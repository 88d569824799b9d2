"""Windows' clocks, simulated: `thread_time` moves 64 times a second, and the kernel counts cycles."""

import ctypes
import runpy
import sys
import time
from types import SimpleNamespace

import pytest

from solvers import clock


class Windows:
    """Time passes a little at each look at the clock. Every other millisecond goes to another thread."""

    def __init__(self, hertz):
        self.hertz, self.wall, self.cpu = hertz, 0.0, 0.0

    def perf_counter(self):
        self.wall += 1e-6
        self.cpu += 1e-6 * (int(self.wall * 1000) % 2)
        return self.wall

    def query(self, thread, count):
        assert thread.value == 2**64 - 2
        count._obj.value = int(self.cpu * self.hertz)

    def clock(self, monkeypatch):
        monkeypatch.setattr(time, "thread_time", lambda: int(self.cpu * 64) / 64)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", "win32")
            patch.setattr(time, "perf_counter", self.perf_counter)
            kernel32 = SimpleNamespace(QueryThreadCycleTime=self.query)
            patch.setattr(ctypes, "WinDLL", {"kernel32": kernel32}.get, raising=False)
            return runpy.run_path(clock.__file__)["cpu_seconds"]


@pytest.mark.parametrize("hertz", [1.1e9, 3.7e9])
def test_a_solve_far_shorter_than_a_tick_is_timed(monkeypatch, hertz):
    windows = Windows(hertz)
    cpu_seconds = windows.clock(monkeypatch)
    fine, coarse = cpu_seconds(), time.thread_time()
    windows.cpu += 50e-6
    windows.wall += 1.0
    assert time.thread_time() - coarse == 0
    assert cpu_seconds() - fine == pytest.approx(50e-6, rel=0.01)


def test_where_no_cycles_are_counted_the_coarse_clock_stays(monkeypatch):
    assert Windows(hertz=0).clock(monkeypatch) is time.thread_time
