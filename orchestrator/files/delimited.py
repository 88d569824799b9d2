"""Text with separated cells."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator

from orchestrator.files.cells import Cell, Row, Separator, check_size
from solvers.errors import InputError

HEAD_ROWS = 100
"""The header is looked for among this many rows."""

# Those that are least likely to stand inside a cell come first.
_CHARACTERS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
_EXCEL_HINT = re.compile(r'\A"?sep=([\t;|, ])"?[\t;,]*$', re.IGNORECASE | re.MULTILINE)
# A code fence, or the rule below a header.
_DECORATION = re.compile(r"^(?:```.*|(?=[^\n]*[-=]{3})[-=|:+ ]+)$", re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"')


def split(
    text: str, name: str, separator: Separator | None, is_header: Callable[[list[Cell]], bool]
) -> tuple[list[Row], Separator]:
    """The rows that hold anything, and the separator."""
    if hint := _EXCEL_HINT.match(text):
        separator = separator or next(key for key, value in _CHARACTERS.items() if value == hint[1])
        text = text[hint.end() :]
    text = _DECORATION.sub("", text)
    separator = separator or _by_header(text, is_header) or _by_frequency(text)
    return _rows(text, name, separator), separator


def _rows(text: str, name: str, separator: Separator) -> list[Row]:
    if separator == "space":
        text = re.sub(r"^ | $", "", re.sub(r"[ \t]+", " ", text), flags=re.MULTILINE)
    check_size(text.count(_CHARACTERS[separator]) + text.count("\n"), name)
    reader = csv.reader(
        io.StringIO(text), delimiter=_CHARACTERS[separator], skipinitialspace=True, strict=True
    )
    rows, line = [], 1
    try:
        for found in reader:
            cells: list[Cell] = [cell.strip() for cell in found]
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        too_long = f"a cell has over {csv.field_size_limit():,} characters, or " * ("limit" in str(error))
        raise InputError(
            f'{name}, line {line}: {too_long}a quote (") is not closed where its cell ends.'
        ) from None
    return rows


def _head(text: str) -> Iterator[str]:
    return itertools.islice(filter(str.strip, text[:1_000_000].split("\n")), HEAD_ROWS)


def _by_header(text: str, is_header: Callable[[list[Cell]], bool]) -> Separator | None:
    """The separator that gives a header, and the most rows of its width below it."""
    fitting: dict[Separator, int] = {}
    for separator, character in _CHARACTERS.items():
        if separator == "space" and any(fitting.values()):
            break
        rows: list[list[Cell]] = [
            [
                cell.strip(' "')
                for cell in _QUOTED.sub(_masked, line).split(character)
                if cell or character != " "
            ]
            for line in _head(text)
        ]
        for at, row in enumerate(rows):
            if len(row) > 1 and is_header(row):
                alike = sum(len(below) == len(row) for below in rows[at + 1 :])
                fitting[separator] = max(alike, fitting.get(separator, 0))
    return max(fitting, key=fitting.__getitem__, default=None)


def _masked(quoted: re.Match[str]) -> str:
    return re.sub(r"[\t;|, ]", "_", quoted[0])


def _by_frequency(text: str) -> Separator:
    lines = [_QUOTED.sub("x", line) for line in _head(text)]
    for separator, character in _CHARACTERS.items():
        if 2 * sum(character in line.strip(" ") for line in lines) >= len(lines):
            return separator
    return "comma"
