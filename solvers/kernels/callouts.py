"""How a kernel calls out: to Python, or to machine code at an address. It must hold the GIL."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def as_object(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """The Python object behind a vector or a shared object."""
    return (
        context.make_array(kind)(context, builder, value).parent if isinstance(kind, types.Array) else value
    )


def call_kernel(context: Any, builder: Any, callee: Any, returns: Any, kinds: Any, arguments: Any) -> Any:
    status, result = context.call_conv.call_function(builder, callee, returns, kinds, arguments)
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)
    return result


@intrinsic  # type: ignore[untyped-decorator]
def call_at(typing_context: Any, entry_point: Any, *kinds: Any) -> Any:
    """Call the kernel that begins at an address, and returns a float."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        declared = context.call_conv.get_function_type(types.float64, kinds)
        callee = builder.inttoptr(arguments[0], declared.as_pointer())
        return call_kernel(
            context, builder, callee, types.float64, kinds, cgutils.unpack_tuple(builder, arguments[1])
        )

    return types.float64(entry_point, types.StarArgTuple.from_types(kinds)), generate


@intrinsic  # type: ignore[untyped-decorator]
def call(typing_context: Any, function: Any, *kinds: Any) -> Any:
    """`call(function, a, b)` is `float(function(a, b))` in Python. What it raises passes through."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python, values = context.get_python_api(builder), cgutils.unpack_tuple(builder, arguments[1])
        objects = [as_object(context, builder, *pair) for pair in zip(kinds, values, strict=True)]
        returned = python.call_function_objargs(arguments[0], objects)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, returned)):
            context.call_conv.return_exc(builder)
        number = python.float_as_double(returned)
        python.decref(returned)
        with cgutils.if_unlikely(builder, python.c_api_error()):
            context.call_conv.return_exc(builder)
        return number

    return types.float64(function, types.StarArgTuple.from_types(kinds)), generate


def raising(kind: type[BaseException], text: str) -> Any:
    """A function with which a kernel raises `kind(text)`. Numba's own `raise` takes only an Exception."""

    def throw(typing_context: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            with builder.if_then(cgutils.true_bit):
                context.call_conv.return_user_exc(builder, kind, (text,))
            return context.get_dummy_value()

        return types.void(), generate

    return intrinsic(throw)
