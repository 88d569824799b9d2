"""Splitting `name(parameter=default) = result; value = ...; setting = ...` into its parts."""

import keyword
import re
from collections.abc import Container, Mapping
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.notation.numbers import parse_number
from solvers.notation.spans import Span
from solvers.notation.tokens import spelled

_HEAD = re.compile(r"\s*([^\s=()]+)\s*(?:\(([^()]*)\))?\s*=(?!=)")
_ASSIGNMENT = re.compile(r"(\w+)\s*=(?!=)")


@dataclass(frozen=True)
class Form:
    """What may be defined in one kind of text."""

    kind: str
    examples: str
    settings: Mapping[str, str]
    """Each spelling, with the setting's own name."""
    reserved: Container[str]


@dataclass(frozen=True)
class Definition:
    name: Span
    parameters: dict[str, Span]
    result: Span
    values: dict[str, Span]
    settings: dict[str, Span]


@dataclass(frozen=True)
class Typed:
    """A method or a function that was read from a definition."""

    definition: Definition

    @property
    def name(self) -> str:
        return self.definition.name.text

    @property
    def text(self) -> str:
        return self.definition.name.whole


def read_definition(text: str, form: Form) -> Definition:
    whole = Span.of(text, form.kind)
    head = _HEAD.match(whole.text)
    if not head:
        raise whole.error(f"Begin with a name, as in {form.examples}.")
    name = whole.part(*head.span(1))
    if not re.fullmatch(r"[A-Za-z][\w+.\-]{0,79}", name.text, re.ASCII):
        raise name.error(f"A {form.kind}'s name is a letter, then up to 79 letters, digits or _ + . -")
    named: dict[str, Span] = {}
    for part in whole.part(*head.span(2)).split(",") if head[2] else ():
        # `mine(x) = ...` is how a function is written on paper.
        if not _assign(part, named, form) and (form.kind, part.text) != ("function", "x"):
            raise part.error("A parameter needs a name and a default, as in t=0.1.")
    parameters = {key: span for key, span in named.items() if key not in form.settings}
    if len({key.lower() for key in (*parameters, "powell")}) <= len(parameters):
        raise whole.part(*head.span(2)).error("Parameters' names must differ by more than letter case.")
    results = [part for part in whole.part(head.end()).split(";\n") if not _assign(part, named, form)]
    if not results:
        raise whole.error(
            "There is no result: one part must have no name before it.", len(whole.text.rstrip())
        )
    if len(results) > 1:
        raise results[1].error("This is a second result. To go on in a new line, put the whole in brackets.")
    settings = {key: span for key, span in named.items() if key in form.settings}
    values = {key: span for key, span in named.items() if key not in parameters and key not in settings}
    return Definition(name, parameters, results[0], values, settings)


def _assign(part: Span, named: dict[str, Span], form: Form) -> bool:
    """Enter `name = ...` in `named`. False if the part has another form."""
    match = _ASSIGNMENT.match(part.text)
    if not match:
        return False
    key = form.settings.get(match[1]) or spelled(match[1])
    if not re.fullmatch(r"[A-Za-z]\w*", key, re.ASCII):
        raise part.error("A name is a Latin or Greek letter, then letters, digits or _.")
    if (keyword.iskeyword(key) and key != "lambda") or key in form.reserved:
        raise part.error(f"'{key}' has a meaning already; choose another name.")
    if key in named:
        raise part.error(f"'{key}' is defined twice.")
    named[key] = part.part(match.end())
    return True


def read_number(span: Span) -> float:
    try:
        return parse_number(span.text, "")
    except InputError:
        swept = span.kind == "formula" and (span.text.startswith("[") or ":" in span.text)
        hint = "To sweep it, list the values in --methods." * swept
        raise span.error(f"A default is one finite number. {hint}") from None
