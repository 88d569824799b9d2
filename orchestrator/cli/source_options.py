"""The options by which a command takes the user's own methods and problems."""

from functools import partial
from typing import Annotated

from orchestrator.cli.options import Listed, option

_option = partial(option, panel="Your own code")

Define = Annotated[
    Listed,
    _option("'NAME = FORMULA'", "A method, such as `mine = max(0, g@y/(d@y))`. Repeat for several."),
]
Function = Annotated[
    Listed,
    _option("'NAME = SUM'", "A test function, such as `mine = sum(i=1:n, (x(i) - i)^4); start = 0`."),
]
Plugin = Annotated[
    Listed, _option("FILE.py", "A file of methods, line searches, solvers, problems or suites.")
]
Encoding = Annotated[
    str | None, _option("NAME", "The encoding of the files, such as cp1251. Default: detected.")
]
