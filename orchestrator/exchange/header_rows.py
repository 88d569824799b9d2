"""Finding the table of results in a sheet, and giving each of its columns one title."""

from itertools import zip_longest

from orchestrator.analysis.scoring import MEASURES
from orchestrator.exchange.titles import (
    IGNORED,
    OF_AN_INSTANCE,
    ROW_NUMBERS,
    UNITS,
    field_of,
    is_measure,
    method_and_measure,
    rank,
    several_fields,
)
from orchestrator.exchange.verdicts import are_results
from orchestrator.files.cells import Cell, Row, as_key, as_text, as_title, filled, shown
from orchestrator.files.delimited import HEAD_ROWS
from orchestrator.files.headed_rows import Table
from orchestrator.files.meanings import IGNORE, Meanings, flag
from orchestrator.files.numerals import is_missing
from orchestrator.files.sheets import Sheet
from orchestrator.wording import some_of
from solvers.errors import InputError


def is_header(cells: list[Cell], meanings: Meanings | None = None) -> bool:
    titles = [meanings.of_title(cell) or cell for cell in cells] if meanings else cells
    return len(cells) > 1 and any(field_of(title) == "problem" for title in titles)


def find_table(sheet: Sheet, has_metric: bool) -> Table:
    """Its header holds the meanings that the user gave, and has a column of problems."""
    at = sheet.find_header(lambda cells: is_header(cells, sheet.meanings))
    at = _plain_header(sheet) if at is None else at
    last, printed, titles = _header(sheet, at)
    for place, meaning in sheet.meanings.take(printed).items():
        titles[place] = _title(meaning)
    named = [place for place, title in enumerate(titles) if field_of(title) == "problem"]
    if named:
        return Table.below(sheet, last, min(named, key=lambda place: rank(titles[place])), titles)
    return _with_problems(Table.below(sheet, last, None, titles), has_metric, headed=at >= 0)


def _title(meaning: str) -> str:
    return IGNORED if as_key(meaning) == IGNORE else meaning


def _plain_header(sheet: Sheet) -> int:
    """The fullest row of words above the results, or -1 if there is none."""
    head = sheet.rows[:HEAD_ROWS]
    words = [0 if are_results(row.cells) else filled(row.cells) for row in head]
    # A title may hold a number too, but a fuller row of words follows it.
    results = (
        at for at, row in enumerate(head) if not words[at] and filled(row.cells) >= max(words[at : at + 4])
    )
    first = next(results, None)
    if first is None:
        return 0
    best = max(reversed(range(first)), key=words.__getitem__, default=-1)
    has_corner = best >= 0 and head[best].cells[0] == ""
    return best if best >= 0 and 2 * (words[best] + has_corner) > filled(head[first].cells) else -1


def _header(sheet: Sheet, at: int) -> tuple[int, list[str], list[str]]:
    """The header's last row, and its titles as they are printed and as they are meant."""
    if at < 0:
        first = next(at for at, row in enumerate(sheet.rows) if are_results(row.cells))
        width = max(len(row.cells) for row in sheet.rows[first : first + HEAD_ROWS])
        return first - 1, [""] * width, [""] * width
    rows = {place: _texts(sheet, place) for place in range(at - 2, at + 2)}
    last, names = at, {place: title for place, title in enumerate(rows[at]) if title}
    if len(names) < len(rows[at - 1]) and all(map(_is_of_instance, _meant(sheet, [*names.values()]))):
        # pandas titles the index in a row of its own; above that stand the names of the header's rows.
        at, rows[last] = at - 1, []
        rows[at] = [names.get(place, title) for place, title in enumerate(rows[at])]
        rows[at - 1] = ["" if place in names else title for place, title in enumerate(rows[at - 1])]
    if "method" not in map(field_of, _meant(sheet, rows[at])):
        for upper in (at, at - 1):
            if pairs := _methods_and_measures(sheet, rows[upper], rows[upper + 1]):
                sheet.meanings.take([title for pair in pairs for title in pair], by_number=False)
                meant = [_meant(sheet, list(pair)) for pair in pairs]
                return (
                    max(last, upper + 1),
                    [" ".join(pair).strip() for pair in pairs],
                    [IGNORED if IGNORED in pair else " ".join(pair).strip() for pair in meant],
                )
    return last, rows[at], list(rows[at])


