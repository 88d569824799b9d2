"""Splitting `name(parameter=default) = result; value = ...; search = ...` into its parts."""

import keyword
import re
from collections.abc import Iterator
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.formula.algebra import BETAS, FUNCTIONS, SCALARS, VECTORS
from solvers.naming.labels import parse_number

MAX_LENGTH = 4000

_SHOWN = 36  # characters on each side of the place of an error
_HEAD = re.compile(r"\s*([^\s=()]+)\s*(?:\(([^()]*)\))?\s*=(?!=)")
_ASSIGNMENT = re.compile(r"(\w+)\s*=(?!=)")
_SETTINGS = {"search": "search", "line_search": "search", "powell": "powell"}
_RESERVED = {*VECTORS, *SCALARS, *BETAS, *FUNCTIONS, *_SETTINGS}
# What a formula copied from a PDF holds in place of plain signs.
_TYPESET = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}\N{ASTERISK OPERATOR}", "--**")


@dataclass(frozen=True)
class Span:
    """A piece of the definition, which knows its place."""

    whole: str
    begin: int
    text: str

    def part(self, begin: int, end: int | None = None) -> "Span":
        """Without the blanks round it."""
        piece = self.text[begin:end]
        return Span(self.whole, self.begin + begin + len(piece) - len(piece.lstrip()), piece.strip())

    def error(self, cause: str, offset: int = 0) -> InputError:
        """The cause, then the line with a mark under the place."""
        at = self.begin + offset
        before = self.whole[:at].rpartition("\n")[2]
        after = self.whole[at:].partition("\n")[0]
        line = self.whole.count("\n", 0, at) + 1
        place = f"line {line}, " * ("\n" in self.whole) + f"column {len(before) + 1}"
        before = before if len(before) <= _SHOWN else "..." + before[-_SHOWN:]
        after = after if len(after) <= _SHOWN else after[:_SHOWN] + "..."
        shown = "".join(character if character.isprintable() else " " for character in before + after)
        return InputError(f"In the formula, {place}: {cause}\n  {shown}\n  {' ' * len(before)}^")


@dataclass(frozen=True)
class Definition:
    name: Span
    parameters: dict[str, float]
    result: Span
    values: dict[str, Span]
    search: Span | None
    powell: float


def read_definition(text: str) -> Definition:
    whole = _cleaned(text)
    head = _HEAD.match(whole.text)
    if not head:
        raise whole.error("Begin with a name, as in 'mine = g@y/(d@y)' or 'mine(t=0.1) = HS - t*FR'.")
    name = whole.part(*head.span(1))
    if not re.fullmatch(r"[A-Za-z][\w+.\-]{0,79}", name.text, re.ASCII):
        raise name.error("A method's name is a letter, then up to 79 letters, digits or _ + . -")
    named: dict[str, Span] = {}
    for part in _split(whole.part(*head.span(2)), ",") if head[2] else ():
        if not _assign(part, named):
            raise part.error("A parameter needs a name and a default, as in t=0.1.")
    parameters = {key: _number(span) for key, span in named.items() if key not in _SETTINGS}
    if len({key.lower() for key in (*parameters, "powell")}) <= len(parameters):
        raise whole.part(*head.span(2)).error("Parameters' names must differ by more than letter case.")
    results = [part for part in _split(whole.part(head.end()), ";\n") if not _assign(part, named)]
    if not results:
        cause = "There is no result: one part, beta or the direction, must have no name before it."
        raise whole.error(cause, len(whole.text.rstrip()))
    if len(results) > 1:
        raise results[1].error("This is a second result. To go on in a new line, put the whole in brackets.")
    values = {key: span for key, span in named.items() if key not in parameters and key not in _SETTINGS}
    powell = _number(named["powell"]) if "powell" in named else 0.0
    if powell < 0:
        raise named["powell"].error("powell must be 0 or more.")
    return Definition(name, parameters, results[0], values, named.get("search"), powell)


def _cleaned(text: str) -> Span:
    """Plain signs and blanks, and no comments, with every character still in its place."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"This formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    text = text.strip()
    plain = re.sub(r"[^\S\n]", " ", text.translate(_TYPESET))
    whole = Span(text, 0, re.sub("#.*", lambda comment: " " * len(comment[0]), plain))
    for position, character in enumerate(plain):
        if not character.isprintable() and character != "\n":
            raise whole.error(f"Remove the invisible character U+{ord(character):04X}.", position)
    return whole


def _split(span: Span, separators: str) -> Iterator[Span]:
    """The parts between those separators that are outside brackets."""
    opened: list[int] = []
    cuts = [-1]
    for position, character in enumerate(span.text):
        if character in "([":
            opened.append(position)
        elif character in ")]":
            if not opened:
                raise span.error("This bracket closes nothing.", position)
            opened.pop()
        elif character in separators and not opened:
            cuts.append(position)
    if opened:
        raise span.error("This bracket is never closed.", opened[-1])
    parts = (span.part(cut + 1, end) for cut, end in zip(cuts, [*cuts[1:], None], strict=True))
    return (part for part in parts if part.text)


def _assign(part: Span, named: dict[str, Span]) -> bool:
    """Enter `name = ...` in `named`. False if the part has another form."""
    match = _ASSIGNMENT.match(part.text)
    if not match:
        return False
    key = _SETTINGS.get(match[1], match[1])
    if not re.fullmatch(r"[A-Za-z]\w*", key, re.ASCII):
        raise part.error("A name is a Latin letter, then letters, digits or _.")
    if keyword.iskeyword(key) or (key in _RESERVED and key not in _SETTINGS):
        raise part.error(f"'{key}' has a meaning already; choose another name.")
    if key in named:
        raise part.error(f"'{key}' is defined twice.")
    named[key] = part.part(match.end())
    return True


def _number(span: Span) -> float:
    try:
        return parse_number(span.text, "")
    except InputError:
        hint = " To sweep it, list the values in --methods." if span.text.startswith("[") else ""
        raise span.error(f"A default is one finite number.{hint}") from None
