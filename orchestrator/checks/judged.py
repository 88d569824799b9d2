"""What a check returns."""

from typing import Literal

Verdict = Literal["ok", "note", "FAIL"]
Judged = tuple[Verdict, str]
