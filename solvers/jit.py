"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use and cache on disk. No fastmath: it would make sums depend on the CPU."""
    return cast(F, numba.njit(nogil=True, cache=True, error_model="numpy")(function))
