"""The options that settle what a table's file leaves open."""

from functools import partial
from typing import Annotated

from orchestrator.cli.options import Listed, option
from orchestrator.files.cells import DateOrder, Mark, Separator

_option = partial(option, panel="Reading files (worked out from each file unless given)")

Encoding = Annotated[str | None, _option("NAME", "The code page, such as cp1252.")]
CellSeparator = Annotated[Separator | None, _option(None, "What stands between cells.")]
Decimal = Annotated[Mark | None, _option(None, "The decimal mark.")]
Order = Annotated[DateOrder | None, _option(None, "The order of day, month and year.")]
SheetName = Annotated[str | None, _option("NAME", "The sheet of a workbook, or a LaTeX table's number.")]


def _column(meanings: str) -> object:
    return _option(
        "COL=MEANING", f"What a column, named by title or number, holds: {meanings}. May be repeated."
    )


ResultColumn = Annotated[Listed, _column("problem, dim, method, noi, status, ignore and so on")]
PriceColumn = Annotated[Listed, _column("date, price, return, ticker, asset or ignore")]
