"""Writing a chart, or the numbers behind it, in the format that the file's name asks for."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from orchestrator.files.output import CHART_FORMATS, check_output, write_file
from orchestrator.rendering.chart import Chart
from orchestrator.rendering.escaping import spreadsheet
from orchestrator.rendering.pgfplots import pgfplots

_ROWS_AT_ONCE = 50_000


def save_chart(chart: Chart, data: pd.DataFrame, path: Path) -> list[str]:
    """Returns what the file leaves out. A CSV holds `data`, and leaves out nothing."""
    extension = check_output(path, CHART_FORMATS)
    if extension == "csv":
        write_file(path, csv_text(data))
        return []
    if extension == "tex":
        write_file(path, pgfplots(chart))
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
