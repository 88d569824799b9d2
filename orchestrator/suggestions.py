"""Commands for the user to type: quoted for this system's shells, and without passwords."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from db.location import Location

_PLAIN_ON_WINDOWS = re.compile(r"[\w./\\:=+-]+")
_EXPANDED_BY_POWERSHELL = re.compile(r"`|\$[\w{(?^$:]")


def command(*words: str, db: "str | Location | None" = None) -> str:
    """`orch WORDS`, on the database `db`: what the user gave as --db, or where that led."""
    flags = [] if not db else ["--db", db] if isinstance(db, str) else db.as_flags()
    return quoted(["orch", *words, *flags])


def quoted(words: Iterable[str]) -> str:
    from db.location import hide_passwords  # only now: `orch --help` imports this module

    quote = _quote_for_windows if sys.platform == "win32" else shlex.quote
    return " ".join(quote(hide_passwords(word)) for word in words)


def _quote_for_windows(word: str) -> str:
    """In double quotes, the only kind that both cmd.exe and PowerShell take off."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # No spelling of these suits both shells. Only cmd.exe sets PROMPT.
    if _EXPANDED_BY_POWERSHELL.search(word) and "PROMPT" not in os.environ:
        return "'" + word.replace("'", "''") + "'"
    # Backslashes before a quote would escape it. A quote is doubled: after \" cmd.exe would act on & and |.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
