"""Loading users' plug-in files from their stored text, in the submitter and on workers alike."""

import hashlib
import linecache
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from types import ModuleType

from db.records import Source
from solvers import registry
from solvers.errors import InputError


def plugin_source(name: str, text: str) -> Source:
    text = text.replace("\r\n", "\n")
    return Source(hashlib.sha256(text.encode()).hexdigest()[:16], "plugin", name, text)


@contextmanager
def loaded(sources: Iterable[Source]) -> Iterator[None]:
    """Register all that the sources define, for the length of the block. This runs their code."""
    # The built-ins first, or a plug-in that imports them would be taken for their origin.
    import solvers.methods
    import solvers.problems  # noqa: F401

    with ExitStack() as undo:
        for source in sources:
            undo.callback(registry.forget, source.digest)
            with registry.registering(source.digest):
                _run_plugin(source, undo)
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
    except SyntaxError as error:
        raise InputError(f"{source.name}, line {error.lineno}: {error.msg}.") from error
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == filename
        ]
        place = f"{source.name}, line {lines[-1]}" if lines else source.name
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{place}: {cause}") from error
