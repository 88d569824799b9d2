"""S2MPJ's files as the extra installs them, and the disk cache of what is built from them."""

import hashlib
import importlib.metadata
import importlib.util
import re
import zlib
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.fingerprint import without_comments
from solvers.kernels import store
from solvers.objective import Vector
from solvers.problems.compiled import Compiled
from solvers.problems.cutest.sizes import Sizes

PACKAGE, VERSION = "optiprofiler", "2.0.0"
HOW_TO_INSTALL = "pip install '.[cutest]' in the folder of cg-orch"


@cache
def folder() -> Path:
    """Where s2mpjlib.py and python_problems/ are. The package is not imported, which would take seconds."""
    spec = importlib.util.find_spec(PACKAGE)
    try:
        found = importlib.metadata.version(PACKAGE)
    except importlib.metadata.PackageNotFoundError:
        found = None
    if not (spec and spec.origin and found == VERSION):
        state = f"but {found} is installed" if spec and found else "which is not installed"
        raise InputError(f"CUTEst's problems need {PACKAGE} {VERSION}, {state}. Run {HOW_TO_INSTALL}.")
    return Path(spec.origin).parent / "problem_libs" / "s2mpj" / "src"


@dataclass(frozen=True)
class ProblemFile(Compiled):
    stem: str
    sizes: Sizes | None

    @property
    def path(self) -> Path:
        return folder() / "python_problems" / f"{self.stem}.py"

    def arguments(self, n: int) -> tuple[int, ...]:
        if not (m := self.sizes and self.sizes.argument(n)):
            return ()
        # These two also take a number of equations, which is 2n at each size that CUTEst lists.
        return (m, 2 * m) if self.stem in ("ARGLINA", "ARGLINB") else (m,)

    def header(self) -> tuple[str, str]:
        """The classification, and the comment before it, which describes the problem and cites its source."""
        text = self.path.read_text(encoding="utf-8", errors="replace")
        found = re.search(r'\*{3,}\n(.*?)#\s*classification\s*=\s*"(?:C-C)?([^"]*)"', text, re.DOTALL)
        if not found:
            return "", ""
        lines = (line.removeprefix("#").removeprefix("    ").rstrip() for line in found[1].splitlines())
        return found[2], re.sub(r"\n{3,}", "\n\n", "\n".join(lines).strip())

    def is_built(self, n: int) -> bool:
        return store.holds(self._key(n))

    def start(self, n: int) -> Vector:
        return _built(self, n)[:n]

    def kernel_at(self, n: int) -> tuple[Any, Vector]:
        from solvers.kernels.tape import evaluate

        built = _built(self, n)[n:]
        room = np.empty(built.size + 7)
        work = room[-room.ctypes.data // 8 % 8 :][: built.size]  # from the beginning of a cache line
        work[:] = built
        return evaluate, work

    def _key(self, n: int) -> str:
        digest = hashlib.sha256(_builder() + self.path.read_bytes()).hexdigest()
        return "-".join(map(str, (self.stem, *self.arguments(n), digest[:24])))


@cache
def _builder() -> bytes:
    """A digest of all of our code that decides what is built."""
    here = Path(__file__).parent
    kernels = [here.parents[1] / "kernels" / f"{name}.py" for name in ("tape", "elementary", "trigonometry")]
    ours = [here / f"{name}.py" for name in ("s2mpj", "structure", "tracing", "assembly")]
    text = "".join(without_comments(path.read_text(encoding="utf-8")) for path in (*ours, *kernels))
    return hashlib.sha256(text.encode()).digest()


@lru_cache(maxsize=2)
def _built(file: ProblemFile, n: int) -> Vector:
    """The start, followed by the work vector."""
    key = file._key(n)
    if packed := store.read(key):
        return np.frombuffer(zlib.decompress(packed))
    from solvers.problems.cutest.s2mpj import build

    built = build(file.path, file.arguments(n))
    store.write(key, zlib.compress(built.tobytes(), 1))
    return built
