"""Kernels from source text that this program wrote, cached on disk like any other.

The text is run as Python, so it must come from a generator's own tree, never from what a user typed.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from solvers.kernels import elementary, memory, trigonometry
from solvers.kernels.jit import inlined, kernel

# Nothing here comes from the C library but what IEEE 754 fixes, so the bits are the same on any CPU.
_HOMES = {
    math: "sqrt copysign inf nan pi",
    elementary: "exp expm1 log log1p log2 log10 power sinh cosh tanh",
    trigonometry: "sin cos tan asin acos atan atan2",
    memory: "BLOCK entries partial_sums fold total clear",
}
NAMES: dict[str, Any] = {name: getattr(home, name) for home, text in _HOMES.items() for name in text.split()}
"""What the text may use beside Python's built-ins. Write `power(x, y)` unless y is a whole literal."""


@lru_cache(maxsize=512)
def kernel_from(source: str) -> Any:
    """The last function that the text defines, as a kernel. Those before it are its inlined helpers."""
    # The cache takes only functions of a module with a file. It keys them by content, so ours will do.
    defined: dict[str, Callable[..., Any]] = {}
    namespace = {"__name__": __name__, **NAMES}
    exec(compile(source, __file__, "exec"), namespace, defined)
    *helpers, last = defined
    namespace |= {name: inlined(defined[name]) for name in helpers}
    return kernel(defined[last])
