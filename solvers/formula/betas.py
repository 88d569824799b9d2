"""The built-in methods that a formula can name in capitals. It calls them, so the bits agree."""

import inspect
import re
from collections.abc import Container

from solvers.methods import METHODS
from solvers.notation.spans import Span

CLASSICAL = {
    "FR": (1, "gg", "gpgp"),
    "PRP": (1, "gy", "gpgp"),
    "HS": (1, "gy", "dy"),
    "DY": (1, "gg", "dy"),
    "CD": (-1, "gg", "gpd"),
    "LS": (-1, "gy", "gpd"),
}
"""The sign, numerator and denominator of those that are written out instead: `HS` is `g@y/(d@y)`."""

_CG = {e.name.upper().replace("-", "_"): e for e in METHODS if e.is_cg and METHODS.is_built_in(e.name)}
BETAS = {name: e for name, e in _CG.items() if inspect.signature(e.function).return_annotation is float}
DIRECTIONS = _CG.keys() - BETAS.keys()


def identifier(name: str) -> str:
    return "beta_" + name.lower().replace("+", "_plus")


def refuse_ambiguous(span: Span, own: Container[str]) -> None:
    """A method's name may hold a - or end in a +, which are also signs."""
    for found in re.finditer(r"\b(?=([A-Z]\w*)-([A-Z]\w*))", span.text):
        first, second = found.groups()
        if f"{first}_{second}" in BETAS and first not in own and second not in own:
            raise span.ambiguity(f"the method {first}_{second}", f"{first} - {second}", found.start())
    for found in re.finditer(r"\b([A-Z]\w*)\+\s+([+-])", span.text):
        name, sign = found.groups()
        # Stored formulas hold the classical names, and there the + has always been a sign.
        if f"{name}+" in BETAS and name not in own and name not in CLASSICAL:
            raise span.ambiguity(f"({name}+) {sign} ...", f"{name} {sign} ...", found.start())
