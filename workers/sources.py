"""Loading users' formulas and plug-in files from their stored text, in the submitter and on workers alike."""

import hashlib
import linecache
import re
import sys
import textwrap
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from db.records import Source
from solvers.errors import InputError
from solvers.naming import registry

LOADING = threading.RLock()
"""The registries belong to the process. Hold this round `loaded` where other threads may load too."""


@dataclass(frozen=True)
class Contents:
    """The names that sources register, each with the digest of its source."""

    methods: dict[str, str]
    line_searches: dict[str, str]
    problems: dict[str, str]
    suites: dict[str, str]


def plugin_source(name: str, text: str) -> Source:
    text = re.sub(r"\r\n?", "\n", text)
    # Editors add and drop blank lines at the end unasked.
    return Source(hashlib.sha256(text.rstrip().encode()).hexdigest()[:16], "plugin", name, text)


def formula_source(text: str, kind: str = "formula") -> Source:
    """A typed method, or with the kind `function` a typed test function."""
    typed = _parse(kind, textwrap.dedent(re.sub(r"\r\n?", "\n", text)))
    return Source(typed.digest, kind, typed.name, typed.text)


def _parse(kind: str, text: str) -> Any:
    from solvers import formula

    return (formula.Formula if kind == "formula" else formula.TypedFunction).parse(text)


def loaded_contents() -> Contents:
    from solvers.linesearch import SEARCHES
    from solvers.methods import METHODS
    from solvers.problems import PROBLEMS, SUITES

    kinds: tuple[registry.Registry[Any], ...] = (METHODS, SEARCHES, PROBLEMS, SUITES)
    return Contents(*({e.name: by for e in kind if (by := kind.origin(e.name))} for kind in kinds))


@contextmanager
def loaded(sources: Iterable[Source]) -> Iterator[None]:
    """Register all that the sources define, for the length of the block. This runs their code."""
    # The built-ins first, or a plug-in that imports them would be taken for their origin.
    import solvers.methods  # noqa: F401
    from solvers.problems.images import OwnImage

    with ExitStack() as undo:
        for source in sources:
            undo.callback(registry.forget, source.digest)
            with registry.registering(source.digest):
                if source.kind == "plugin":
                    _run_plugin(source, undo)
                elif source.kind == "image":
                    OwnImage(source.name, source.text).register()
                else:
                    _parse(source.kind, source.text).register()
        yield


def _run_plugin(source: Source, undo: ExitStack) -> None:
    module = ModuleType(f"orch_plugin_{source.digest}")
    sys.modules[module.__name__] = module
    undo.callback(sys.modules.pop, module.__name__, None)
    # Tracebacks and Numba find the text under a name that no file on this machine has.
    filename = f"<plug-in {source.digest[:6]}>/{source.name}"
    linecache.cache[filename] = (len(source.text), None, source.text.splitlines(keepends=True), filename)
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(source.text, filename, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(describe_failure(error, source.name) + _advice(error)) from error


def describe_failure(error: BaseException, fallback: str) -> str:
    """The exception in one line, after the last place in a plug-in that it passed."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
        cause = f"{error.msg}."
    own = [f"{file.partition('>/')[2]}, line {line}" for file, line in places if file.startswith("<plug-in ")]
    return f"{own[-1] if own else fallback}: {cause.strip()}"


def _advice(error: BaseException) -> str:
    if isinstance(error, ModuleNotFoundError):
        return "\nA plug-in is one file: what it imports must be installed, here and on every worker."
    if isinstance(error, NameError) and error.name == "__file__":
        return "\nA plug-in runs from its stored text, so it has no folder. Put its data into the file."
    if isinstance(error, InputError) and "There is already" in str(error):
        return "\nChoose another name. From Python, give the file as plugin= without importing it too."
    return ""
