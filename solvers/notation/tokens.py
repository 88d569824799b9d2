"""The spellings of numbers, names and signs, from the keyboard and from print."""

import math
import re
import unicodedata
from collections.abc import Container, Iterator
from typing import NamedTuple

from solvers.notation.spans import Span

TRANSPOSE = "'"

# Latin, Greek with its variant forms, and the italic and bold letters that a PDF holds.
_LETTER = r"A-Za-z_\u0391-\u03a9\u03b1-\u03c9\u00b5\u03d1\u03d5\u03f1\u03f5\U0001d400-\U0001d7cb"
_DIGITS = r"[0-9](?:_?[0-9])*"
_TOKEN = re.compile(
    rf"""(?P<number>0[xX](?:_?[0-9a-fA-F])+|0[oO](?:_?[0-7])+|0[bB](?:_?[01])+
        |(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?{_DIGITS})?)
    |(?P<name>[{_LETTER}][{_LETTER}0-9\u2080-\u2089]*)
    |(?P<raised>\u207b?[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+)
    |\*\*|\.[*/^']|<=|>=(?!=)|[=!~]=|&&|\S""",
    re.VERBOSE,
)
_RAISED_T = re.compile(r"\s*(?:\{T\}|\(T\)|\N{DOWN TACK}|T(?P<rest>\w*))")
_WORDS = {"if", "else", "and", "or", "not"}
_PLAIN = {*"+-*/%^@.,:()[]{}<>=|'\N{MIDDLE DOT}", "<=", ">=", "==", "!="}
_SIGNS = {
    "**": "^", ".^": "^", ".*": "*", "./": "/", ".'": TRANSPOSE, "~=": "!=", "&&": "and",
    "\N{LESS-THAN OR EQUAL TO}": "<=", "\N{LESS-THAN OR SLANTED EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=", "\N{GREATER-THAN OR SLANTED EQUAL TO}": ">=",
    "\N{NOT EQUAL TO}": "!=", "\N{DOT OPERATOR}": "\N{MIDDLE DOT}", "\N{DIVIDES}": "|",
    "\N{MATHEMATICAL LEFT ANGLE BRACKET}": "<", "\N{MATHEMATICAL RIGHT ANGLE BRACKET}": ">",
    **dict.fromkeys("\N{RIGHT SINGLE QUOTATION MARK}\N{PRIME}\N{MODIFIER LETTER CAPITAL T}", TRANSPOSE),
}  # fmt: skip
_NAMED_SIGNS = {
    "\N{INFINITY}": "inf", "\N{N-ARY SUMMATION}": "sum", "\N{SQUARE ROOT}": "sqrt",
    "\N{SUBSCRIPT ONE}": "_1", "\N{SUBSCRIPT TWO}": "_2",
}  # fmt: skip
_INSTEAD = {
    "&": "Write `and` between conditions.",
    "?": "Write a choice as `a if condition else b`.",
    "\\": "Leave out the backslash, and write a fraction with /.",
    **dict.fromkeys("!~", "Write `not` before a condition."),
}


class Token(NamedTuple):
    kind: str
    """`number`, `name`, `end`, or the plain spelling of a sign."""
    begin: int
    end: int
    name: str = ""
    value: float = 0.0


def spelled(name: str) -> str:
    """A name in Latin letters: the Greek letter mu is `mu`."""
    letters = []
    for letter in unicodedata.normalize("NFKC", name):
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
        word = greek[2].replace("LAMDA", "LAMBDA") if greek else letter
        letters.append(letter if not greek else word.lower() if greek[1] == "SMALL" else word.title())
    return "".join(letters)


def tokens(span: Span, names: Container[str]) -> Iterator[Token]:
    """`names` are those that have a meaning. `^T` is a transpose unless they make it a power."""
    position = 0
    while found := _TOKEN.search(span.text, position):
        text, (begin, position) = found[0], found.span()
        sign = _SIGNS.get(text, text)
        if sign in ("^", ".") and (end := _end_of_transpose(span.text, position, names)):
            position = end
            yield Token(TRANSPOSE, begin, end)
        elif sign in _PLAIN or sign in _WORDS:
            yield Token(sign, begin, position)
        elif found["number"]:
            yield Token("number", begin, position, value=_number(span.part(begin, position)))
        elif found["name"] or text in _NAMED_SIGNS:
            yield Token("name", begin, position, _NAMED_SIGNS.get(text) or spelled(text))
        elif found["raised"]:
            digits = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
            yield Token("^", begin, begin)
            yield from [Token("-", begin, begin)] * digits.startswith("-")
            yield Token("number", begin, position, value=float(digits.lstrip("-")[:300]))
        elif text in "\N{DOUBLE VERTICAL LINE}\N{PARALLEL TO}":
            yield from [Token("|", begin, position)] * 2
        else:
            hint = _INSTEAD.get(text, "Spell names in Latin or Greek letters." * text.isalpha())
            raise span.error(f"A {span.kind} cannot hold {text!r}. {hint}", begin)
    yield Token("end", len(span.text), len(span.text))


def _end_of_transpose(text: str, position: int, names: Container[str]) -> int | None:
    found = _RAISED_T.match(text, position)
    if not found:
        return None
    if rest := found["rest"]:  # as in g^Ty
        return found.start("rest") if spelled(rest) in names and spelled(f"T{rest}") not in names else None
    return None if "T" in found[0] and "T" in names else found.end()


def _number(span: Span) -> float:
    try:
        value = float(int(span.text, 0) if span.text[1:2].lower() in ("x", "o", "b") else span.text)
    except OverflowError:
        value = math.inf
    if value == math.inf:
        raise span.error("This number is too large: the limit is 1.8e308.")
    return value
