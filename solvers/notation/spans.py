"""Pieces of typed text that know their place, and the error that marks it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from solvers.errors import InputError

MAX_LENGTH = 4000
BRACKETS = {"(": ")", "[": "]", "{": "}"}

_SHOWN = 36  # characters on each side of the place of an error
# What text copied from a PDF holds in place of plain signs.
_TYPESET = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}\N{ASTERISK OPERATOR}", "--**")


class MarkedError(InputError):
    """Knows its cause and place, so that it can be marked again in a text that holds this one."""

    cause: str
    offset: int


@dataclass(frozen=True)
class Span:
    kind: str
    """What the whole is, such as `formula`."""
    whole: str
    begin: int
    text: str

    @classmethod
    def of(cls, text: str, kind: str) -> "Span":
        """With plain signs and blanks, and no comments, but every character still in its place."""
        if len(text) > MAX_LENGTH:
            raise InputError(f"This {kind} has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
        text = text.strip()
        plain = re.sub(r"[^\S\n]", " ", text.translate(_TYPESET))
        whole = cls(kind, text, 0, re.sub("#.*", lambda comment: " " * len(comment[0]), plain))
        for position, character in enumerate(plain):
            if not character.isprintable() and character != "\n":
                raise whole.error(f"Remove the invisible character U+{ord(character):04X}.", position)
        return whole

    def part(self, begin: int, end: int | None = None) -> "Span":
        """Without the blanks round it."""
        piece = self.text[begin:end]
        return replace(self, begin=self.begin + begin + len(piece) - len(piece.lstrip()), text=piece.strip())

    def split(self, separators: str) -> Iterator["Span"]:
        """The parts between those separators that are outside brackets."""
        opened: list[int] = []
        cuts = [-1]
        for position, character in enumerate(self.text):
            if character in BRACKETS:
                opened.append(position)
            elif character in BRACKETS.values():
                if not opened:
                    raise self.error("This bracket closes nothing.", position)
                opened.pop()
            elif character in separators and not opened:
                cuts.append(position)
        if opened:
            raise self.error("This bracket is never closed.", opened[-1])
        parts = (self.part(cut + 1, end) for cut, end in zip(cuts, [*cuts[1:], None], strict=True))
        return (part for part in parts if part.text)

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
        cause = " ".join(cause.split())  # it may quote text that runs over a line end
        error = MarkedError(f"In the {self.kind}, {place}: {cause}\n  {shown}\n  {' ' * len(before)}^")
        error.cause, error.offset = cause, at
        return error

    @contextmanager
    def marking(self) -> Iterator[None]:
        """An error from reading this piece by itself is marked in the whole."""
        try:
            yield
        except MarkedError as error:
            raise self.error(error.cause, error.offset) from None
        except InputError as error:
            raise self.error(str(error)) from None

    def ambiguity(self, first: str, second: str, offset: int = 0) -> InputError:
        return self.error(f"This can be read as {first} or as {second}. Write the one that you mean.", offset)
