"""CG methods typed as formulas, such as `mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))`.

`definition` splits the text, `reduction` checks it against a whitelist and reduces it to the loop's inner
products (`algebra`), and `program` writes those as a function. The typed text itself is never executed.
"""

import hashlib
from dataclasses import dataclass

from solvers import linesearch
from solvers.errors import InputError
from solvers.formula import program
from solvers.formula.definition import Definition, read_definition
from solvers.formula.reduction import reduce_formula
from solvers.methods import method

__all__ = ["Formula"]


@dataclass(frozen=True)
class Formula:
    definition: Definition
    code: str
    """The normal form: the function that runs. Blanks, brackets and values' names leave no trace in it."""

    @classmethod
    def parse(cls, text: str) -> "Formula":
        definition = read_definition(text)
        return cls(definition, program.write(reduce_formula(definition), definition))

    @property
    def name(self) -> str:
        return self.definition.name.text

    @property
    def digest(self) -> str:
        """Leaves out the default line search, which a job names by itself."""
        return hashlib.sha256(repr((self.name, self.definition.powell, self.code)).encode()).hexdigest()[:16]

    def register(self) -> None:
        definition, settings = self.definition, {}
        if definition.search:
            try:
                settings["search"] = linesearch.resolve_one(definition.search.text).label
            except InputError as error:
                raise definition.search.error(str(error)) from None
        function = program.load(self.code)
        function.__doc__ = f"A formula.\n\n{definition.name.whole}"
        try:
            method(self.name, powell=definition.powell, **settings)(function)
        except InputError as error:
            raise definition.name.error(str(error)) from None
