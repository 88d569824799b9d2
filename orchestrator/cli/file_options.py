"""The options that settle what a table's file leaves open."""

from typing import Annotated

import typer

from orchestrator.files.cells import DateOrder, Mark, Separator


def _option(text: str, metavar: str | None = None) -> object:
    panel = "Reading files (worked out from each file unless given)"
    return typer.Option(help=text, metavar=metavar, case_sensitive=False, rich_help_panel=panel)


Encoding = Annotated[str | None, _option("The code page, such as cp1252.", "NAME")]
CellSeparator = Annotated[Separator | None, _option("What stands between cells.")]
Decimal = Annotated[Mark | None, _option("The decimal mark.")]
Order = Annotated[DateOrder | None, _option("The order of day, month and year.")]
SheetName = Annotated[str | None, _option("The sheet of a workbook, or a LaTeX table's number.", "NAME")]


def _column(meanings: str) -> object:
    return _option(
        f"What a column, named by title or number, holds: {meanings}. May be repeated.", "COL=MEANING"
    )


ResultColumn = Annotated[list[str] | None, _column("problem, dim, method, noi, status, ignore and so on")]
PriceColumn = Annotated[list[str] | None, _column("date, price, return, ticker, asset or ignore")]
