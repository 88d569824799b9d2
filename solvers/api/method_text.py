"""Reading `method=`: a label, a formula, or one of SciPy's names."""

import re
import threading
from functools import lru_cache

from solvers.errors import InputError
from solvers.formula import Formula
from solvers.methods import METHODS, Method, resolve_one
from solvers.naming import registry

_SCIPY_NAMES = {"cg": "scipy-cg", "l-bfgs-b": "scipy-lbfgsb"}

# A word, whose arguments if any are numbers or have names: `dp(mu=0.1)`, but not `max(0, HS)`.
_LABEL = re.compile(r"[\w+.\-]*(\(\s*\w+\s*=.*|\([^A-Za-z]*)?", re.DOTALL)
_DEFINITION = re.compile(r"\s*[\w+.\-]+\s*(\([^()]*\))?\s*=(?!=)")
_REGISTERING = threading.Lock()


def scipy_name(text: str) -> str | None:
    """The baseline that SciPy calls this, unless the user has a method of that name."""
    baseline = _SCIPY_NAMES.get(text.strip().lower())
    return baseline if baseline and text not in METHODS else None


def read_method(text: str) -> Method:
    if not isinstance(text, str):
        raise InputError("method must be text: a label such as 'dp(mu=0.1)', or a formula.")
    if _DEFINITION.match(text):
        return _defined(text)
    if (name := text.partition("(")[0]) in METHODS and text.partition(")")[2].strip() == "":
        return _labelled(text, id(METHODS.get(name)))
    try:
        return _defined(f"formula = {text}")
    except InputError:
        if not _LABEL.fullmatch(text.strip()):
            raise
    return resolve_one(text)


@lru_cache(maxsize=64)
def _labelled(text: str, entry_id: int) -> Method:
    """Reading a label takes as long as a short solve. The name may later be given to another entry."""
    return resolve_one(text)


@lru_cache(maxsize=64)
def _defined(text: str) -> Method:
    """Registered only for a moment, so that the next call can give the name another formula."""
    formula = Formula.parse(text)
    with _REGISTERING, registry.registering(__name__):
        try:
            formula.register()
            return resolve_one(formula.name)
        finally:
            registry.forget(__name__)
