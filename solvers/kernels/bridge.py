"""Quick calls: from Python to a kernel, and between kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, get_type_hints

from llvmlite import binding
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import infer_global, make_concrete_template
from numba.extending import lower_builtin

from solvers.kernels.callouts import call_kernel
from solvers.kernels.jit import depend_on_name, kernel
from solvers.kernels.sharing import numba_type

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
    binding.add_symbol(symbol, entry_point(dispatcher, kinds))

    def link(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        declared = context.call_conv.get_function_type(signature.return_type, kinds)
        callee = cgutils.get_or_insert_function(builder.module, declared, symbol)
        return call_kernel(context, builder, callee, signature.return_type, kinds, arguments)

    infer_global(bare, types.Function(make_concrete_template(symbol, link, [signature])))
    lower_builtin(link, *kinds)(link)
    depend_on_name(bare, f"{symbol}{signature} {getattr(signature.return_type, 'fields', '')}")
    return cast(F, bare)


def entry_point(dispatcher: Any, kinds: tuple[Any, ...]) -> int:
    """Where a kernel's machine code begins. It is compiled if need be."""
    dispatcher.compile(kinds)
    compiled = dispatcher.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
