"""The tables in LaTeX source.

Converters to plain text drop the commands that they do not know, which turns 12\\tnote{3} into 123. Here such
a command stays in its cell, so that the cell is no number.
"""

import re
import unicodedata
from collections.abc import Iterator

from orchestrator.files.cells import Cell, Row, check_size, shown
from solvers.errors import InputError

_INSIDE = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*"
_GROUP = rf"\s*\{{{_INSIDE}\}}"
_OPTION = r"(?:\s*\[[^\]\n]*\])?"
_KINDS = r"tabular[xy*]?|longtable|array"
_BEGIN = re.compile(rf"\\begin\{{({_KINDS})\}}")
_TABLE = re.compile(
    rf"\\begin\{{(?:tabular[xy*]\}}{_GROUP}|(?:tabular|longtable|array)\}}){_OPTION}{_GROUP}"
    rf"(.*?)\\end\{{(?:{_KINDS})\}}",
    re.DOTALL,
)
_COMMENT = re.compile(r"(\\.)|%.*")
# A cell of several lines, as table generators and the package makecell write it.
_STACKED = re.compile(
    r"\\begin\{tabular\}(?:\[.\])?\{@\{\}.@\{\}\}([^&]*?)\\end\{tabular\}"
    rf"|\\(?:makecell|shortstack|thead){_OPTION}\{{({_INSIDE})\}}"
)
_ROW_END = re.compile(r"(?:\\\\\*?|\\tabularnewline)(?:\[-?[\d.]+ ?[a-z]{2}\])?")
_DECORATION = re.compile(
    r"\\(?:hline|(?:top|mid|bottom|bot)rule|addlinespace|end(?:first)?head|end(?:last)?foot|centering"
    rf"|bf|it|rm|em|bfseries|itshape|boldmath|tiny|scriptsize|footnotesize|small)(?![A-Za-z]){_OPTION}"
    rf"|\\(?:cline|cmidrule{_OPTION}(?:\(\w*\))?|noalign|caption\*?|label|cite|[hv]?phantom|[hv]space\*?"
    rf"|(?:cell|row|text)?color){_OPTION}{_GROUP}"
)
_SPAN = re.compile(rf"\s*\\multicolumn\s*\{{(\d{{1,3}})\}}{_GROUP}")
_MULTIROW = re.compile(rf"\\multirow{_OPTION}\s*\{{(-?)[\d.]+\}}(?:\s*\*|{_GROUP}){_OPTION}")
_FONT = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|tt|sc)|text|emph|underline|bm|boldsymbol|mbox|num|left|right)(?![A-Za-z])"
)
_POWER_OF_TEN = re.compile(r"(?:(\d) ?\\(?:times|cdot) ?|^)10\^(?:\{ ?([+-]?\d+) ?\}|(\d))$")
_ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303"}
_SIGNS = {
    **dict.fromkeys(("|", "Vert", "lVert", "rVert"), "||"),
    **dict.fromkeys((",", ";", " ", "quad"), " "),
    **{"!": "", "infty": "∞", "nabla": "∇", "ast": "*", "dots": "...", "ldots": "...", "cdots": "..."},
    **{"textendash": "-", "textemdash": "-", "textbar": "|", "textless": "<", "textgreater": ">"},
}


def is_latex(text: str) -> bool:
    """A whole environment, or only its rows."""
    lines = [line.strip() for line in text[:10_000].split("\n") if line.strip()]
    ended = sum("&" in line and bool(re.search(r"\\\\\s*(?:\\\w+)?$", line)) for line in lines)
    return ("&" in text and bool(_BEGIN.search(text))) or 3 * ended > len(lines)


def read_latex(text: str, name: str, notes: list[str]) -> list[list[Row]]:
    """Each table's rows that hold anything. One that begins as the one before it continues that one."""
    check_size(text.count("&"), name)
    text = _COMMENT.sub(lambda found: found[1] or "", text)
    text = _STACKED.sub(lambda found: _ROW_END.sub(" ", found[1] or found[2] or ""), text)
    begun = len(_BEGIN.findall(text))
    bodies = [found.span(1) for found in _TABLE.finditer(text)] if begun else [(0, len(text))]
    if len(bodies) < begun:
        raise InputError(f"{name} has a table that does not end, or one table inside another.")
    tables: list[list[Row]] = []
    for begin, end in bodies:
        rows = list(_rows(text[begin:end], 1 + text.count("\n", 0, begin), name, notes))
        if tables and rows and rows[0].cells == tables[-1][0].cells:
            tables[-1] += rows
        elif rows:
            tables.append(rows)
    return tables


def _rows(body: str, line: int, name: str, notes: list[str]) -> Iterator[Row]:
    body = _DECORATION.sub(lambda found: "\n" * found[0].count("\n"), body)
    for source in _ROW_END.split(body):
        first = line + source[: len(source) - len(source.lstrip())].count("\n")
        line += source.count("\n")
        if "-" in _MULTIROW.findall(source):
            raise InputError(f"{name}, line {first}: a \\multirow reaches upwards. Put it in its first row.")
        cells: list[Cell] = []
        parts = re.split(r"(?<!\\)&", _MULTIROW.sub("", source))
        for part in parts:
            span = _SPAN.match(part)
            cells.append(_plain(part[span.end() :] if span else part))
            cells += [""] * (int(span[1]) - 1 if span else 0)
        if any(cells) and len(parts) == 1 < len(cells):
            notes.append(f"{name}, line {first}: left out, as a heading or a remark: {shown(cells[0])}.")
        elif any(cells):
            yield Row(first, cells)


def _plain(source: str) -> str:
    text = " ".join(re.sub(r"(?<!\\)[$~]|\\[()]", lambda found: " " * (found[0] == "~"), source).split())
    text = re.sub(r"\\([\"'`^~])\{?([A-Za-z])\}?", lambda found: found[2] + _ACCENTS[found[1]], text)
    text = re.sub(r"(?<=\d)(?=\\(?:text|math))", " ", text)  # 12\textit{3} is not 123
    text = _FONT.sub("", text)
    text = re.sub(r"(?<![\\^])\{([^{}]*(?:\^\{[^{}]*\})?)\}$", r"\1", text)
    text = "/".join(_POWER_OF_TEN.sub(_as_exponent, part.strip()) for part in text.split("/"))
    text = re.sub(r"\\([A-Za-z]+|.)|[{}]", _as_sign, text)
    return unicodedata.normalize("NFC", text.replace("^*", "*")).strip()


def _as_exponent(power: re.Match[str]) -> str:
    return f"{power[1] or 1}e{power[2] or power[3]}"


def _as_sign(command: re.Match[str]) -> str:
    word = command[1] or ""
    if word in _SIGNS or not word.isalpha():
        return _SIGNS.get(word, word)
    try:
        case = "CAPITAL" if word[0].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {word.lower().replace('lambda', 'lamda')}")
    except KeyError:
        return command[0]
