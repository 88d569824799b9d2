"""Tables as plain text, Markdown, LaTeX and HTML. Each function yields lines."""

import html
import itertools
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from rich.cells import cell_len, chop_cells

from orchestrator.rendering import escaping
from orchestrator.rendering.table import Best, Column, Joined, Table

_GAP = "  "
_NARROWEST = 12
_PAGE_WIDTH = 90  # characters of \scriptsize across the text of a LaTeX article
_SIDEWAYS_WIDTH = 150  # and of six-point type along its height
_SIDEWAYS_NAME = 20  # characters of a line of the first column there


def text(table: Table, bold: bool = False, width: int | None = None) -> Iterator[str]:
    """Aligned columns, with ANSI bold if asked. To fit `width` columns of text fold, and methods that do
    not fit beside each other follow in further blocks. Rich's tables take minutes for a million cells."""
    escape = lru_cache(maxsize=4096)(escaping.printable)
    rows = [[c if isinstance(c, Best | Joined) else escape(c) for c in row] for row in table.rows]
    embolden = _cells(str, "\x1b[1m{}\x1b[0m")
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
            cell = embolden(cell) if bold else cell
            padded.append(padding + cell if table.columns[place].numeric else cell + padding)
        yield _GAP.join(padded).rstrip() + "\n"
        if rest:
            yield from lines([rest.get(place, "") for place in range(len(cells))], places)

    if table.caption:
        yield f"{escape(table.caption.text)}\n"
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
    for note in map(escaping.printable, table.notes):
        folded = (
            textwrap.wrap(note, width, subsequent_indent=_GAP, break_on_hyphens=False) if width else [note]
        )
        yield from (f"{line}\n" for line in folded)


def markdown(table: Table) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cells)} |\n"

    cell = _cells(escaping.markdown, "**{}**")
    if table.caption:
        yield f"{cell(table.caption.text)}\n\n"
    yield line([cell(f"{column.group} {column.title}".strip()) for column in table.columns])
    yield line(["---:" if column.numeric else "---" for column in table.columns])
    yield from (line(list(map(cell, row))) for row in table.rows)
    yield "\n" + " ".join(map(escaping.markdown, table.notes)) + "\n"


def latex(table: Table) -> Iterator[str]:
    """A longtable, whose head repeats on each page. Methods that do not fit a page follow in another.

    A table of `Joined` cells is meant to keep its methods together, so its pages turn sideways first.
    """
    cell = _cells(escaping.latex, "\\textbf{{{}}}")
    groups = _groups(table.columns)
    plain = list(table.rows)
    widths = _widths([[column.title for column in table.columns], *plain], groups)
    rows = [list(map(cell, row)) for row in plain]
    joined = any(isinstance(value, Joined) for row in plain for value in row)
    sideways = joined and _span(widths, list(range(len(widths)))) > _PAGE_WIDTH
    kinds = ["lr"[column.numeric] for column in table.columns]
    if sideways and widths[0] > _SIDEWAYS_NAME:
        widths[0], kinds[0] = _SIDEWAYS_NAME, f"p{{{0.56 * _SIDEWAYS_NAME:.1f}em}}"
        rows = [[f"\\raggedright {name}", *rest] for name, *rest in rows]
    packages = "booktabs,longtable" + ",pdflscape" * sideways
    yield f"% Needs \\usepackage{{{packages}}}; \\usepackage[T1]{{fontenc}} is best for underscores.\n"
    if sideways:
        yield "\\begin{landscape}\\fontsize{6}{7.5}\\selectfont\\setlength{\\tabcolsep}{2pt}\n"
    else:
        yield "\\begingroup\\scriptsize\\setlength{\\tabcolsep}{2.8pt}\n"
    for number, block in enumerate(_blocks(groups, widths, _SIDEWAYS_WIDTH if sideways else _PAGE_WIDTH)):
        shown = [place for _, places in block for place in places]
        if number or not table.caption:  # every longtable takes a number, with or without a caption
            yield "\\addtocounter{table}{-1}\n"
        yield f"\\begin{{longtable}}{{{''.join(kinds[place] for place in shown)}}}\n"
        head = ["\\toprule\n"]
        if any(title for title, _ in block):
            head += [" & ".join(f"\\multicolumn{{{len(p)}}}{{c}}{{{cell(t)}}}" for t, p in block), " \\\\\n"]
            spans = ((shown.index(p[0]) + 1, shown.index(p[-1]) + 1) for title, p in block if title)
            head += [*(f"\\cmidrule(lr){{{begin}-{end}}}" for begin, end in spans), "\n"]
        head += [" & ".join(cell(table.columns[place].title) for place in shown), " \\\\\n\\midrule\n"]
        if table.caption:
            label = f"\\label{{tab:{escaping.latex_key(table.caption.key)}}}" * bool(table.caption.key)
            continued = "\\caption[]{(continued)}\\\\\n"
            yield continued if number else f"\\caption{{{cell(table.caption.text)}}}{label}\\\\\n"
            yield "".join([*head, "\\endfirsthead\n", continued])
        yield "".join([*head, "\\endhead\n\\bottomrule\n\\endfoot\n"])
        # The empty group keeps a row that begins with ( from being read as an argument of a rule.
        yield from (
            "{}" * row[0].startswith("(") + " & ".join(row[p] for p in shown) + " \\\\\n" for row in rows
        )
        yield "\\end{longtable}\n"
    yield f"\\noindent {' '.join(map(escaping.latex, table.notes))}\\par\n"
    yield "\\end{landscape}\n" if sideways else "\\endgroup\n"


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

    def typeset(cell: str) -> str:
        if isinstance(cell, Joined):
            return "/".join(map(typeset, cell.parts))
        return bold.format(cached(str(cell))) if isinstance(cell, Best) else cached(cell)

    return typeset


def _first_line(cell: str, width: int) -> tuple[str, str]:
    """What fits the width, up to a blank if there is one; and the rest."""
    most = chop_cells(cell, width)[0]
    first = cell[: len(most) + 1].rpartition(" ")[0] or most
    return first, cell[len(first) :].lstrip()


def _groups(columns: list[Column]) -> list[Group]:
    runs = itertools.groupby(range(len(columns)), key=lambda p: (columns[p].group, columns[p].part))
    return [(title, list(places)) for (title, _), places in runs]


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
