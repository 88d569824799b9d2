"""The one spelling of an expression in a label, with only the brackets that it needs.

Labels are part of stored jobs' keys, so what is printed here must never change.
"""

from typing import NamedTuple

from solvers.notation.numbers import format_number
from solvers.notation.parser import ATOM, CHOICE, LEVELS, NOT, OR, PRODUCT, SIGN


class Printed(NamedTuple):
    text: str
    level: int = ATOM
    """How tightly it holds together."""

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def number(value: float) -> Printed:
    return Printed(format_number(value), SIGN if value < 0 else ATOM)


def prefix(sign: str, operand: Printed) -> Printed:
    return Printed(f"not {operand.at(NOT)}", NOT) if sign == "not" else Printed(sign + operand.at(SIGN), SIGN)


def infix(sign: str, left: Printed, right: Printed, *, spaced: bool = True) -> Printed:
    level = LEVELS[sign]
    if sign == "^":
        return Printed(f"{left.at(ATOM)}^{right.at(SIGN)}", level)
    blank = " " * (spaced and level < PRODUCT)
    return Printed(blank.join([left.at(level), sign, right.at(level + 1)]), level)


def call(name: str, *arguments: Printed) -> Printed:
    return Printed(f"{name}({', '.join(argument.text for argument in arguments)})")


def choice(test: Printed, then: Printed, otherwise: Printed) -> Printed:
    return Printed(f"{then.at(OR)} if {test.at(OR)} else {otherwise.text}", CHOICE)
