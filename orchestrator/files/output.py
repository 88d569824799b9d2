"""Output files: checked before the work, and replaced only by a whole file."""

import os
import re
import tempfile
from collections.abc import Collection, Iterable
from pathlib import Path

from solvers.errors import InputError

PICTURES = ("png", "pdf", "svg", "eps")
CHART_FORMATS = (*PICTURES, "tex", "csv")


def check_output(path: Path, extensions: Collection[str]) -> str:
    """The path's extension, in lower case, if it is a known one and the file can be written."""
    extension = path.suffix.lower().removeprefix(".")
    if extension not in extensions:
        choices = ", ".join(f".{known}" for known in extensions)
        raise InputError(f"Cannot tell the format of '{path}': its name must end in one of {choices}.")
    try:
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"Cannot write {path}: the file is read-only.")
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return extension


def write_file(path: Path, content: bytes | str | Iterable[str]) -> None:
    """Text is written as UTF-8. If anything goes wrong, an earlier file of that name stays."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".orch-{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            for piece in [content] if isinstance(content, bytes | str) else content:
                file.write(piece if isinstance(piece, bytes) else piece.encode())
        partial.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        if partial.exists():
            partial.unlink()


def file_name(*parts: str, extension: str) -> Path:
    """A name in the current folder, whatever the parts hold."""
    words = [re.sub(r"[^\w.+]+", "-", part.replace("*", "")).strip("-.")[:40] for part in parts]
    return Path("-".join(filter(None, words)) + f".{extension}")
