"""Facts about this machine, for provenance and for the number of workers."""

import contextlib
import os
import platform
import socket
import subprocess
import sys
from functools import cache
from pathlib import Path

_PROCESSORS = Path("/sys/devices/system/cpu")


@cache
def cpu_model() -> str:
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "win32":
            import winreg

            first = r"HARDWARE\DESCRIPTION\System\CentralProcessor\0"
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, first) as key:
                return str(winreg.QueryValueEx(key, "ProcessorNameString")[0]).strip()
        if sys.platform == "darwin":
            return subprocess.check_output(
                ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], text=True
            ).strip()
        for line in Path("/proc/cpuinfo").read_text("utf-8").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def cores() -> int:
    """The physical cores that this process may use. Two solves on one core would slow each other's clock."""
    import psutil
    from dask.system import CPU_COUNT  # logical processors, within the affinity and a container's quota

    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ours = [_PROCESSORS / f"cpu{n}/topology/thread_siblings_list" for n in os.sched_getaffinity(0)]
            return min(CPU_COUNT, len({siblings.read_bytes() for siblings in ours}))
    return min(CPU_COUNT, psutil.cpu_count(logical=False) or CPU_COUNT)


@cache
def host_id() -> str:
    """Differs between machines even where they share a host name."""
    with contextlib.suppress(OSError):
        return f"{socket.gethostname()} {Path('/proc/sys/kernel/random/boot_id').read_text().strip()}"
    return socket.gethostname()
