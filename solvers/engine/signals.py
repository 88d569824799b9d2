"""How a solve reports its progress and its end."""

from collections.abc import Callable

from solvers.objective import Vector

Observer = Callable[[int, float, float, float, int, int, Vector], object]
"""Called as `observer(k, f, gnorm, step, nof, ge, x)`. `x` is reused, so copy it to keep it."""


class Stop(BaseException):
    """Ends a solve from any depth. Not an Exception, so that a solver's own handlers let it pass."""

    def __init__(self, status: str, message: str = "") -> None:
        self.status = status
        self.message = message
