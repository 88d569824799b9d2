"""The folder of what has been compiled. A file that cannot be read or written only costs a compile.

It is `kernels` in the user's cache folder for cg-orch, or in NUMBA_CACHE_DIR. Any file in it may be deleted.
"""

import contextlib
import hashlib
import uuid
from pathlib import Path

import platformdirs
from numba.core import config

_CHECKSUM_BYTES = 32


def holds(key: str) -> bool:
    with contextlib.suppress(OSError):
        return _path(key).is_file()
    return False


def read(key: str) -> bytes | None:
    """None if the file is missing or damaged."""
    with contextlib.suppress(OSError):
        data = _path(key).read_bytes()
        checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() == checksum:
            return payload
    return None


def write(key: str, payload: bytes) -> None:
    """The file appears whole or not at all, however many processes write it at once."""
    with contextlib.suppress(OSError):
        path = _path(key)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _path(key: str) -> Path:
    if config.CACHE_DIR:
        return Path(config.CACHE_DIR, "kernels", f"{key}.bin")
    with contextlib.suppress(RuntimeError):
        folder = platformdirs.user_cache_path("cg-orch", appauthor=False)
        if folder.is_absolute():
            return folder / "kernels" / f"{key}.bin"
    raise FileNotFoundError("The user has no home folder.")
