"""S2MPJ's own evaluator, as the reference for CUTEst's problems."""

import importlib
import runpy
import sys
from time import thread_time
from typing import Any
from unittest.mock import patch

import numpy as np

from solvers.objective import Vector
from solvers.problems import Problem
from solvers.problems.cutest.installed import ProblemFile, folder


def evaluator(problem: Problem, n: int) -> Any:
    file = problem._function
    assert isinstance(file, ProblemFile)
    with patch.object(sys, "path", [str(folder()), *sys.path]):
        library: Any = importlib.import_module("s2mpjlib")
    put = library.arrset

    def put_with_room(array: Any, index: int, value: object) -> Any:
        # Growing by one entry at a time would take minutes. The evaluator passes over the spare Nones.
        return put(array if index < len(array) else put(array, 2 * index, None), index, value)

    with patch.object(library, "arrset", put_with_room):
        return runpy.run_path(str(file.path))[file.stem](*file.arguments(n))


def differences(problem: Problem, theirs: Any) -> tuple[float, float]:
    """The largest relative difference in the start, and in f and the gradient there and at a random point.

    Also the least CPU time that S2MPJ took for one of the two.
    """
    start = theirs.x0.ravel().astype(float)
    shift = np.random.default_rng(0).uniform(-0.1, 0.1, start.size) * np.where(abs(start) > 1e-9, start, 1)
    errors, times = [_relative(problem.start(start.size), start)], []
    for x in start, start + shift:
        begin = thread_time()
        f, g = theirs.fgx(x)
        times.append(thread_time() - begin)
        our_f, our_g = problem.evaluate(x)
        errors += [_relative(our_f, f), _relative(our_g, g.ravel())]
    return float(np.nan_to_num(errors, nan=np.inf).max()), min(times)


def _relative(ours: Vector | float, theirs: Vector | float) -> float:
    return float(np.abs(ours - theirs).max() / (np.abs(theirs).max() or 1))
