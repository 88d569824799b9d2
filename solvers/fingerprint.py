"""A digest of the numerical code, which tells a release from a checkout that somebody has edited."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent
LOCK = _ROOT / "fingerprint.lock"
"""The digest of the code that last passed the pinned runs. `make lock` writes it."""

_STRING = "|".join(
    rf"{q * 3}(?:[^\\{q}]++|\\.|{q}(?!{q}{q}))*+{q * 3}|{q}(?:[^\\\n{q}]++|\\.)*+{q}" for q in "\"'"
)
# Python's own parser would do, but takes far longer, and its trees differ between versions.
_STRING_OR_LINE_ENDS = re.compile(rf"({_STRING})|(?<![ \t])(?:[ \t]*+(?:#[^\n]*+)?\n)+", re.DOTALL)


def without_comments(source: str) -> str:
    """Nor blank lines. Strings stay as they are."""
    return _STRING_OR_LINE_ENDS.sub(lambda found: found[1] or "\n", f"\n{source}\n")


@cache
def fingerprint() -> str:
    files = {
        path.relative_to(_ROOT).as_posix(): path for kind in ("*.py", "*.csv") for path in _ROOT.rglob(kind)
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        text = files[name].read_text(encoding="latin-1")  # read as text, so that Windows line ends are alike
        digest.update(f"{name}\0{without_comments(text) if name.endswith('.py') else text}\0".encode())
    return digest.hexdigest()[:16]


@cache
def is_locked() -> bool:
    return LOCK.is_file() and LOCK.read_text().strip() == fingerprint()
