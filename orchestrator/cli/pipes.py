"""Standard output and error when they lead to a pipe or a file."""

import errno
import io
import os
import sys
from typing import Any


class _Outlet(io.FileIO):
    """What is written after the reader has left is dropped.

    So `orch table | head` is no failure, and a command still does its work and ends with its own exit code.
    """

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            # Windows calls a closed pipe an invalid argument.
            if error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL):
                return len(data)
            raise


def prepare() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None or stream is not getattr(sys, f"__{name}__"):
            continue
        stream.reconfigure(errors="backslashreplace")  # for names that the locale cannot spell
        if not stream.isatty():
            # Windows would write its old code page, in which most names cannot be spelt.
            unicode = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
            encoding = "utf-8" if unicode else stream.encoding
            prompt = stream.line_buffering or stream.write_through
            setattr(sys, name, io.TextIOWrapper(outlet, encoding, stream.errors, line_buffering=prompt))
