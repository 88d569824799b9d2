"""A function in CUTEst's group partially separable form (Conn, Gould and Toint, 1992), turned into a tape.

f is a sum of groups. A group is a function of one number, divided by a scale. That number is a sum of
weighted terms less a constant, and a term is a variable or a small function of a few variables.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solvers.objective import Vector
from solvers.problems.cutest.assembly import Memory
from solvers.problems.cutest.tracing import Places, Trace, Value

Function = Callable[[list[Value], list[Value]], Sequence[Value | float]]
"""From variables and parameters to the value, and then the derivative by each variable."""

_LONGEST_PERIOD = 8


class Term(NamedTuple):
    function: Function | None
    """None for a variable by itself."""
    weight: float
    variables: Sequence[int]
    parameters: Sequence[float] = ()


class Group(NamedTuple):
    function: Function | None
    terms: list[Term]
    constant: float = 0.0
    scale: float = 1.0
    parameters: Sequence[float] = ()


def work_vector(groups: list[Group], n: int) -> Vector:
    """What `kernels.tape.evaluate` needs to compute the sum of these groups, and its gradient.

    Groups of one shape are computed side by side. Where they are few and long, that would leave the vectors
    short. Then a group's sum becomes one more variable: a sweep over its terms forms it beforehand, and
    another passes its derivative on afterwards.
    """
    short: list[Group] = []
    sums: list[list[Term]] = []
    for alike in _by_shape(groups):
        is_long = len(alike[0].terms) > max(16, 4 * len(alike))
        for group in alike:
            if not is_long:
                short.append(group)
            elif group.function:
                short.append(group._replace(terms=[Term(None, 1.0, (n + len(sums),))]))
                sums.append(group.terms)
            else:
                short += [Group(None, [term], 0.0, group.scale) for term in group.terms]
                short.append(group._replace(terms=[]))
    memory = Memory(n + len(sums))
    runs = [(n + k, run) for k, terms in enumerate(sums) for run in _by_function(terms)]
    sweeps = [
        *(_sum_sweep(memory, *run) for run in runs),
        *_group_sweeps(memory, short),
        *(_derivative_sweep(memory, *run) for run in runs),
    ]
    for sweep in sweeps:
        sweep.finish()
    return memory.work(*(np.concatenate([sweep.tape(whole) for sweep in sweeps]) for whole in (False, True)))


def _by_shape(groups: list[Group]) -> list[list[Group]]:
    shapes = defaultdict(list)
    for group in groups:
        shapes[group.function, *(term.function for term in group.terms)].append(group)
    return list(shapes.values())


def _by_function(terms: list[Term]) -> list[list[Term]]:
    functions = defaultdict(list)
    for term in terms:
        functions[term.function].append(term)
    return list(functions.values())


def _strands(alike: list[Group]) -> list[list[Group]]:
    """Groups of one shape may take turns. Apart, each kind steps evenly through x."""
    if len(alike) >= _LONGEST_PERIOD**2:
        variables = np.array([[v for term in group.terms for v in term.variables] for group in alike])
        for period in range(1, _LONGEST_PERIOD + 1):
            steps = variables[period:] - variables[:-period]
            if (steps[period:] == steps[:-period]).all():
                return [alike[first::period] for first in range(period)]
    return [alike]


def _group_sweeps(memory: Memory, groups: list[Group]) -> Iterator[Trace]:
    """Runs of equal length share a sweep, and with it what they have in common."""
    sweeps: dict[int, Trace] = {}
    for alike in _by_shape(groups):
        for strand in _strands(alike):
            if len(strand) not in sweeps:
                sweeps[len(strand)] = Trace(memory, len(strand))
            _trace_groups(sweeps[len(strand)], strand)
    yield from sweeps.values()


def _trace_groups(trace: Trace, groups: list[Group]) -> None:
    functions, terms, constants, scales, parameters = zip(*groups, strict=True)
    traced = [_trace_terms(trace, column) for column in zip(*terms, strict=True)]
    argument = trace.total([-trace.data(np.array(constants)), *(value for value, _ in traced)])
    value, slope = _call(trace, functions[0], [argument], parameters)
    weight = trace.data(1 / np.array(scales))
    trace.add_to(np.full(trace.count, trace.memory.f), value * weight, for_gradient=False)
    by_variable = defaultdict(list)
    for _, derivatives in traced:
        for variables, derivative in derivatives:
            by_variable[variables.tobytes()].append(derivative)
    for key, parts in by_variable.items():
        places = trace.memory.g + np.frombuffer(key, np.int64)
        trace.add_to(places, slope * weight * trace.total(parts), for_gradient=True)


def _sum_sweep(memory: Memory, variable: int, terms: list[Term]) -> Trace:
    trace = Trace(memory, len(terms))
    trace.add_to(np.full(len(terms), memory.x + variable), _trace_terms(trace, terms)[0], for_gradient=False)
    return trace


def _derivative_sweep(memory: Memory, variable: int, terms: list[Term]) -> Trace:
    trace = Trace(memory, len(terms))
    slope = trace.load(np.full(len(terms), memory.g + variable))
    for variables, derivative in _trace_terms(trace, terms)[1]:
        trace.add_to(memory.g + variables, slope * derivative, for_gradient=True)
    return trace


def _trace_terms(trace: Trace, terms: Sequence[Term]) -> tuple[Value, list[tuple[Places, Value]]]:
    """The weighted value, and the derivatives with the variables that they are by."""
    functions, weights, variables, parameters = zip(*terms, strict=True)
    columns, weight = np.array(variables, np.int64).T, trace.data(np.array(weights))
    arguments = [trace.load(trace.memory.x + column) for column in columns]
    value, *derivatives = (weight * part for part in _call(trace, functions[0], arguments, parameters))
    return value, list(zip(columns, derivatives, strict=True))


def _call(
    trace: Trace, function: Function | None, arguments: list[Value], parameters: Sequence[Sequence[float]]
) -> list[Value]:
    if function is None:
        return [arguments[0], trace.lift(1)]
    given = [trace.data(column) for column in np.array(parameters, np.float64).T]
    return trace.both_ways(lambda: function(arguments, given))
