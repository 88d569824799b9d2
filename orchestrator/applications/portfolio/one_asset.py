"""Signs in the numbers themselves, whatever the header's language, that columns describe a single asset.

Each function takes positive numbers: one row a date, in order of time.
"""

from typing import NamedTuple

import numpy as np

from solvers.objective import Vector

_NEIGHBOURS = 8
_MOST_ROWS = 0.95  # real quotes have misprints


class Bars(NamedTuple):
    high: int
    low: int
    between: list[int]


def find_bars(prices: Vector) -> Bars | None:
    """Two columns that enclose others on every date, and stay close, as a high and a low do.

    The range of a random walk over one period is on average twice its move. Assets at different levels
    enclose each other too, but drift much further apart.
    """
    if len(prices) < 3:
        return None
    logs = np.log(prices)
    steps, levels = np.diff(logs, axis=0), logs.mean(axis=0)
    moves, order = np.abs(steps).mean(axis=0), np.argsort(levels, kind="stable").tolist()
    found = []
    for at, low in enumerate(order):
        near = [p for p in order[at + 1 : at + _NEIGHBOURS] if levels[p] - levels[low] <= 25 * moves[low]]
        for count, high in enumerate(near):
            inside = (logs[:, [low]] <= logs[:, near[:count]]) & (logs[:, near[:count]] <= logs[:, [high]])
            between = [p for p, share in zip(near, inside.mean(axis=0), strict=False) if share >= _MOST_ROWS]
            if not between or levels[high] == levels[low]:
                continue
            width, alike = (levels[high] - levels[low]) / moves[low], _cosine(steps[:, high], steps[:, low])
            if (width <= 5 and alike > (0 if between[1:] else 0.5)) or (between[1:] and alike > 0.9):
                found.append(Bars(high, low, sorted(between)))
    return max(found, key=lambda bars: len(bars.between), default=None)


def closing_column(prices: Vector) -> int | None:
    """The close, if the columns are one asset's open, high, low and close in that order, and few more."""
    bars = find_bars(prices) if 4 <= prices.shape[1] <= 10 else None
    if not bars or bars.low != bars.high + 1 or not {bars.high - 1, bars.low + 1} <= {*bars.between}:
        return None
    if find_bars(np.delete(prices, [bars.high, bars.low, *bars.between], axis=1)):
        return None
    first, last = np.log(prices[:, bars.high - 1]), np.log(prices[:, bars.low + 1])
    # A period opens near where the one before it closed.
    exchanged = 2 * np.abs(last[1:] - first[:-1]).mean() < np.abs(first[1:] - last[:-1]).mean()
    return None if exchanged else bars.low + 1


def find_volume(prices: Vector) -> int | None:
    """Whole numbers that usually move by over a tenth, and five times as much as the other columns."""
    moves = np.median(np.abs(np.diff(np.log(prices), axis=0)), axis=0)
    for place in np.flatnonzero((moves > 0.1) & (prices == prices.round()).all(axis=0)):
        if prices[:, place].mean() > 100 and moves[place] > 5 * np.quantile(moves, 0.25, method="lower") > 0:
            return int(place)
    return None


def find_twins(prices: Vector) -> tuple[int, int] | None:
    """Two columns that are nearer to each other than to their own last value, as a bid and an ask are."""
    logs = np.log(prices)
    order = np.argsort(logs.mean(axis=0), kind="stable")
    gaps = np.abs(np.diff(logs[:, order], axis=1)).mean(axis=0)
    moves = np.abs(np.diff(logs[:, order[1:]], axis=0)).mean(axis=0)
    near = np.flatnonzero(gaps < 1.25 * moves)
    return (int(order[near[0]]), int(order[near[0] + 1])) if near.size else None


def _cosine(a: Vector, b: Vector) -> float:
    return float(a @ b) / (float(np.linalg.norm(a) * np.linalg.norm(b)) or 1.0)
