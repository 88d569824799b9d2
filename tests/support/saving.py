"""One table, saved in the ways that people and programs save it. Cells are text, numbers or dates."""

import csv
import io
from datetime import date

import openpyxl


def spell(cell, number=repr, day="%Y-%m-%d"):
    if isinstance(cell, str):
        return cell
    return cell.strftime(day) if isinstance(cell, date) else number(cell)


def separated(rows, delimiter=",", number=repr, day="%Y-%m-%d", **dialect):
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter, **{"lineterminator": "\n", **dialect})
    writer.writerows([spell(cell, number, day) for cell in row] for row in rows)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append([None if cell == "" else cell for cell in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def _titled(rows):
    return [["Study March 2024"], ["Runs, all; second try"], ["Exported", "2024-03-01"], [], *rows]


FORMS = {
    "mark": lambda rows: separated(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: separated(rows, "\t", lineterminator="\r\n").encode("utf-16"),
    "windows": lambda rows: separated(rows, lineterminator="\r\n").encode("cp1252"),
    "decimal commas": lambda rows: separated(rows, ";", lambda n: repr(n).replace(".", ",")).encode(),
    "quoted decimal commas": lambda rows: separated(rows, ",", lambda n: repr(n).replace(".", ",")).encode(),
    "thousands commas": lambda rows: separated(rows, number="{:,}".format).encode(),
    "thousands points": lambda rows: separated(rows, ";", german, "%d.%m.%Y").encode(),
    "thousands blanks": lambda rows: separated(rows, ";", lambda n: german(n).replace(".", "\xa0")).encode(),
    "exponents": lambda rows: separated(rows, number="{:.17E}".format).encode(),
    "all quoted": lambda rows: separated(rows, day="%b %d, %Y", quoting=csv.QUOTE_ALL).encode(),
    "title": lambda rows: separated(_titled(rows), day="%m/%d/%Y").encode(),
    "title and semicolons": lambda rows: separated(_titled(rows), ";").encode(),
    "empty rows": lambda rows: separated([*rows[:2], [], ["", ""], *rows[2:], [" "]]).encode(),
    "trailing separator": lambda rows: separated([[*row, ""] for row in rows]).encode(),
    "remark below": lambda rows: separated([*rows, [], ["Source: our own runs"]]).encode(),
    "separator hint": lambda rows: ("sep=;\n" + separated(rows, ";")).encode(),
    "columns reversed": lambda rows: separated([row[::-1] for row in rows]).encode(),
    "markdown": lambda rows: (
        separated([["", *row, ""] for row in rows], "|").replace("\n", "\n|---|---:|\n", 1).encode()
    ),
    "workbook": lambda rows: workbook(Data=rows),
    "workbook with a margin and notes": lambda rows: workbook(
        Notes=[["Read me"]], Data=[["", *row] for row in _titled(rows)]
    ),
}


def save(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
