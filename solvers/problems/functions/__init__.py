"""The built-in functions, by the shape of their sum. A function's docstring is its formula.

In the formulas `sum[...]` runs over i = 1..n unless its range is given, and `^` is a power.
"""

from solvers.problems.functions import (
    arrowheads,
    banded,
    blocks,
    chains,
    coupled,
    diagonal,
    dixmaan,
    nested,
    small,
)

__all__ = ["arrowheads", "banded", "blocks", "chains", "coupled", "diagonal", "dixmaan", "nested", "small"]
