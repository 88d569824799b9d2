"""A function that is built into a tape once for each size, and then kept on disk."""

import gc
import hashlib
import zlib
from abc import abstractmethod
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solvers.fingerprint import without_comments
from solvers.kernels import store
from solvers.objective import Vector
from solvers.problems.compiled import Compiled
from solvers.problems.cutest.sizes import Sizes

if TYPE_CHECKING:
    from solvers.problems.cutest.structure import Group


@dataclass(frozen=True)
class Taped(Compiled):
    stem: str
    sizes: Sizes | None

    @abstractmethod
    def text(self) -> bytes:
        """That of the file which defines it."""

    @abstractmethod
    def groups_and_start(self, n: int) -> "tuple[list[Group], Vector]": ...

    @abstractmethod
    def header(self) -> tuple[str, str]:
        """Its classification and its description."""

    def arguments(self, n: int) -> tuple[int, ...]:
        """What its definition is called with."""
        m = self.sizes and self.sizes.argument(n)
        return (m,) if m else ()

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
        digest = hashlib.sha256(_builder() + self.text()).hexdigest()[:24]
        return "-".join(map(str, (self.stem, *self.arguments(n), digest)))


@cache
def _builder() -> bytes:
    """A digest of our code that decides what is built."""
    here = Path(__file__).parent
    kernels = [here.parents[1] / "kernels" / f"{name}.py" for name in ("tape", "elementary", "trigonometry")]
    ours = [here / f"{name}.py" for name in ("s2mpj", "structure", "tracing", "assembly")]
    text = "".join(without_comments(path.read_text(encoding="utf-8")) for path in (*ours, *kernels))
    return hashlib.sha256(text.encode()).digest()


@lru_cache(maxsize=2)
def _built(function: Taped, n: int) -> Vector:
    """The start, followed by the work vector."""
    key = function._key(n)
    if packed := store.read(key):
        return np.frombuffer(zlib.decompress(packed))
    from solvers.problems.cutest.structure import work_vector

    # Millions of small objects are made and none is dropped, so collecting garbage would only cost time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        groups, start = function.groups_and_start(n)
        if start.size != n:
            raise RuntimeError(f"{function.stem} came out with {start.size} variables, not {n}.")
        built = np.concatenate([start, work_vector(groups, n)])
    finally:
        if collecting:
            gc.enable()
    store.write(key, zlib.compress(built.tobytes(), 1))
    return built
