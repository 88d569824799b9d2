"""The CPU time of the calling thread, fine enough for a solve of some microseconds."""

import ctypes
import sys
import time
from collections.abc import Callable

_SPINS, _SPIN_SECONDS = 10, 0.0005


def _in_seconds(cycles: Callable[[], int]) -> Callable[[], float]:
    """Windows does not say how fast its cycles tick. The spin that was interrupted least shows it."""

    def rate_in_a_spin() -> float:
        began, first = time.perf_counter(), cycles()
        while time.perf_counter() - began < _SPIN_SECONDS:
            pass
        return (cycles() - first) / (time.perf_counter() - began)

    rate = max(rate_in_a_spin() for _ in range(_SPINS))
    return (lambda: cycles() / rate) if rate else time.thread_time


if sys.platform == "win32":
    # There, `thread_time` moves in steps of 15.6 ms, which is longer than most solves.
    _query = ctypes.WinDLL("kernel32").QueryThreadCycleTime
    _THIS_THREAD = ctypes.c_void_p(-2)  # what GetCurrentThread returns

    def _thread_cycles() -> int:
        count = ctypes.c_uint64()
        _query(_THIS_THREAD, ctypes.byref(count))
        return count.value

    cpu_seconds = _in_seconds(_thread_cycles)
else:
    cpu_seconds: Callable[[], float] = time.thread_time