def _texts(sheet: Sheet, at: int) -> list[str]:
    return [as_text(cell) for cell in sheet.rows[at].cells] if 0 <= at < len(sheet.rows) else []


def _meant(sheet: Sheet, titles: list[str]) -> list[str]:
    return [_title(sheet.meanings.of_title(title) or "") or title for title in titles]


def _is_of_instance(title: str) -> bool:
    return field_of(title) in OF_AN_INSTANCE or (as_title(title) in ROW_NUMBERS and title != IGNORED)


def _methods_and_measures(sheet: Sheet, upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    """For each column its method, if it has one, and its title; nothing unless the rows are one header."""
    columns = list(zip_longest(upper, lower, fillvalue=""))
    meant = [_meant(sheet, list(column)) for column in columns]
    shared = {
        place: side for place, pair in enumerate(meant) for side in (0, 1) if _is_of_instance(pair[side])
    }
    above, below = (
        [pair[side] for place, pair in enumerate(meant) if place not in shared and pair[side]]
        for side in (0, 1)
    )
    if not above or not below or are_results(below):
        return []
    if _are_measures(below):
        measures = 1
    elif _are_measures(above) and not any(as_title(title) in UNITS for title in below):
        measures = 0
    else:
        return []
    pairs, merged = [], ""
    for place, (top, bottom) in enumerate(columns):
        if place in shared or not (bottom or is_measure(top)):
            pairs.append(("", columns[place][shared.get(place, 0)]))
            continue
        merged = top or merged  # a merged cell holds its text at its left end
        if not merged and (not measures or is_measure(meant[place][1])):
            return []
        pairs.append(("", "") if not bottom else (merged, bottom) if measures else (bottom, merged))
    return pairs


def _are_measures(titles: list[str]) -> bool:
    """They repeat a measure, or are nothing else."""
    costs = [as_key(title) for title in titles if field_of(title) in MEASURES or several_fields(title)]
    return bool(costs) and (len(set(costs)) < len(costs) or all(map(is_measure, titles)))


def _with_problems(table: Table, has_metric: bool, headed: bool) -> Table:
    """The problems have no title, or only numbers, or no column at all, as in the matrix of perf.m."""
    sheet, header = table.sheet, table.header
    measured = [place for place, title in enumerate(header) if is_measure(title) or method_and_measure(title)]
    unknown = [
        place
        for place, title in enumerate(header)
        if place not in measured and title != IGNORED and not field_of(title) and filled(table.column(place))
    ]
    worded = [place for place in unknown if not are_results(table.column(place))]
    first, is_matrix = next(iter(worded or unknown), 0), has_metric or bool(measured)
    title = as_title(header[first])
    numbers_rows = title in ROW_NUMBERS or (table.counts_rows(first) and len(table.rows) > 3)
    if unknown[:1] == [first] and ((headed and not title) or (is_matrix and numbers_rows)):
        sheet.notes.append(f"{sheet.name}: column {first + 1} is taken to name the problems.")
        return Table(sheet, [*header[:first], "problem", *header[first + 1 :]], table.rows)
    if worded or not is_matrix or {*map(field_of, header)} & {"method", *OF_AN_INSTANCE}:
        raise InputError(
            f"{sheet.name} has no header with a column 'problem'. Its first row is "
            f"{some_of(map(shown, sheet.rows[0].cells))}. Say which column names the problems, as in "
            f"{flag(header, first, 'problem')}."
            + " If each column is a method and each row a problem, give --metric."
            * (not worded and not is_matrix)
        )
    sheet.notes.append(f"{sheet.name} names no problems, so its rows are numbered from 1.")
    if all(map(is_missing, table.rows[0].cells)):
        sheet.notes.append(f"{sheet.where(table.rows[0])}: counted as a problem that no method solved.")
    rows = [Row(row.line, [*row.cells, str(number)]) for number, row in enumerate(table.rows, start=1)]
    return Table(sheet, [*header, "problem"], rows)
