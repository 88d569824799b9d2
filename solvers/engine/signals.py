"""How a solve reports its progress and its end."""

from collections.abc import Callable

from solvers.objective import Vector

DOMAIN_ERRORS = ("math domain error", "expected a ")
"""How a ValueError from `math` begins, before and from Python 3.14."""

Observer = Callable[[int, float, float, float, int, int, Vector], object]
"""Called as `observer(k, f, gnorm, step, nof, ge, x)`. `x` is reused, so copy it to keep it."""


class Stop(BaseException):
    """Ends a solve from any depth. Not an Exception, so that a solver's own handlers let it pass."""

    def __init__(self, status: str, message: str = "") -> None:
        self.status = status
        self.message = message
