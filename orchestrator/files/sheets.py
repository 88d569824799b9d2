"""The one way in for tables: any file becomes a `Sheet` of rows, in which a `Table` is then found."""

import hashlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from orchestrator.files import delimited, latex_source, text
from orchestrator.files.cells import Cell, Conventions, Row, Separator, as_text, filled
from orchestrator.files.meanings import Meanings
from orchestrator.files.numerals import readings
from solvers.errors import InputError

HeaderTest = Callable[[list[Cell]], bool]

_COLOURS = re.compile(r"\x1b\[[\d;]*m")  # in what was copied from a terminal
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]
    """Those that hold anything."""

    conventions: Conventions
    notes: list[str]
    """What the user should know about how the file was read. Whoever reads on adds to it."""

    separator: Separator | Literal["ampersand"] | None = None
    """None if the file was not separated text."""

    meanings: Meanings = field(default_factory=Meanings)

    def where(self, row: Row) -> str:
        return f"{self.name}, {'line' if self.separator else 'row'} {row.line}"

    def has_numbers(self) -> bool:
        return any(readings(cell).is_number for row in self.rows for cell in row.cells)

    def find_header(self, is_header: HeaderTest) -> int | None:
        """The fullest of the first rows that pass the test, since a title may pass it too."""
        head = self.rows[: delimited.HEAD_ROWS]
        headers = (at for at, row in enumerate(head) if is_header(row.cells))
        return max(headers, key=lambda at: filled(head[at].cells), default=None)


@dataclass(frozen=True)
class File:
    """A file, read once, so that it may be a pipe."""

    path: str | os.PathLike[str]
    conventions: Conventions = field(default_factory=Conventions)
    meanings: Meanings = field(default_factory=Meanings)
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return os.fsencode(self.path).decode(errors="replace")

    @property
    def stem(self) -> str:
        return as_text(Path(self.name).stem)

    @cached_property
    def data(self) -> bytes:
        data = text.read_bytes(self.path)
        if data.startswith(_OLD_EXCEL):
            raise InputError(f"{self.name} is an old (.xls) or password-protected workbook. Save it as xlsx.")
        return data

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(_ZIP)

    @cached_property
    def is_latex(self) -> bool:
        return not self.is_workbook and not self.conventions.separator and latex_source.is_latex(self.text)

    @cached_property
    def text(self) -> str:
        decoded, guess = text.decode(self.data, self.name, self.conventions.encoding)
        if guess:
            self.notes.append(f"{guess} If that is wrong, name the code page with --encoding.")
        return _COLOURS.sub("", decoded)

    def sheet(self, is_header: HeaderTest = lambda cells: False) -> Sheet:
        """`is_header` helps to choose among separators, and among a workbook's sheets."""
        if self.is_workbook or self.is_latex:
            sheets = self._workbook_sheets() if self.is_workbook else self._latex_tables()
            sheets = [sheet for sheet in sheets if sheet.has_numbers()] or sheets
            sheets = [sheet for sheet in sheets if sheet.find_header(is_header) is not None] or sheets
        else:
            rows, separator = delimited.split(self.text, self.name, self.conventions.separator, is_header)
            sheets = [self.sheet_of(rows, separator)] if rows else []
        if not sheets:
            raise InputError(f"{self.name} is empty.")
        if len(sheets) > 1:
            titles = ", ".join(sheet.name.removeprefix(self.name).split(" ", 2)[2] for sheet in sheets)
            raise InputError(f"{self.name} has several tables: {titles}. Choose one with --sheet.")
        return sheets[0]

    def sheet_of(
        self, rows: list[Row], separator: Separator | Literal["ampersand"] | None = None, part: str = ""
    ) -> Sheet:
        name = f"{self.name}, {part}" if part else self.name
        return Sheet(name, rows, self.conventions, self.notes, separator, self.meanings)

    def _latex_tables(self) -> list[Sheet]:
        tables, chosen = latex_source.read_latex(self.text, self.name, self.notes), self.conventions.sheet
        if len(tables) < 2:
            return [self.sheet_of(rows, "ampersand") for rows in tables]
        numbered = {str(number): rows for number, rows in enumerate(tables, start=1)}
        if chosen and chosen not in numbered:
            raise InputError(f"{self.name} has no table '{chosen}'. They are numbered 1 to {len(tables)}.")
        return [
            self.sheet_of(numbered[key], "ampersand", f"table {key}")
            for key in ([chosen] if chosen else numbered)
        ]

    def _workbook_sheets(self) -> list[Sheet]:
        from orchestrator.files.workbook import read_workbook

        found = read_workbook(self.data, self.name, self.conventions.sheet)
        return [self.sheet_of(rows, part=f"sheet '{title}'") for title, rows in found.items()]
