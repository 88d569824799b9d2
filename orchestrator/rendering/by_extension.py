"""Writing a chart, or the numbers behind it, in the format that the file's name asks for."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from orchestrator.files.output import CHART_FORMATS, check_output, write_file
from orchestrator.rendering.chart import Chart
from orchestrator.rendering.escaping import spreadsheet
from orchestrator.rendering.pgfplots import pgfplots
from orchestrator.rendering.table import Caption
from solvers.errors import InputError

_ROWS_AT_ONCE = 50_000
_PER_INCH = {"in": 1.0, "cm": 2.54, "mm": 25.4, "pt": 72.27}


def read_width(text: str | None) -> float | None:
    """In inches."""
    if text is None:
        return None
    match = re.fullmatch(r"\s*(\d+\.?\d*)\s*(in|cm|mm|pt)\s*", str(text).lower(), re.ASCII)
    if not match or not 5 <= 2.54 * (inches := float(match[1]) / _PER_INCH[match[2]]) <= 50:
        raise InputError(
            f"A width is 5 to 50 cm, with its unit, as in 8.4cm, 84mm, 3.3in or 240pt; not '{text}'."
        )
    return inches


def check_chart_file(path: Path, caption: str | None = None) -> str:
    """The extension, if a chart can be written there."""
    extension = check_output(path, CHART_FORMATS)
    if caption is not None and extension != "tex":
        raise InputError(
            f"Only a .tex file holds a caption, and a .{extension} file does not. Use --out NAME.tex."
        )
    return extension


def save_chart(chart: Chart, data: pd.DataFrame, path: Path, caption: str | None = None) -> list[str]:
    """Returns what the file leaves out. A CSV holds all of `data`. Only LaTeX has a caption."""
    extension = check_chart_file(path, caption)
    if extension == "csv":
        write_file(path, csv_text(data))
        return []
    if extension == "tex":
        write_file(path, pgfplots(chart, None if caption is None else Caption(caption, path.stem)))
    else:
        from orchestrator.rendering.pictures import picture

        write_file(path, picture(chart, extension))
    return chart.notes


def csv_text(frame: pd.DataFrame) -> Iterator[str]:
    """Pieces of a CSV file: numbers at full precision, NULL as a blank, and no text that is a formula."""

    def cells(column: "pd.Series[Any]") -> list[object]:
        values = column.astype(object).where(column.notna(), None).tolist()
        if pd.api.types.is_numeric_dtype(column):
            return values
        return [spreadsheet(value) if isinstance(value, str) else value for value in values]

    for begin in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        if begin == 0:
            writer.writerow(spreadsheet(str(name)) for name in frame.columns)
        piece = frame.iloc[begin : begin + _ROWS_AT_ONCE]
        writer.writerows(zip(*(cells(column) for _, column in piece.items()), strict=True))
        yield buffer.getvalue()
