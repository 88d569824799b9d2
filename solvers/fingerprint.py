"""A digest of the numerical code. It is part of every job's key, so changed code makes new jobs."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def fingerprint() -> str:
    root = Path(__file__).parent
    files = {
        path.relative_to(root).as_posix(): path for kind in ("*.py", "*.csv") for path in root.rglob(kind)
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        # A checkout with Windows line ends is the same code.
        digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()[:16]
