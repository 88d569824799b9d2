"""Methods, stopping rules and test functions typed as text, in the notation of `solvers.notation`.

`statements` splits a definition, and `reduction` turns its trees into graphs of operations (`algebra`).
What runs is written from those graphs. The typed text itself is never executed.
"""

from solvers.formula.stop_rules import read_stop_rule
from solvers.formula.typed_function import TypedFunction
from solvers.formula.typed_method import Formula

__all__ = ["Formula", "TypedFunction", "read_stop_rule"]
