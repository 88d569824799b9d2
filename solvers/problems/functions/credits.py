"""What the built-in functions have in common: credit, spellings, and the text of a minimum."""

from collections.abc import Callable
from typing import Any

from solvers.naming.labels import format_number
from solvers.problems.definition import problem
from solvers.problems.starts import parse_start
from solvers.problems.templates import Templated

ANDREI_NUMBERS: dict[str, int] = {}
UNBOUNDED = "none: unbounded below"
MGH = "Moré, Garbow and Hillstrom (1981)"
CUTEST = "CUTEst (Gould, Orban and Toint, 2015)"
CLASSIC = "a classic of the global optimisation literature, in its usual form"
HTT = "Abubakar et al. (2021)"
AWHCG = "Jong, Kim and Ri (2026)"


def builtin(
    name: str, title: str, *, zero_at: str = "", aliases: tuple[str, ...] = (), **details: Any
) -> Callable[[Templated], Templated]:
    """`problem`, with the title and its short forms as aliases. `zero_at` is where a minimum of 0 lies."""
    spellings = [title, title.replace("&", "and")]
    spellings += [text.replace("Extended ", "Ext. ").replace("Generalized ", "Gen. ") for text in spellings]
    if zero_at:
        point, size = parse_start(zero_at), details.get("fixed_dim")
        where = point.describe()
        if size:
            where = (
                f"({', '.join(format_number(float(value)) for value in (zero_at.split(',') * size)[:size])})"
            )
        details |= {"minimum": 0.0, "minimum_text": f"0 at {where}"}
    distinct = dict.fromkeys(text for text in (*spellings, *aliases) if text.lower() != name)
    return problem(name, title=title, aliases=tuple(distinct), **details)


def andrei(number: int, name: str, title: str, **details: Any) -> Callable[[Templated], Templated]:
    """A function of Andrei's collection."""
    ANDREI_NUMBERS[name] = number
    source = f"Andrei (2008), no. {number}; formula, number and start follow transcriptions of the collection"
    return builtin(name, title, source=source, **details)
