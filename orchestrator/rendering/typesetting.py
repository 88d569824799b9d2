"""Tables as plain text, Markdown, LaTeX and HTML. Each function yields lines."""

import html
import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from rich.cells import cell_len, chop_cells

from orchestrator.rendering import escaping
from orchestrator.rendering.table import Best, Column, Table

_GAP = "  "
_NARROWEST = 12
_PAGE_WIDTH = 90  # characters of \scriptsize across the text of a LaTeX article


def text(table: Table, bold: bool = False, width: int | None = None) -> Iterator[str]:
    """Aligned columns, with ANSI bold if asked. To fit `width` columns of text fold, and methods that do
    not fit beside each other follow in further blocks. Rich's tables take minutes for a million cells."""
    escape = lru_cache(maxsize=4096)(escaping.printable)
    rows = [[c if isinstance(c, Best) else escape(c) for c in row] for row in table.rows]
    header = [escape(column.title) for column in table.columns]
    groups = [(escape(title), places) for title, places in _groups(table.columns)]
    widths = _widths([header, *rows], groups)
    blocks = _blocks(groups, widths, width)
    if width:
        excess = max(_span(widths, [p for _, places in block for p in places]) for block in blocks) - width
        words = [place for place, column in enumerate(table.columns) if not column.numeric]
        for _ in range(excess):
            # A name in two pieces is easily misread, so the first column is the last to fold.
            if roomy := [place for place in words if widths[place] > _NARROWEST]:
                widths[max(roomy, key=lambda place: (place > 0, widths[place]))] -= 1

    def lines(cells: Sequence[str], places: list[int]) -> Iterator[str]:
        padded, rest = [], {}
        for place in places:
            cell = cells[place]
            if (length := len(cell) if cell.isascii() else cell_len(cell)) > widths[place]:
                cell, rest[place] = _first_line(cell, widths[place])
                length = cell_len(cell)
            padding = " " * (widths[place] - length)
            cell = f"\x1b[1m{cell}\x1b[0m" if bold and isinstance(cell, Best) else cell
            padded.append(padding + cell if table.columns[place].numeric else cell + padding)
        yield _GAP.join(padded).rstrip() + "\n"
        if rest:
            yield from lines([rest.get(place, "") for place in range(len(cells))], places)

    for number, block in enumerate(blocks):
        shown = [place for _, places in block for place in places]
        if number:
            yield "\n"
        if any(title for title, _ in block):
            titles = (" " * (_span(widths, places) - cell_len(title)) + title for title, places in block)
            yield _GAP.join(titles) + "\n"
        yield from lines(header, shown)
        yield _GAP.join("-" * _span(widths, places) for _, places in block) + "\n"
        for row in rows:
            yield from lines(row, shown)
    yield from (f"{escaping.printable(note)}\n" for note in table.notes)


def markdown(table: Table) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cells)} |\n"

    cell = _cells(escaping.markdown, "**{}**")
    yield line([cell(f"{column.group} {column.title}".strip()) for column in table.columns])
    yield line(["---:" if column.numeric else "---" for column in table.columns])
    yield from (line(list(map(cell, row))) for row in table.rows)
    yield "\n" + " ".join(map(escaping.markdown, table.notes)) + "\n"


