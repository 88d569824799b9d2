"""What lets a kernel share its state with Python, and call Python back.

A kernel knows a Python object only by its address. It must hold the GIL, and something in Python must keep
the object alive, as a structure does for those in its fields.
"""

import ctypes
from typing import Any, get_type_hints

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

VECTOR = types.float64[::1]

_FIELD_TYPES: dict[object, tuple[Any, Any]] = {
    float: (ctypes.c_double, types.float64),
    int: (ctypes.c_int64, types.int64),
    bool: (ctypes.c_bool, types.boolean),
}
_OBJECT_FIELD: tuple[Any, Any] = ctypes.py_object, types.intp
# NumPy's C interface fixes how an array begins: the object's head, then data, rank and shape.
_DATA_OFFSET = object.__basicsize__
_SHAPE_OFFSET = _DATA_OFFSET + 2 * ctypes.sizeof(ctypes.c_void_p)


class Shared(ctypes.Structure):
    """A base for classes whose annotated attributes both Python and kernels can read and write."""

    @classmethod
    def lay_out(cls) -> Any:
        """Make the attributes C fields. Returns the Numba type to give to `view`."""
        kinds = {name: _FIELD_TYPES.get(hint, _OBJECT_FIELD) for name, hint in get_type_hints(cls).items()}
        cls._fields_ = [(name, in_c) for name, (in_c, _) in kinds.items()]
        fields = [
            (name, {"type": in_numba, "offset": getattr(cls, name).offset})
            for name, (_, in_numba) in kinds.items()
        ]
        return types.Record(fields, ctypes.sizeof(cls), aligned=True)


@intrinsic  # type: ignore[untyped-decorator]
def view(typing_context: Any, address: Any, layout: Any) -> Any:
    """The `Shared` structure at an address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return layout.instance_type(address, layout), generate


@intrinsic  # type: ignore[untyped-decorator]
def vector(typing_context: Any, field: Any) -> Any:
    """The contiguous float64 array in a field."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def member(offset: int, kind: Any) -> Any:
            return builder.load(builder.inttoptr(builder.add(arguments[0], word(offset)), kind.as_pointer()))

        word, array = cgutils.intp_t, context.make_array(VECTOR)(context, builder)
        data, shape = member(_DATA_OFFSET, array.data.type), member(_SHAPE_OFFSET, word.as_pointer())
        populate_array(array, data, [builder.load(shape)], [word(8)], word(8), meminfo=None)
        return array._getvalue()

    return VECTOR(field), generate


@intrinsic  # type: ignore[untyped-decorator]
def call(typing_context: Any, fields: Any) -> Any:
    """`call((function, a, b))` is `float(function(a, b))` on the objects in those fields.

    What the function raises passes through the kernel to its caller.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        python = context.get_python_api(builder)
        function, *objects = (
            builder.inttoptr(address, python.pyobj) for address in cgutils.unpack_tuple(builder, arguments[0])
        )
        returned = python.call_function_objargs(function, objects)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, returned)):
            context.call_conv.return_exc(builder)
        number = python.float_as_double(returned)
        python.decref(returned)
        with cgutils.if_unlikely(builder, python.c_api_error()):
            context.call_conv.return_exc(builder)
        return number

    return types.float64(fields), generate
