"""Quick calls: from Python to a kernel, between kernels, and from a kernel to an objective."""

from collections.abc import Callable
from functools import partial
from math import nan
from typing import Any, TypeVar, cast, get_type_hints

from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import infer_global, make_concrete_template
from numba.extending import lower_builtin

from solvers.kernels.callouts import call, call_at, call_kernel
from solvers.kernels.jit import depend_on_name, inlined, kernel
from solvers.kernels.sharing import VECTOR, numba_type, shared
from solvers.objective import Objective, Vector

F = TypeVar("F", bound=Callable[..., Any])


def bare_kernel(function: F) -> F:
    """Compile now, for the annotated types. The result can be called from Python and from other kernels.

    At n = 1000, inspecting a call's types would take as long as a pass itself, so the result is the bare
    machine code, which keeps the GIL. Other kernels link to it by name, so it is compiled only once.
    """
    kinds = tuple(numba_type(hint) for name, hint in get_type_hints(function).items() if name != "return")
    symbol = f"{function.__module__}.{function.__name__}"
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions["nogil"] = False
    bare = dispatcher.compile(kinds)
    signature = dispatcher.overloads[kinds].signature
    binding.add_symbol(symbol, _entry_point(dispatcher, kinds))

    def link(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        declared = context.call_conv.get_function_type(signature.return_type, kinds)
        callee = cgutils.get_or_insert_function(builder.module, declared, symbol)
        return call_kernel(context, builder, callee, signature.return_type, kinds, arguments)

    infer_global(bare, types.Function(make_concrete_template(symbol, link, [signature])))
    lower_builtin(link, *kinds)(link)
    depend_on_name(bare, f"{symbol}{signature} {getattr(signature.return_type, 'fields', '')}")
    return cast(F, bare)


def _entry_point(dispatcher: Any, kinds: tuple[Any, ...]) -> int:
    compiled = dispatcher.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@shared
class Calls:
    """An objective as kernels call it: by its machine code if it has any, and else through Python."""

    value: Callable[[Vector], float]
    gradient: Callable[[Vector, Vector], float]
    value_and_gradient: Callable[[Vector, Vector], float]
    value_code: int
    gradient_code: int
    has_work: bool
    work: Vector

    def __init__(self, objective: Objective) -> None:
        self.value = objective.value
        self.gradient = self.value_and_gradient = objective.value_and_gradient
        if alone := objective.gradient:

            def gradient(x: Vector, g: Vector) -> float:
                alone(x, g)
                return nan

            self.gradient = gradient

    @staticmethod
    def of(objective: Objective) -> "Calls":
        return getattr(objective, "calls", None) or Calls(objective)


@inlined
def call_objective(calls: Calls, value: bool, gradient: bool, x: Vector, g: Vector) -> float:
    """Evaluate what is asked for at x. Where the value is not, the result may be NaN."""
    f: float
    if gradient and calls.gradient_code:
        code = calls.gradient_code
        f = call_at(code, calls.work, x, g) if calls.has_work else call_at(code, x, g)
    elif gradient:
        f = call(calls.value_and_gradient if value else calls.gradient, x, g)
    elif calls.value_code:
        code = calls.value_code
        f = call_at(code, calls.work, x, None) if calls.has_work else call_at(code, x, None)
    else:
        f = call(calls.value, x)
    return f


class _CompiledObjective(Objective):
    calls: Calls


def compiled_objective(dispatcher: Any, work: Vector | None, values_only: bool) -> Objective:
    """The bare machine code of a kernel of (x, g) or (work, x, g); with `values_only`, for g = None too."""
    vectors = (VECTOR,) if work is None else (VECTOR, VECTOR)
    both = dispatcher.compile((*vectors, VECTOR))
    value = dispatcher.compile((*vectors, types.none)) if values_only else dispatcher
    if work is not None:
        both, value = partial(both, work), partial(value, work)
    objective = _CompiledObjective(lambda x: value(x, None), both)
    objective.calls = calls = Calls(objective)
    calls.gradient_code = _entry_point(dispatcher, (*vectors, VECTOR))
    calls.value_code = _entry_point(dispatcher, (*vectors, types.none)) if values_only else 0
    if work is not None:
        calls.work, calls.has_work = work, True
    return objective
