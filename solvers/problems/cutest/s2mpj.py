"""Reading a problem's structure from the installed file of S2MPJ (Gratton and Toint).

The file is run with stand-ins for all that it imports. Its arrays become lists, because it grows them an
entry at a time. Its elementary functions become ours, so its data are the same on any CPU, and they accept
traced values, so its element and group functions can be turned into a tape.
"""

import builtins
import contextlib
import math
from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from solvers.kernels.tape import Op
from solvers.objective import Vector
from solvers.problems.cutest.structure import Function, Group, Term
from solvers.problems.cutest.tracing import Value, elementary

_SMALLEST_SCALE = 1e-15  # S2MPJ reads any smaller one as 1


def read(path: Path, arguments: tuple[int, ...]) -> tuple[list[Group], Vector]:
    """The groups and the start."""
    overrides = {"__import__": lambda name, *_: _NUMPY if name == "numpy" else _LIBRARY, "max": _larger}
    namespace: dict[str, Any] = {"__builtins__": vars(builtins) | overrides, "__name__": path.stem}
    exec(SourceFileLoader(path.stem, str(path)).get_code(path.stem) or "", namespace)
    problem = namespace[path.stem](*arguments)
    return _groups(problem), np.array(problem.x0, np.float64).ravel()


def _groups(problem: Any) -> list[Group]:
    for name in "e_globs", "g_globs":
        with contextlib.suppress(AttributeError, NameError):  # they end by returning an undefined name
            getattr(problem, name)(problem)
    function = cache(partial(_function, problem))

    def entry(name: str, index: int, default: Any) -> Any:
        """An array may be missing or short, or hold None."""
        values = getattr(problem, name, ())
        return default if index >= len(values) or values[index] is None else values[index]

    linear: dict[int, list[Term]] = defaultdict(list)
    for (row, column), weight in sorted(getattr(problem, "A", {}).items()):
        linear[row].append(Term(None, weight, (column,)))
    groups = []
    for k in problem.objgrps:
        elements = entry("grelt", k, ())
        terms = linear[k] + [
            Term(function(problem.elftype[e]), weight, problem.elvar[e], entry("elpar", e, ()))
            for e, weight in zip(elements, entry("grelw", k, [1.0] * len(elements)), strict=True)
        ]
        kind, scale = entry("grftype", k, "TRIVIAL"), entry("gscale", k, 1.0)
        outer = None if kind == "TRIVIAL" else function(kind)
        scale = scale if abs(scale) > _SMALLEST_SCALE else 1.0
        groups.append(Group(outer, terms, _number(entry("gconst", k, 0.0)), scale, entry("grpar", k, ())))
    quadratic = [Term(_product, weight / 2, pair) for pair, weight in getattr(problem, "H", {}).items()]
    return groups + [Group(None, [term]) for term in quadratic]


def _product(variables: list[Value], parameters: list[Value]) -> list[Value]:
    u, v = variables
    return [u * v, v, u]


def _function(problem: Any, name: str) -> Function:
    def call(variables: list[Value], parameters: list[Value]) -> list[Any]:
        owner = SimpleNamespace(**vars(problem) | {"elpar": [parameters], "grpar": [parameters]})
        # Elements, whose names begin with e, take a column. Groups take a number.
        argument = np.array(variables, object)[:, None] if name.startswith("e") else variables[0]
        value, derivatives = getattr(problem, name)(owner, 2, argument, 0)
        return [value, *np.ravel(derivatives)]

    return call


class _Row(list[Any]):
    """What stands for a growing array."""

    def __eq__(self, name: object) -> Any:
        return [self.index(name)]  # the files compare only in order to find a name, with np.where


def _put(row: Any, index: int, value: Any) -> Any:
    if index >= len(row):
        row += [None] * (index + 1 - len(row))
    row[index] = value
    return row


def _put_in_row(rows: list[Any], index: int, position: int, value: Any) -> list[Any]:
    if index >= len(rows) or rows[index] is None:
        _put(rows, index, _Row())
    _put(rows[index], position, value)
    return rows


def _index(name: str, indices: dict[str, int]) -> tuple[int, dict[str, int], bool]:
    is_new = name not in indices
    return indices.setdefault(name, len(indices)), indices, is_new


def _append(row: _Row, values: Any) -> _Row:
    row += values if isinstance(values, list) else [values]
    return row


def _sparse(entries: tuple[_Row, tuple[_Row, _Row]], shape: object) -> dict[tuple[int, int], float]:
    matrix: dict[tuple[int, int], float] = defaultdict(float)
    for value, *position in zip(entries[0], *entries[1], strict=True):
        matrix[position[0], position[1]] += value
    return matrix


def _number(value: Any) -> Any:
    return value.item() if isinstance(value, np.ndarray) else value


def _larger(a: Value, b: Value | float) -> Value:
    return a.trace.apply(Op.SELECT, a - b, a, b)


_sin = partial(elementary, Op.SIN_COS)
_cos = partial(elementary, Op.SIN_COS, result=1)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "arctan": lambda x: math.pi / 4 if x == 1 else elementary(Op.ATAN, x),  # the files get pi this way
    "arctan2": partial(elementary, Op.ATAN2),
    "absolute": lambda x: _larger(x, -x),
    "sign": lambda x: x.trace.apply(Op.SELECT, x, 1, 0) - x.trace.apply(Op.SELECT, -x, 1, 0),
    "fix": lambda x: float(math.trunc(x)),
    **{op.name.lower(): partial(elementary, op) for op in (Op.SQRT, Op.EXP, Op.LOG, Op.TANH, Op.COSH)},
}
_NUMPY = SimpleNamespace(
    array=lambda values, dtype=None: _Row(values),
    append=_append,
    where=lambda found: (found,),
    arange=range,
    zeros=partial(np.zeros, dtype=object),
    full=np.full,
    **_FUNCTIONS,
)
_LIBRARY = SimpleNamespace(
    np=_NUMPY,
    CUTEst_problem=object,
    csr_matrix=_sparse,
    arrset=_put,
    loaset=_put_in_row,
    to_scalar=_number,
    s2mpj_ii=_index,
    # S2MPJ adds a variable that it does not know, which happens only at a size that the problem cannot take.
    s2mpj_nlx=lambda problem, name, indices, *_: (indices[name], indices),
)
