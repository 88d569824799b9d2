"""Which instance a row belongs to, and to which curve.

An instance is a problem, a dimension and a start. A curve is a method, unless the rows hold that method in
versions that must not be pooled; only then does its label say which: `dp [armijo]`, `dp [imported]`.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solvers.errors import InputError

INSTANCE = ["problem", "dim", "start"]
STOPPING = ["gtol", "max_iter", "ftol", "time_limit"]

# Frames made by hand need only problem, method, solved and a measure.
_DEFAULTS: dict[str, Any] = {
    **{"experiment": "", "start": "standard", "imported": 0},
    **dict.fromkeys(("line_search", "code"), None),
    **dict.fromkeys(("dim", "noi", "nof", "ge", "cpu", "f", *STOPPING), np.nan),
}

Positions = NDArray[np.integer[Any]]


@dataclass
class _Curve:
    method: str
    line_search: str | None
    imported: bool
    rule: dict[str, float | None]
    experiments: list[str]
    positions: Positions
    qualifiers: list[str]

    @property
    def label(self) -> str:
        return f"{self.method} [{', '.join(self.qualifiers)}]" if self.qualifiers else self.method


def identify(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with `curve`, `curve_number` and `instance`, and one row for a job that experiments share.

    Numbers follow the order of first appearance. Rows that already have them come back as they are.
    """
    if {"curve", "instance"} <= set(rows.columns):
        return rows
    rows = rows.reset_index(drop=True).assign(**{k: v for k, v in _DEFAULTS.items() if k not in rows})
    rows["dim"] = rows["dim"].astype("Int64")
    if "job_id" not in rows:
        rows["job_id"] = rows.index
    if "status" not in rows:
        rows["status"] = np.select(
            [rows["solved"].isna(), numbers(rows["solved"]) == 1], ["pending", "converged"], "error"
        )
    rows["instance"] = _group_numbers(rows, INSTANCE)
    curves = _curves(rows)
    _qualify(curves)
    codes = np.zeros(len(rows), dtype=np.intp)
    for code, curve in enumerate(curves):
        codes[curve.positions] = code
    rows["curve_number"] = codes
    rows["curve"] = pd.Categorical.from_codes(codes, pd.Index([c.label for c in curves], dtype="object"))
    rows = rows[~rows.duplicated(["curve", "job_id"])].reset_index(drop=True)
    if len(twice := rows[rows.duplicated(["curve", "instance"])]):
        first = twice.iloc[0]
        raise InputError(f"'{first['curve']}' has two rows for {instance_name(*first[INSTANCE])}.")
    return rows


def curve_numbers(rows: pd.DataFrame) -> dict[str, int]:
    """Each curve's place in the experiments, whatever was selected. It decides the curve's style."""
    firsts = rows.drop_duplicates("curve")
    return dict(zip(firsts["curve"], firsts["curve_number"], strict=True))


def numbers(column: "pd.Series[Any]") -> NDArray[np.float64]:
    """A column as plain floats, with NaN for NULL."""
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def instance_name(problem: str, dim: Any, start: str) -> str:
    size = "" if pd.isna(dim) else f", n = {dim}"
    return f"{problem}{size}" + ("" if start == "standard" else f", start {start}")


def _group_numbers(rows: pd.DataFrame, columns: Sequence[str]) -> Positions:
    return rows.groupby(list(columns), sort=False, dropna=False).ngroup().to_numpy(dtype=np.intp)


def _curves(rows: pd.DataFrame) -> list[_Curve]:
    parts = _group_numbers(rows, ["experiment", "method", "line_search", "imported", *STOPPING])
    order = np.argsort(parts, kind="stable")
    begins = np.flatnonzero(np.diff(parts[order], prepend=-1))
    heads = rows.iloc[order[begins]]
    firsts = heads.astype(object).where(heads.notna(), None).to_dict("records")
    can_pool = _pooling_test(rows)
    versions: dict[tuple[object, ...], list[_Curve]] = defaultdict(list)
    curves = []
    for row, positions in zip(firsts, np.split(order, begins)[1:], strict=True):
        rule = {name: row[name] for name in STOPPING}
        part = _Curve(
            row["method"], row["line_search"], bool(row["imported"]), rule, [row["experiment"]], positions, []
        )
        alike = versions[part.method, part.line_search, part.imported]
        if home := next((curve for curve in alike if can_pool(curve, part)), None):
            home.positions = np.concatenate([home.positions, positions])
            home.experiments += part.experiments
        else:
            alike.append(part)
            curves.append(part)
    return curves


def _pooling_test(rows: pd.DataFrame) -> Callable[[_Curve, _Curve], bool]:
    instance, job = rows["instance"].to_numpy(), rows["job_id"].to_numpy()
    problem, code = (pd.factorize(rows[name])[0] for name in ("problem", "code"))

    def agree(keys: NDArray[Any], values: NDArray[Any], one: _Curve, other: _Curve) -> bool:
        _, here, there = np.intersect1d(keys[one.positions], keys[other.positions], return_indices=True)
        return bool((values[one.positions[here]] == values[other.positions[there]]).all())

    def can_pool(curve: _Curve, part: _Curve) -> bool:
        same_terms = curve.rule == part.rule or part.experiments[0] in curve.experiments
        # The fingerprint covers a plug-in problem too, so it is compared problem by problem.
        return same_terms and agree(instance, job, curve, part) and agree(problem, code, curve, part)

    return can_pool


def _qualify(curves: list[_Curve]) -> None:
    """Add to labels that clash the least that tells them apart."""

    def imported(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return ["imported"] if curve.imported and not all(other.imported for other in clash) else []

    def line_search(curve: _Curve, clash: list[_Curve]) -> list[str]:
        differs = any(other.line_search != curve.line_search for other in clash)
        return [curve.line_search] if differs and curve.line_search else []

    def stopping(curve: _Curve, clash: list[_Curve]) -> list[str]:
        differing = [name for name in STOPPING if any(c.rule[name] != curve.rule[name] for c in clash)]
        return [f"{name}={curve.rule[name]:g}" for name in differing if curve.rule[name] is not None]

    def experiment(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return curve.experiments[:1]

    def number(curve: _Curve, clash: list[_Curve]) -> list[str]:
        return [f"#{1 + [id(other) for other in clash].index(id(curve))}"]

    for qualifier in (imported, line_search, stopping, experiment, number):
        by_label = defaultdict(list)
        for curve in curves:
            by_label[curve.label].append(curve)
        for clash in (group for group in by_label.values() if len(group) > 1):
            for curve in clash:
                curve.qualifiers += qualifier(curve, clash)
