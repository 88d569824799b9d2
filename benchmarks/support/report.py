"""The frame of a benchmark: its options, its heading and its tables."""

import argparse
import platform
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version

import psutil
import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the limit below reaches it)
from threadpoolctl import threadpool_limits

from workers.machine import cpu_model

_PACKAGES = ("numpy", "numba", "scipy", "pycgdescent")


def run(main: Callable[[bool], None], description: str | None) -> None:
    """Print the description and the hardware, then call `main(quick)` with one BLAS thread."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="a small run that only shows that it works")
    quick = parser.parse_args().quick
    gibibytes = psutil.virtual_memory().total / 2**30
    print(f"## {(description or '').strip()}\n")
    print(
        f"{cpu_model()}, {psutil.cpu_count()} logical cores, {gibibytes:.0f} GiB,",
        f"load {psutil.getloadavg()[0]:.1f} at the start; {platform.system()},",
        f"Python {platform.python_version()}, {', '.join(f'{name} {version(name)}' for name in _PACKAGES)}.",
        "A quick run: do not quote its figures.\n" if quick else "\n",
        flush=True,
    )
    with threadpool_limits(1):
        main(quick)


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def milliseconds(seconds: float | None) -> str:
    return "fails" if seconds is None else f"{1e3 * seconds:,.2f}"
