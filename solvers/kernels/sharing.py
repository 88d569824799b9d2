"""Python objects whose annotated attributes a kernel reads and writes as Python does.

Such a kernel must hold the GIL, and checks nothing: an attribute that it reads must hold its annotated type.
"""

import ctypes
import hashlib
from functools import cache
from pathlib import Path
from types import MemberDescriptorType
from typing import Any, NamedTuple, TypeVar, get_type_hints

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array

from solvers.kernels.callouts import as_object
from solvers.objective import Vector

T = TypeVar("T", bound=type)

VECTOR = types.float64[::1]

_SOURCE = Path(__file__).read_bytes()
_IN_C: dict[object, Any] = {float: ctypes.c_double, int: ctypes.c_int64, bool: ctypes.c_bool}
_IN_NUMBA = {float: types.float64, int: types.int64, bool: types.boolean, Vector: VECTOR}
# After its head, a float has its value, a structure and an array have the address of their data, and an
# array then has its rank and the address of its shape.
_HEAD = object.__basicsize__
_WORD = ctypes.sizeof(ctypes.c_void_p)
_SHAPE = _HEAD + 2 * _WORD


def shared(cls: T) -> T:
    """Keep the class's numbers, and named tuples of them, in C fields, and its other attributes in slots."""
    hints = get_type_hints(cls)
    fields = [(name, in_c) for name, hint in hints.items() if (in_c := _c_type(hint))]
    slots = [name for name, hint in hints.items() if not _c_type(hint)]
    body = {name: value for name, value in vars(cls).items() if name not in ("__dict__", "__weakref__")}
    body |= {
        "_fields_": fields,
        "__slots__": (*slots, "__dict__", "__weakref__"),
        "__hash__": object.__hash__,
    }
    made: T = type(cls.__name__, (ctypes.Structure,), body)  # type: ignore[assignment]
    return made


def _is_named_tuple(hint: Any) -> bool:
    return isinstance(hint, type) and issubclass(hint, tuple)


def _c_type(hint: Any) -> Any:
    if _is_named_tuple(hint):
        fields = [(name, ctypes.c_double) for name in hint._fields]
        return type(hint.__name__, (ctypes.Structure,), {"_fields_": fields})
    return _IN_C.get(hint)


class _Field(NamedTuple):
    kind: Any
    offset: int
    in_slot: bool


class _ObjectType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, _Field]) -> None:
        self.fields = fields
        # The cache of kernels knows a type by its name, so the name stands for all that decides the code.
        self.content = hashlib.sha256(_SOURCE + repr(fields).encode()).hexdigest()[:16]
        super().__init__(f"{name}_{self.content}")


@cache
def numba_type(hint: Any) -> Any:
    """What a kernel makes of an annotation. In a plain class with slots, it can only write the numbers."""
    if hint in _IN_NUMBA:
        return _IN_NUMBA[hint]
    if _is_named_tuple(hint):
        return types.NamedUniTuple(types.float64, len(hint._fields), hint)
    if not (isinstance(hint, type) and vars(hint).get("__slots__")):
        return _ObjectType("object", {})
    fields = {}
    for name, field_hint in get_type_hints(hint).items():
        in_slot = isinstance(getattr(hint, name), MemberDescriptorType)
        offset = _slot_offset(hint, name) if in_slot else getattr(hint, name).offset
        fields[name] = _Field(numba_type(field_hint), offset, in_slot)
    return _ObjectType(hint.__name__, fields)


def _slot_offset(cls: Any, name: str) -> int:
    instance, mark = cls.__new__(cls), object()
    setattr(instance, name, mark)
    words = (ctypes.c_size_t * (cls.__basicsize__ // _WORD)).from_address(id(instance))
    return list(words).index(id(mark)) * _WORD


register_model(_ObjectType)(models.OpaqueModel)
unbox(_ObjectType)(lambda kind, instance, c: NativeValue(instance))


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _ObjectType

    def generic_resolve(self, owner: _ObjectType, name: str) -> Any:
        return owner.fields[name].kind if name in owner.fields else None


def _at(builder: Any, base: Any, offset: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(base, [cgutils.intp_t(offset)]), kind.as_pointer())


def _locate(context: Any, builder: Any, instance: Any, field: _Field) -> Any:
    if field.in_slot:
        return _at(builder, instance, field.offset, cgutils.voidptr_t)
    data = builder.load(_at(builder, instance, _HEAD, cgutils.voidptr_t))
    return _at(builder, data, field.offset, context.get_data_type(field.kind))


@lower_getattr_generic(_ObjectType)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, owner: _ObjectType, instance: Any, name: str) -> Any:
    field, word = owner.fields[name], cgutils.intp_t
    place = _locate(context, builder, instance, field)
    if not field.in_slot:
        return context.unpack_value(builder, field.kind, place)
    held = builder.load(place)
    if field.kind != VECTOR:
        return held
    array = context.make_array(VECTOR)(context, builder)
    data = builder.load(_at(builder, held, _HEAD, array.data.type))
    size = builder.load(builder.load(_at(builder, held, _SHAPE, word.as_pointer())))
    populate_array(array, data, [size], [word(8)], word(8), meminfo=None, parent=held)
    return array._getvalue()


@lower_setattr_generic(_ObjectType)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    (owner, given), (instance, value) = signature.args, arguments
    field = owner.fields[name]
    place = _locate(context, builder, instance, field)
    value = context.cast(builder, value, given, field.kind)
    if not field.in_slot:
        context.pack_value(builder, field.kind, value, place)
    elif isinstance(field.kind, types.Number):
        _write_number(context.get_python_api(builder), builder, place, field.kind, value)
    else:
        # No reference is counted, so a kernel may only exchange the objects that attributes hold.
        builder.store(as_object(context, builder, field.kind, value), place)


def _write_number(python: Any, builder: Any, slot: Any, kind: Any, value: Any) -> None:
    """A float that only this slot holds is overwritten, which is much quicker than making a new one."""
    old, written = builder.load(slot), builder.append_basic_block()
    if kind == types.float64:
        with builder.if_then(cgutils.is_not_null(builder, old), likely=True):
            alone = builder.icmp_signed(
                "==", builder.load(_at(builder, old, 0, cgutils.intp_t)), cgutils.intp_t(1)
            )
            old_type = builder.load(_at(builder, old, _HEAD - _WORD, cgutils.voidptr_t))
            is_float = builder.icmp_unsigned("==", old_type, python.get_c_object("PyFloat_Type"))
            with builder.if_then(builder.and_(alone, is_float), likely=True):
                builder.store(value, _at(builder, old, _HEAD, value.type))
                builder.branch(written)
    builder.store(python.from_native_value(kind, value), slot)
    python.decref(old)
    builder.branch(written)
    builder.position_at_end(written)