def latex(table: Table) -> Iterator[str]:
    """A longtable, whose head repeats on each page. Methods that do not fit a page follow in another."""
    cell = _cells(escaping.latex, "\\textbf{{{}}}")
    groups = _groups(table.columns)
    plain = list(table.rows)
    widths = _widths([[column.title for column in table.columns], *plain], groups)
    rows = [list(map(cell, row)) for row in plain]
    yield "% Needs \\usepackage{booktabs,longtable}; \\usepackage[T1]{fontenc} is best for underscores.\n"
    yield "\\begingroup\\scriptsize\\setlength{\\tabcolsep}{2.8pt}\n"
    for block in _blocks(groups, widths, _PAGE_WIDTH):
        shown = [place for _, places in block for place in places]
        yield f"\\begin{{longtable}}{{{''.join('lr'[table.columns[p].numeric] for p in shown)}}}\n\\toprule\n"
        if any(title for title, _ in block):
            yield " & ".join(f"\\multicolumn{{{len(p)}}}{{c}}{{{cell(t)}}}" for t, p in block) + " \\\\\n"
            spans = ((shown.index(p[0]) + 1, shown.index(p[-1]) + 1) for title, p in block if title)
            yield "".join(f"\\cmidrule(lr){{{begin}-{end}}}" for begin, end in spans) + "\n"
        yield " & ".join(cell(table.columns[place].title) for place in shown) + " \\\\\n"
        yield "\\midrule\n\\endhead\n\\bottomrule\n\\endfoot\n"
        # The empty group keeps a row that begins with ( from being read as an argument of a rule.
        yield from (
            "{}" * row[0].startswith("(") + " & ".join(row[p] for p in shown) + " \\\\\n" for row in rows
        )
        yield "\\end{longtable}\n"
    yield f"\\noindent {' '.join(map(escaping.latex, table.notes))}\\par\n\\endgroup\n"


def html_table(table: Table) -> Iterator[str]:
    cell = _cells(lambda value: html.escape(escaping.printable(value)), "<b>{}</b>")

    def line(tag: str, cells: Sequence[str]) -> str:
        classes = ("" if column.numeric else ' class="text"' for column in table.columns)
        parts = (f"<{tag}{kind}>{cell(value)}</{tag}>" for kind, value in zip(classes, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>\n"

    yield '<div class="scroll"><table>\n<thead>'
    yield line("th", [f"{column.group} {column.title}".strip() for column in table.columns])
    yield "</thead>\n<tbody>\n"
    yield from (line("td", row) for row in table.rows)
    yield "</tbody></table></div>\n"
    if table.notes:
        yield f'<p class="hint">{cell(" ".join(table.notes))}</p>\n'


BY_NAME: dict[str, Callable[[Table], Iterator[str]]] = {"table": text, "markdown": markdown, "latex": latex}

Group = tuple[str, list[int]]


def _cells(escape: Callable[[str], str], bold: str) -> Callable[[str], str]:
    cached = lru_cache(maxsize=65536)(escape)
    return lambda cell: bold.format(cached(str(cell))) if isinstance(cell, Best) else cached(cell)


def _first_line(cell: str, width: int) -> tuple[str, str]:
    """What fits the width, up to a blank if there is one; and the rest."""
    most = chop_cells(cell, width)[0]
    first = cell[: len(most) + 1].rpartition(" ")[0] or most
    return first, cell[len(first) :].lstrip()


def _groups(columns: list[Column]) -> list[Group]:
    runs = itertools.groupby(range(len(columns)), key=lambda place: columns[place].group)
    return [(title, list(places)) for title, places in runs]


def _widths(rows: Sequence[Sequence[str]], groups: list[Group]) -> list[int]:
    widths = [max(map(cell_len, set(cells))) for cells in zip(*rows, strict=True)]
    for title, places in groups:
        widths[places[0]] += max(0, cell_len(title) - _span(widths, places))
    return widths


def _span(widths: list[int], places: list[int]) -> int:
    return sum(widths[place] for place in places) + len(_GAP) * (len(places) - 1)


def _blocks(groups: list[Group], widths: list[int], room: int | None) -> list[list[Group]]:
    """The groups in blocks that fit the room, each block beginning with the first group."""
    keys, *rest = groups
    blocks = [[keys]]
    for group in rest:
        places = [place for _, held in [*blocks[-1], group] for place in held] if room else []
        if room and len(blocks[-1]) > 1 and _span(widths, places) > room:
            blocks.append([keys])
        blocks[-1].append(group)
    return blocks
