"""A solve's history, thinned as it grows."""

from db.records import TracePoint

MAX_POINTS = 400
_ALWAYS_KEPT = 32  # the first steps are where most happens


class Trace:
    """An observer that keeps the first steps, evenly spaced later ones, and the last."""

    def __init__(self) -> None:
        self._kept: list[TracePoint] = []
        self._last: tuple[int, float, float, float, int, int] | None = None
        self._stride = 1

    def __call__(self, k: int, f: float, gnorm: float, step: float, nof: int, ge: int, _x: object) -> None:
        self._last = (k, f, gnorm, step, nof, ge)
        if self._keeps(k):
            self._kept.append(_point(*self._last))
        if len(self._kept) == MAX_POINTS:
            self._stride *= 2
            self._kept = [point for point in self._kept if self._keeps(point.k)]

    def points(self) -> tuple[TracePoint, ...]:
        if self._last is None or self._keeps(self._last[0]):
            return tuple(self._kept)
        return (*self._kept, _point(*self._last))

    def _keeps(self, k: int) -> bool:
        return k < _ALWAYS_KEPT or k % self._stride == 0


def _point(k: int, f: float, gnorm: float, step: float, nof: int, ge: int) -> TracePoint:
    return TracePoint(k, float(f), float(gnorm), float(step), nof, ge)
