"""Keeping users' text as text in LaTeX, Markdown, spreadsheets and pictures."""

import re
import unicodedata

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma "
    "tau upsilon varphi chi psi omega"
)
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # Brackets and stars would be read as arguments of the `\\` that ends the row before.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    '"': r"\texttt{\char34}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "\N{EN DASH}": r"\textendash{}",
    "\N{EM DASH}": r"\textemdash{}",
    "\N{HORIZONTAL ELLIPSIS}": r"\dots{}",
    "\N{MICRO SIGN}": r"$\mu$",
    "\N{SUBSCRIPT TWO}": "$_2$",
    **{chr(0x3B1 + i): "$o$" if name == "o" else f"$\\{name}$" for i, name in enumerate(_GREEK.split())},
    **{
        unicodedata.lookup(f"GREEK CAPITAL LETTER {name.upper().replace('MBD', 'MD')}"): f"$\\{name}$"
        for name in _CAPITALS
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def printable(text: str) -> str:
    """Control characters spelt out: XML forbids them, and a line break would split a row."""
    return _UNPRINTABLE.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def latex(text: str) -> str:
    """ASCII that pdflatex sets as `text` with no package; a character that it lacks shows as U+4E2D."""
    escaped = "".join(map(_latex_character, unicodedata.normalize("NFC", printable(text))))
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)  # -- and ,, are ligatures


def latex_key(text: str) -> str:
    """For `\\label`."""
    return re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", printable(text))


def spreadsheet(text: str) -> str:
    """A leading apostrophe on text that a spreadsheet would run as a formula."""
    return "'" + text if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r") else text


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
