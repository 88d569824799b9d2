"""The options by which a command takes the user's own methods and problems."""

from typing import Annotated, Any

import typer


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Your own code", show_default=False)


Define = Annotated[
    list[str] | None,
    _option("'NAME = FORMULA'", "A method, such as `mine = max(0, g@y/(d@y))`. Repeat for several."),
]
Function = Annotated[
    list[str] | None,
    _option("'NAME = SUM'", "A test function, such as `mine = sum(i=1:n, (x(i) - i)^4); start = 0`."),
]
Plugin = Annotated[
    list[str] | None, _option("FILE.py", "A file of methods, line searches, solvers, problems or suites.")
]
Encoding = Annotated[
    str | None, _option("NAME", "The encoding of the files, such as cp1251. Default: detected.")
]
