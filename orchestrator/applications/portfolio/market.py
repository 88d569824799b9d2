"""Assets with the covariance and mean of their returns, checked so that one portfolio has least variance."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from orchestrator.wording import some_of
from solvers.errors import InputError
from solvers.objective import Vector
from solvers.problems.portfolio import Example

MAX_ASSETS = 2000

# These are measured on the matrix of correlations, so they hold at any scale.
_SINGULAR = 1e-12
_ASYMMETRIC = 1e-9

_WIDEST = 1e10  # a steady rate of return has a deviation of mere rounding


@dataclass(frozen=True, eq=False)
class Market:
    assets: tuple[str, ...]
    covariance: Vector
    """Symmetric and positive definite."""

    mean: Vector | None

    @classmethod
    def checked(cls, assets: tuple[str, ...], matrix: Vector, mean: Vector | None, notes: list[str]) -> Self:
        check_count(len(assets))
        if not np.isfinite(matrix).all():
            raise InputError("The covariances are too large for double precision.")
        for asset, variance in zip(assets, np.diag(matrix), strict=True):
            if variance < 0:
                raise InputError(
                    f"The covariance matrix is indefinite: the variance of {asset} is {variance:g}."
                )
            if variance == 0:
                raise InputError(f"The covariance matrix is singular: {asset} has no variance. Leave it out.")
        deviations = np.sqrt(np.diag(matrix))
        if deviations.max() / _WIDEST > deviations.min():
            calm, wild = assets[deviations.argmin()], assets[deviations.argmax()]
            raise InputError(
                f"The covariance matrix is singular: {calm} has next to no variance beside {wild}."
            )
        with np.errstate(over="ignore"):
            correlation = np.clip(matrix / deviations / deviations[:, None], -1e100, 1e100)
        _note_asymmetry(assets, matrix, np.abs(correlation - correlation.T), notes)
        _check_definite(assets, (correlation + correlation.T) / 2)
        return cls(assets, matrix / 2 + matrix.T / 2, mean)

    @classmethod
    def of_example(cls, example: Example, notes: list[str]) -> Self:
        return cls.checked(example.assets(), example.printed_covariance(), example.mean(), notes)


def check_count(assets: int) -> None:
    if not 2 <= assets <= MAX_ASSETS:
        raise InputError(f"A portfolio needs from 2 to {MAX_ASSETS:,} assets, but there {_are(assets)}.")


def _are(count: int) -> str:
    return "is 1" if count == 1 else f"are {count:,}"


def _note_asymmetry(assets: tuple[str, ...], matrix: Vector, gaps: Vector, notes: list[str]) -> None:
    rows, columns = np.nonzero(np.tril(gaps > _ASYMMETRIC))
    if not len(rows):
        return
    largest = np.argsort(-gaps[rows, columns], kind="stable")[:3]
    cells = [
        f"{assets[i]}/{assets[j]} is {matrix[i, j]:.9g} but {assets[j]}/{assets[i]} is {matrix[j, i]:.9g}"
        for i, j in zip(rows[largest], columns[largest], strict=True)
    ]
    rest = f"; {len(rows) - len(cells):,} more pairs differ by less" * (len(rows) > len(cells))
    notes.append(
        f"The covariance matrix is asymmetric, so it is averaged with its transpose: "
        f"{'; '.join(cells)}{rest}."
    )


def _check_definite(assets: tuple[str, ...], correlation: Vector) -> None:
    values, vectors = np.linalg.eigh(correlation)
    rounding = _SINGULAR * values[-1]
    if values[0] > rounding:
        return
    shares = np.abs(vectors[:, 0])
    involved = some_of(
        (asset for asset, share in zip(assets, shares, strict=True) if share > shares.max() / 10), 6
    )
    if values[0] < -rounding:
        raise InputError(
            f"The covariance matrix is indefinite: a mix of {involved} would have a negative variance. "
            "Check those cells for misprints and coarse rounding."
        )
    raise InputError(
        f"The covariance matrix is singular: a mix of {involved} has no variance, as when an asset repeats "
        "another. Leave one of them out."
    )
