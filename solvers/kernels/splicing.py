"""Putting a kernel together from parts that Numba has translated only once.

Numba takes longer to translate a loop than LLVM takes to optimise it. So a loop gets its term as a pointer,
and a gradient that says for itself whether it is wanted. Its one translation then serves every term, with
and without the gradient. In the finished kernel both are constants, which LLVM folds away.
"""

import operator
from functools import cache
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler
from numba.core.registry import cpu_target
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from solvers.kernels.jit import depend_on_name
from solvers.kernels.pipeline import HelperCompiler


@cache
def _translated(function: Any, kinds: tuple[Any, ...]) -> Any:
    flags, target = compiler.Flags(), cpu_target.target_context
    flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.forceinline = True
    flags.nrt, flags.error_model = False, "numpy"
    typing = cpu_target.typing_context
    return compiler.compile_extra(typing, target, function, kinds, None, flags, {}, None, HelperCompiler)


depend_on_name(_translated, __name__)


def _call(context: Any, builder: Any, part: Any, arguments: Any) -> Any:
    """Parts raise nothing: they divide as NumPy does, and check no bounds."""
    context.active_code_library.add_linking_library(part.library)
    return context.call_internal_no_propagate(builder, part.fndesc, part.signature, arguments)[1]


@intrinsic  # type: ignore[untyped-decorator]
def splice(typing_context: Any, helper: Any, *kinds: Any) -> Any:
    """`splice(helper, a, b)` is `helper(a, b)`, for an `inlined` helper."""
    part = _translated(helper.dispatcher.py_func, kinds)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(context, builder, part, cgutils.unpack_tuple(builder, arguments[1]))

    return part.signature.return_type(helper, types.StarArgTuple.from_types(kinds)), generate


@intrinsic  # type: ignore[untyped-decorator]
def pointer_to(typing_context: Any, helper: Any) -> Any:
    """An `inlined` helper from floats to a tuple of floats. Those of one shape have one type."""
    function = helper.dispatcher.py_func
    part = _translated(function, (types.float64,) * function.__code__.co_argcount)
    returned = types.UniTuple(types.float64, len(part.signature.return_type))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type).pointee
        entry = ir.Function(builder.module, kind, builder.module.get_unique_name("entry"))
        entry.linkage = "internal"
        entry.attributes.add("alwaysinline")
        body = ir.IRBuilder(entry.append_basic_block())
        results = _call(context, body, part, entry.args)
        body.ret(context.cast(body, results, part.signature.return_type, returned))
        return entry

    return types.ExternalFunctionPointer(returned(*part.signature.args), id)(helper), generate


class _Gradient(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="gradient")


class _GradientModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(types.float64)), ("wanted", types.boolean)])


register_model(_Gradient)(_GradientModel)


@intrinsic  # type: ignore[untyped-decorator]
def gradient_entries(typing_context: Any, vector: Any) -> Any:
    """As `memory.entries`, but of one type whether the vector is given or None."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        gradient = cgutils.create_struct_proxy(signature.return_type)(context, builder)
        if not isinstance(vector, types.NoneType):
            data = context.make_array(vector)(context, builder, arguments[0]).data
            gradient.data = builder.gep(data, [context.get_constant(types.intp, -1)])
            gradient.wanted = cgutils.true_bit
        return gradient._getvalue()

    return _Gradient()(vector), generate


@type_callable(operator.getitem)  # type: ignore[untyped-decorator]
def _type_load(context: Any) -> Any:
    return lambda vector, i: types.float64 if isinstance(vector, _Gradient) else None


@type_callable(operator.setitem)  # type: ignore[untyped-decorator]
def _type_store(context: Any) -> Any:
    return lambda vector, i, value: (
        types.void(vector, i, types.float64) if isinstance(vector, _Gradient) else None
    )


@lower_builtin(operator.getitem, _Gradient, types.Integer)  # type: ignore[untyped-decorator]
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data, wanted = cgutils.unpack_tuple(builder, arguments[0])
    value = cgutils.alloca_once_value(builder, context.get_constant(types.float64, 0.0))
    with builder.if_then(wanted):
        builder.store(builder.load(builder.gep(data, [arguments[1]])), value)
    return builder.load(value)


@lower_builtin(operator.setitem, _Gradient, types.Integer, types.Float)  # type: ignore[untyped-decorator]
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data, wanted = cgutils.unpack_tuple(builder, arguments[0])
    with builder.if_then(wanted):
        builder.store(arguments[2], builder.gep(data, [arguments[1]]))
    return context.get_dummy_value()
