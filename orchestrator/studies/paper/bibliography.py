"""From "Hager and Zhang (2005)" to a citation, where references.bib has that paper."""

import re
import unicodedata
from pathlib import Path

from orchestrator.rendering.escaping import latex

_NAME = r"[A-Z][\w-]+"
_CITED = re.compile(rf"((?:{_NAME}, )*(?:{_NAME} and )?{_NAME})(?: \(|, )(\d{{4}}(?:, \d{{4}})*)(\)?)")


class Bibliography:
    def __init__(self) -> None:
        text = Path(__file__).with_name("references.bib").read_text(encoding="ascii")
        self._entries = {
            found[1]: found[0] for found in re.finditer(r"@\w+\{(.+?),.*?\n\}\n", text, re.DOTALL)
        }
        self._used: dict[str, str] = {}
        self.missing: dict[str, None] = {}
        """What is cited by authors and year alone."""

    def cite(self, text: str) -> str:
        """`text` as LaTeX."""
        pieces, end = [], 0
        for found in _CITED.finditer(text):
            authors = unicodedata.normalize("NFKD", found[1]).encode("ascii", "ignore").decode().lower()
            keys = [f"{re.sub(', | and ', '-', authors)}-{year}" for year in found[2].split(", ")]
            if not all(key in self._entries for key in keys):
                self.missing[f"{found[1]} ({found[2]})"] = None
                continue
            self._used |= {key: self._entries[key] for key in keys}
            closing = "" if " (" in found[0] else found[3]  # as in "CUTEst (Gould, Orban and Toint, 2015)"
            pieces += [latex(text[end : found.end(1)]), f"~\\cite{{{','.join(keys)}}}{closing}"]
            end = found.end()
        return "".join(pieces) + latex(text[end:])

    def bibtex(self) -> str:
        return "\n".join(self._used.values())
