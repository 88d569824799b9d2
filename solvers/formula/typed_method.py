"""CG methods typed as formulas, such as `mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))`."""

import hashlib
import inspect
import re
from dataclasses import dataclass
from typing import Any

from solvers import linesearch
from solvers.formula import algebra, program
from solvers.formula.algebra import Combination, Node
from solvers.formula.betas import BETAS, CLASSICAL, DIRECTIONS, identifier, refuse_ambiguous
from solvers.formula.reduction import Condition, Reducer, Value
from solvers.formula.statements import Definition, Form, Typed, read_definition, read_number
from solvers.methods import method
from solvers.notation.parser import Tree
from solvers.notation.spans import Span
from solvers.revisions import CORRECTIONS

VECTORS = ("g", "gp", "d", "y", "s")
SCALARS = ("alpha", "f", "fp", "k", "n")

_FORM = Form(
    "formula",
    "'mine = g@y/(d@y)' or 'mine(t=0.1) = HS - t*FR'",
    {"search": "search", "line_search": "search", "powell": "powell"},
    # Never add a name: stored formulas may use it, and a user's own meaning must win.
    {*VECTORS, *SCALARS, *CLASSICAL, "norm", "dot", "abs", "min", "max", "sqrt", "exp", "log"},
)
_OPTIONS = ("restart", "adaptive", "accelerate")
"""These are settings too, unless the formula uses them as values of its own."""


@dataclass(frozen=True)
class Formula(Typed):
    code: str
    """The normal form: the function that runs. Blanks, brackets and values' names leave no trace in it."""
    powell: float
    options: dict[str, float]

    @classmethod
    def parse(cls, text: str) -> "Formula":
        definition = read_definition(text, _FORM)
        defaults = {name: read_number(span) for name, span in definition.parameters.items()}
        powell = _setting("powell", definition.settings["powell"]) if "powell" in definition.settings else 0.0
        reducer = _MethodReducer(definition)
        result = reducer.any(reducer.parse(definition.result))
        if isinstance(result, Condition):
            raise definition.result.error("The result is a condition; it must be beta or the direction.")
        options = {key: _setting(key, reducer.unused.pop(key)) for key in _OPTIONS if key in reducer.unused}
        reducer.refuse_unused()
        code = program.write(result, defaults, definition.result)
        return cls(definition, code, powell, {key: value for key, value in options.items() if value})

    @property
    def digest(self) -> str:
        """Leaves out the default line search, which a job names by itself."""
        called = {entry.name for name, entry in BETAS.items() if f"_{identifier(name)}(" in self.code}
        corrected = [c.part for c in CORRECTIONS if c.kind == "method" and c.name in called]
        content = (self.name, self.powell, self.code, *self.options.items(), *corrected)
        return hashlib.sha256(repr(content).encode()).hexdigest()[:16]

    def register(self) -> None:
        settings: dict[str, Any] = {"powell": self.powell, **self.options}
        if search := self.definition.settings.get("search"):
            with search.marking():
                settings["search"] = linesearch.resolve_one(search.text).label
        function = program.load(self.code)
        function.__doc__ = f"A formula.\n\n{self.text}"
        with self.definition.name.marking():
            method(self.name, **settings)(function)


def _setting(name: str, span: Span) -> float:
    if (value := read_number(span)) < 0:
        raise span.error(f"{name} must be 0 or more.")
    return value


def _given(name: str) -> Node:
    """A field of `Products`."""
    read = Node(f"_p.{name}")
    return Node("float", (read,)) if name in ("k", "n") else read


class _MethodReducer(Reducer):
    """Reduces a formula to the inner products that the loop computes anyway."""

    vectors = VECTORS

    def __init__(self, definition: Definition) -> None:
        self._own = {*definition.parameters, *definition.values}
        known = {name: _given(name) for name in SCALARS}
        for name, (sign, numerator, denominator) in CLASSICAL.items():
            ratio = algebra.divide(_given(numerator), _given(denominator))
            known[name] = algebra.multiply(algebra.number(sign), ratio)
        known |= {name: Node(f"({program.local_name(name)})") for name in definition.parameters}
        self._betas = BETAS.keys() - known.keys() - self._own
        super().__init__(known, definition.values, BETAS)

    def parse(self, span: Span) -> Tree:
        refuse_ambiguous(span, self._own)
        return super().parse(span)

    def _meaning(self, tree: Tree) -> Value | Condition:
        if tree.op in ("name", "call") and tree.name in self._betas:
            return self._beta(tree)
        # Papers differ in whether the new gradient is g_k or g_{k+1}.
        if re.fullmatch(r"(g|d|y|s|f|alpha)_k?", tree.name) and tree.name not in self._own:
            cause = "Leave out subscripts: g and f are the new ones; gp, fp, d, y and s are of the last step."
            raise tree.span.error(cause)
        return super()._meaning(tree)

    def _beta(self, tree: Tree) -> Node:
        entry = BETAS[tree.name]
        declared = list(inspect.signature(entry.function).parameters)[1:]
        given: dict[str, Node] = {}
        for argument in tree.parts:
            if argument.op != "=" and declared:
                inside = argument.span.text
                raise tree.span.ambiguity(f"{tree.name}({declared[0]}={inside})", f"{tree.name}*({inside})")
            if argument.op != "=":
                raise tree.span.error("A * is missing between this and the bracket that follows.")
            if argument.name not in declared or argument.name in given or len(argument.parts) > 1:
                takes = f"one value for each of {', '.join(declared)}" if declared else "no parameters"
                raise argument.span.error(f"{tree.name} takes {takes}.")
            given[argument.name] = self.scalar(argument.parts[0])
        with tree.span.marking():
            entry.check(
                entry.defaults | {key: v.constant for key, v in given.items() if v.constant is not None}
            )
        values = [given.get(key) or algebra.number(entry.defaults[key]) for key in declared]
        return Node(identifier(tree.name), (Node("_p"), *values))

    def _product(self, first: str, second: str) -> Node:
        if second != "s":
            return _given(first + second)
        return algebra.multiply(_given("alpha"), self._product(*sorted((first, "d"), key=VECTORS.index)))

    def _norm(self, tree: Tree, v: Combination, order: str) -> Node:
        if order != "2":
            raise tree.span.error("A method has only the 2-norm, since it works from inner products.")
        return Node("norm", (self._square(v),))

    def _hint(self, name: str) -> str:
        if name in DIRECTIONS:
            return f"The method {name.lower().replace('_', '-')} is a whole direction, and has no one beta."
        return super()._hint(name)

    def _advice(self, name: str) -> str:
        return f"There are {', '.join(VECTORS + SCALARS)}; a parameter is declared as in mine({name}=0.1)."
