"""How every kernel is compiled, and the disk cache of the machine code.

Numba's own cache watches one source file, so it would serve old code after an edit to a helper in another
file, and it never finds a closure again. Here the key is the content: the bytecode of the kernel and of all
that it calls, the constants that they read, the argument types, the CPU and the tools' versions.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, EllipsisType, FunctionType, ModuleType, NoneType
from typing import Any, TypeVar, cast

import llvmlite
import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import compiler, config, serialize
from numba.core.caching import NullCache
from numba.core.extending import _Intrinsic
from numba.core.runtime import rtsys
from numba.extending import is_jitted

from solvers.kernels import store
from solvers.kernels.pipeline import HelperCompiler, KernelCompiler

F = TypeVar("F", bound=Callable[..., Any])

_LIBRARIES = {"numba", "llvmlite", "numpy", *sys.stdlib_module_names}
_CODE_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "USING_SVML", "DEBUGINFO_DEFAULT")
_CONSTANTS = (NoneType, EllipsisType, int, float, complex, str, bytes, slice, np.generic, np.dtype)
_linked: dict[int, str] = {}


def kernel(function: F) -> F:
    """Compile on first use and cache on disk. No fastmath: it would make sums depend on the CPU."""
    return _compiled(function, KernelCompiler)


def inner_kernel(function: F) -> F:
    """A kernel that is called only at its entry point. With no way in from Python, it compiles sooner."""
    return _compiled(function, KernelCompiler, no_cpython_wrapper=True)


def inlined(function: F) -> F:
    """A helper that only kernels can call. It becomes part of each caller, so their loops still vectorise."""
    return _compiled(function, HelperCompiler, no_cpython_wrapper=True, forceinline=True)


def depend_on_name(callee: object, name: str) -> None:
    """Say that kernels only link to `callee`, which lives for good: its body is no part of their code."""
    _linked[id(callee)] = name


def _compiled(function: F, pipeline: type, **options: bool) -> F:
    # Kernels allocate nothing, so they do without Numba's reference counts (_nrt), which slow each call.
    options |= {"nogil": True, "no_cfunc_wrapper": True, "_nrt": False}
    dispatcher = numba.njit(error_model="numpy", pipeline_class=pipeline, **options)(function)
    dispatcher._cache = _ContentCache(dispatcher, stored=pipeline is KernelCompiler)
    for value in list(function.__globals__.values()):
        if isinstance(value, _Intrinsic):
            _module_source(value)  # read now: by the first call the file may differ from what was imported
    return cast(F, dispatcher)


@cache
def _module_source(intrinsic: Any) -> bytes | None:
    try:
        return Path(intrinsic._defn.__code__.co_filename).read_bytes()
    except OSError:
        return None


class _UnknownContentError(Exception):
    """A kernel depends on something whose content cannot be told, so it is not cached."""


def _describe(value: Any, seen: list[Any], names: tuple[str, ...] = ()) -> Iterator[object]:
    """All that decides the machine code of `value`. `names` are the attributes that may be read from it."""
    if isinstance(value, _CONSTANTS):
        yield value
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.strides, value.tobytes()
    elif isinstance(value, tuple | list):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _describe(item, seen, names)
    elif isinstance(value, CodeType):
        yield value.co_qualname, value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, types.Type | ir.Type | ir.Constant):
        yield str(value)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if not _is_library(value.__name__):
            for name in names:
                if name in vars(value):
                    others = tuple(other for other in names if other != name)
                    yield from _describe(vars(value)[name], seen, others)
    else:
        yield from _describe_callable(value, seen)


def _describe_callable(value: Any, seen: list[Any]) -> Iterator[object]:
    for position, earlier in enumerate(seen):
        if earlier is value:
            yield "as above", position
            return
    seen.append(value)
    if id(value) in _linked:
        yield _linked[id(value)]
    elif is_jitted(value):
        yield sorted(value.targetoptions.items()), sorted(value.locals.items())
        yield from _describe_function(value.py_func, seen)
    elif isinstance(value, _Intrinsic):
        # Its types and their operators may be registered anywhere in its module, so all of that counts.
        if (source := _module_source(value)) is None:
            raise _UnknownContentError
        yield source
        namespace = value._defn.__globals__
        functions = [f for f in namespace.values() if getattr(f, "__globals__", None) is namespace]
        seen.extend(functions)
        for function in (value._defn, *functions):
            yield from _describe_function(function, seen)
    elif isinstance(value, np.ufunc) or _is_library(getattr(value, "__module__", None) or ""):
        if not hasattr(value, "__name__") or hasattr(value, "_dispatcher"):
            raise _UnknownContentError
        yield getattr(value, "__module__", None), value.__name__
    elif isinstance(value, type) and issubclass(value, Enum):
        yield [(member.name, member.value) for member in value]
    elif isinstance(value, type) and issubclass(value, tuple | types.Type | BaseException):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", None)
        yield getattr(value, "_field_defaults", None)
    else:
        # Plain functions too: what Numba compiles in their place may be registered anywhere.
        raise _UnknownContentError


def _describe_function(function: FunctionType, seen: list[Any]) -> Iterator[object]:
    names = tuple(dict.fromkeys(_names(function.__code__)))
    read = [function.__globals__[name] for name in names if name in function.__globals__]
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    yield function.__module__
    yield from _describe((function.__code__, function.__defaults__, *read, *enclosed), seen, names)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _describe_argument(kind: Any) -> object:
    if isinstance(kind, types.BaseTuple):
        return str(kind), getattr(kind, "fields", None), [_describe_argument(item) for item in kind]
    plain = types.Number | types.Boolean | types.NoneType | types.Omitted | types.Array
    if isinstance(kind, plain) or hasattr(kind, "content"):  # the name of a shared type holds its content
        return str(kind)
    raise _UnknownContentError


def _is_library(module: str) -> bool:
    return module.partition(".")[0] in _LIBRARIES


def _digest(description: object) -> str:
    return hashlib.sha256(repr(description).encode()).hexdigest()[:32]


class _ContentCache(NullCache):  # type: ignore[misc]
    """One file in `store` for each compiled signature."""

    def __init__(self, dispatcher: Any, stored: bool) -> None:
        self._dispatcher = dispatcher
        self._stored = stored
        self._content: str | None = None

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self._identify()
        # Loading imports the modules of the code, which a plug-in's process may lack.
        with contextlib.suppress(_UnknownContentError, ImportError):
            if payload := store.read(self._key(sig, target_context.codegen())):
                # Numba would load all that it can compile, which takes longer than our kernels do.
                rtsys.initialize(target_context)
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if not (data.lifted or data.library.has_dynamic_globals):
            with contextlib.suppress(_UnknownContentError):
                store.write(self._key(sig, data.codegen), serialize.dumps(data._reduce()))

    def _identify(self) -> None:
        """Not done at import: a kernel may call what its module defines further down."""
        try:
            self._content = _digest(list(_describe(self._dispatcher, [])))
        except _UnknownContentError:
            self._content = None
        # Numba tells closures of one name apart by a counter, which code from two processes can share.
        function = self._dispatcher.py_func
        function.__qualname__ = f"{function.__code__.co_qualname}_{(self._content or uuid.uuid4().hex)[:16]}"

    def _key(self, sig: Any, codegen: Any) -> str:
        function = self._dispatcher.py_func
        has_file = function.__module__ in sys.modules and os.path.exists(function.__code__.co_filename)
        if not (self._stored and self._content and has_file):
            raise _UnknownContentError
        arguments = [_describe_argument(kind) for kind in numba.core.sigutils.normalize_signature(sig)[0]]
        tools = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = [getattr(config, name, None) for name in _CODE_SETTINGS]
        return _digest((self._content, str(sig), arguments, codegen.magic_tuple(), tools, settings))
