"""Which columns of a table hold the dates, the prices or returns, and the names of the assets."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import numpy as np

from orchestrator.applications.portfolio.one_asset import closing_column
from orchestrator.files import dates
from orchestrator.files.cells import Cell, as_key, as_text, as_title, shown
from orchestrator.files.headed_rows import Table
from orchestrator.files.meanings import IGNORE, Meanings, flag
from orchestrator.files.numerals import readings
from orchestrator.files.sheets import Sheet
from orchestrator.wording import some_of
from solvers.errors import InputError

MEANINGS = ("date", "price", "return", "ticker", "asset", IGNORE)

_DATE = (
    *("date", "dates", "datetime", "timestamp", "time", "day", "week", "month", "year", "period"),
    *("datum", "fecha", "data", "tanggal", "tarih", "ngày", "дата", "日期", "日付", "날짜"),
)
# The first that an asset has is read.
_PRICE = (
    *("adj close", "adj. close", "adjusted close", "adjclose", "adjusted"),
    *("close", "close/last", "closing", "price", "last"),
)
_RETURN = ("return", "returns", "ret")
_BESIDE_PRICE = ("open", "high", "low", "volume", "vol", "change %", "dividends", "stock splits")
_TICKER = ("ticker", "symbol", "asset", "stock")
_SITE_WORDS = re.compile(r" (?:Stock Price History|Historical Data).*|^Data Historis ", re.IGNORECASE)
_CHOSEN = "="
"""The key of a column that the user says to read."""


@dataclass(frozen=True)
class Quotes:
    table: Table
    days: list[date] | None
    assets: dict[int, str]
    """The columns to read, each with its asset's name unless `tickers` has the names."""

    tickers: int | None = None
    """The column that names each row's asset."""

    vouched: frozenset[int] = frozenset()
    """The columns that surely hold the prices of assets, whatever their numbers look like."""


def is_header(cells: list[Cell], meanings: Meanings) -> bool:
    titles = (as_title(meanings.of_title(cell) or cell) for cell in cells)
    return any(title in _DATE for title in titles) and not any(map(dates.readings, cells))


def find_quotes(sheet: Sheet, stem: str, returns: bool) -> Quotes:
    """One column an asset, several columns an asset, one row a price, or one asset named after the file."""
    wanted = (_CHOSEN, *(_RETURN if returns else _PRICE))
    table, when, stacked = _find_table(sheet, wanted)
    given = _given(table)
    when = next(iter(given["date"]), None if any(when in places for places in given.values()) else when)
    days = None if when is None else table.dates(when)
    chosen, vouched = given["price"] + given["return"], frozenset(given["asset"])
    keys = {
        place: _CHOSEN if place in chosen else _key(title)
        for place, title in enumerate(table.header)
        if place != when and place not in given[IGNORE] and title != "#"
    }
    if stacked:
        return Quotes(table, days, {p: asset for p, asset in stacked.items() if p in keys}, None, vouched)
    if chosen[1:]:
        return Quotes(table, days, {place: _name(table, place) for place in chosen}, None, frozenset(chosen))

    price = chosen[0] if chosen else None if vouched else _by_title(table, keys, wanted)
    tickers = given["ticker"][0] if given["ticker"] else _tickers(table, keys, days, price)
    if price is None:
        places = _numeric_columns(table, {place: keys[place] for place in keys if place != tickers})
        if len(places) == 1 and (tickers is not None or not table.header[places[0]]):
            price = places[0]
        elif days and not vouched and not returns:
            price = _by_shape(table, places, days, tickers)
    if price is not None:
        is_sure = tickers is not None and (tickers in given["ticker"] or keys[tickers] in _TICKER)
        return Quotes(table, days, {price: _SITE_WORDS.sub("", stem)}, tickers, frozenset([price] * is_sure))
    if tickers is not None:
        raise InputError(
            f"{sheet.name} has {len(places)} columns of numbers for each asset. Say which to read, as in "
            f"{flag(table.header, places[0], 'return' if returns else 'price')}."
        )
    assets = _by_asset({place: _name_and_kind(table.header[place]) for place in places}, wanted)
    return Quotes(table, days, assets or {place: _name(table, place) for place in places}, None, vouched)


def _given(table: Table) -> dict[str, list[int]]:
    """For each meaning, the columns that the user gives it."""
    places: dict[str, list[int]] = {meaning: [] for meaning in MEANINGS}
    for place, meaning in sorted(table.sheet.meanings.take(table.header).items()):
        if as_key(meaning) not in places:
            raise InputError(
                f"--column cannot give a column the meaning {shown(meaning)}. "
                f"Choose from {', '.join(places)}."
            )
        places[as_key(meaning)].append(place)
    return places


def _key(title: Cell) -> str:
    """`Close*`, `<CLOSE>`, `Close (USD)`, `4. close` and `Close Price` are all `close`."""
    return re.sub(r"^\d\. |(?<=\w)(?: price)?\**(?: \(.*\))?$", "", as_title(as_text(title)[:200]))


def _name(table: Table, place: int) -> str:
    if table.header[place] or not any(table.header):
        return table.header[place] or f"column {place + 1}"
    raise InputError(
        f"{table.sheet.name}: column {place + 1} has numbers but no asset's name above them. "
        f"Name it, or give {flag(table.header, place, IGNORE)}."
    )


def _find_table(sheet: Sheet, wanted: tuple[str, ...]) -> tuple[Table, int | None, dict[int, str]]:
    """The table, the place of its dates, and the assets' columns if the header has two rows."""
    rows = sheet.rows
    at = sheet.find_header(lambda cells: is_header(cells, sheet.meanings))
    first = next((n for n, row in enumerate(rows) if (at is None or n > at) and _has_prices(row.cells)), None)
    if first is None and at is None:
        raise InputError(f"{sheet.name} needs a header such as Date,AAA,BBB with prices below it.")
    dated = [any(map(dates.readings, row.cells)) for row in rows[first or 0 :][:2]]
    if first is not None and dated == [False, True]:
        first += 1  # the assets' names are numbers, as in Tokyo
    cells = [] if first is None else rows[first].cells
    when = next((place for place, cell in enumerate(cells) if dates.readings(cell)), None)
    if at is not None:
        titles = [as_title(sheet.meanings.of_title(cell) or cell) for cell in rows[at].cells]
        when = next(titles.index(key) for key in _DATE if key in titles)
    elif when is None and _counts_days([row.cells[0] for row in rows[first:]]):
        when = 0
        sheet.notes.append(f"{sheet.name}: the numbers in column 1 are taken to be dates.")
    # Dates before any asset has a price may stand between the header and the first prices.
    while first and when is not None and any(map(dates.readings, rows[first - 1].cells[when : when + 1])):
        first -= 1
    if first and when is not None and (found := _stacked_header(sheet, first, when, wanted)):
        return Table.below(sheet, first - 1, when, found[0]), when, found[1]
    if at is not None:
        return Table.below(sheet, at, when), when, {}
    at = (first or 0) - 1
    header = rows[at].cells if at >= 0 else []
    if 2 * (len(header) - header.count("")) < len(cells) - cells.count("") - (when is not None):
        sheet.notes.append(f"{sheet.name} has no header, so its columns are named by their numbers.")
        header = [""] * len(cells)
    if when == 0 and len(header) == len(cells) - 1:  # R leaves out the corner
        header = ["", *header]
    table = Table.below(sheet, at, when or 0, header)
    is_index = (any(header) and not as_title(table.header[0])) or _has_even_steps(table.column(0))
    return table, 0 if when is None and is_index else when, {}


def _has_prices(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    numeric = sum(readings(cell).is_number for cell in filled)
    return numeric >= 2 or (numeric == 1 and any(map(dates.readings, filled)))


def _has_even_steps(cells: list[Cell]) -> bool:
    values = [readings(cell).point or 0.0 for cell in cells]
    return {after - before for before, after in itertools.pairwise(values)} in ({1}, {-1}, {7}, {-7})


def _counts_days(cells: list[Cell]) -> bool:
    """As a spreadsheet does, or as 20240131, or in seconds. No price moves one way so steadily."""
    values = np.array([readings(cell).point or 0.0 for cell in cells])
    if len(values) < 4 or not np.isfinite(values).all() or (values % 1).any() or np.median(values) < 20_000:
        return False
    steps = np.diff(values)[np.diff(values) != 0]
    limit = 31 if np.median(values) < 1e5 else np.median(values) / 100
    return any(((way > 0) & (way <= limit)).sum() > 0.8 * len(steps) for way in (steps, -steps))


def _stacked_header(
    sheet: Sheet, first: int, when: int, wanted: tuple[str, ...]
) -> tuple[list[str], dict[int, str]] | None:
    """Assets in one row and kinds of price in another, in either order, as pandas and yfinance write them."""
    rows = [[as_text(cell) for cell in row.cells] for row in sheet.rows[max(first - 3, 0) : first]]
    indexed = not any(title for place, title in enumerate(rows[-1]) if place != when)
    rows = rows[:-1] if indexed else rows
    if len(rows) < 2:
        return None
    columns, merged = {}, ""
    for place, (upper, lower) in enumerate(itertools.zip_longest(*rows[-2:], fillvalue="")):
        if place != when and lower:
            merged = upper or merged  # a merged cell holds its text at its left end
            columns[place] = merged, lower
    for side in (0, 1):
        kinds = {place: _kind(sheet, pair[side]) for place, pair in columns.items()}
        names = {place: pair[1 - side] for place, pair in columns.items()}
        assets = _by_asset({place: (names[place], kinds[place]) for place in columns}, wanted, sure=True)
        if 0 < len({kinds[place] for place in assets}) < len(assets) + indexed and all(assets.values()):
            sheet.meanings.take([pair[side] for pair in columns.values()], by_number=False)
            header = [assets.get(place, "#") if place in columns else "" for place in range(len(rows[-1]))]
            return [*header[:when], "Date", *header[when + 1 :]], assets
    return None


def _kind(sheet: Sheet, title: str) -> str:
    meaning = as_key(sheet.meanings.of_title(title) or "")
    return _CHOSEN if meaning in ("price", "return") else _key(title)


def _name_and_kind(title: str) -> tuple[str, str]:
    """Of `AAA.Close`, `Close_AAA`, `AAA (Close)` and `('Close', 'AAA')`."""
    text = re.sub(r"[()']", "", title[:200])
    gaps = list(re.finditer(r"[,:]? +|[_./]", text))
    splits = [(text[: gap.start()], text[gap.end() :]) for gap in gaps]
    for name, kind in [*splits, *(split[::-1] for split in reversed(splits))]:
        if _key(kind) in (*_PRICE, *_RETURN, *_BESIDE_PRICE):
            return name, _key(kind)
    return title, ""


def _by_asset(
    columns: dict[int, tuple[str, str]], wanted: tuple[str, ...], sure: bool = False
) -> dict[int, str]:
    """Each asset's best column, if all have one. `Low Vol` is a name unless an asset has several columns."""
    kinds: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for place, (name, kind) in columns.items():
        kinds[name][kind].append(place)
    best = {name: next((own[kind] for kind in wanted if kind in own), []) for name, own in kinds.items()}
    if not all(best.values()) or (len(best) == len(columns) and not sure):
        return {}
    return dict(sorted((place, name) for name, places in best.items() for place in places))


def _by_title(table: Table, keys: dict[int, str], wanted: tuple[str, ...]) -> int | None:
    """The one column to read, unless each column is an asset. OPEN and LOW are also tickers."""
    price = next((place for kind in wanted for place in keys if keys[place] == kind), None)
    others = {
        key
        for place, key in keys.items()
        if key and key not in wanted and (key in _TICKER or table.has_numbers(place))
    }
    if price is not None and (not others or others & {*_BESIDE_PRICE, *_TICKER, *_PRICE}):
        return price if [*keys.values()].count(keys[price]) == 1 else None
    # investing.com, in any language: date, price, open, high, low, volume, change in percent.
    changes, prices = ([as_text(cell) for cell in table.column(p)] for p in (-1, min(keys, default=0)))
    if (
        len(keys) in (5, 6)
        and 1 in keys
        and 0 not in keys
        and "return" not in wanted
        and all(c.endswith("%") and not p.endswith("%") for c, p in zip(changes, prices, strict=True))
    ):
        table.sheet.notes.append(f"{table.sheet.name}: the price is read from {shown(table.header[1])}.")
        return 1
    return None


def _tickers(table: Table, keys: dict[int, str], days: list[date] | None, price: int | None) -> int | None:
    """By its title, or as the column of words that tells apart the rows of one date."""
    repeating = days is not None and len({*days}) < len(days)
    for place in (place for title in _TICKER for place in keys if keys[place] == title):
        if price is not None or (repeating and not table.has_numbers(place)):
            return place
    for place in keys if days and repeating else ():
        names = [as_text(cell) for cell in table.column(place)]
        are_words = all(
            name and not readings(name).is_number and not re.match(r"\d+:\d\d", name) for name in {*names}
        )
        if are_words and len({*zip(days or (), names, strict=True)}) > 0.9 * len(names) >= 1.8 * len(
            {*names}
        ):
            table.sheet.notes.append(
                f"{table.sheet.name}: the assets' names are read from {shown(table.header[place])}."
            )
            return place
    return None


def _by_shape(table: Table, places: list[int], days: list[date], tickers: int | None) -> int | None:
    """The close among an open, a high, a low and a close whose titles we do not know."""
    if not 4 <= len(places) <= 10 or any(_name_and_kind(table.header[place])[1] for place in places):
        return None
    names = [""] * len(days) if tickers is None else [as_text(cell) for cell in table.column(tickers)]
    order = sorted(range(len(days)), key=lambda at: (names[at], days[at]))
    values = np.array(list(table.numbers(places).values()), dtype=np.float64).T[order]
    usable = [at for at in range(len(places)) if 2 * (values[:, at] > 0).sum() > len(values)]
    values = values[:, usable]
    close = closing_column(values[((values > 0) & np.isfinite(values)).all(axis=1)])
    if close is None:
        return None
    place = places[usable[close]]
    table.sheet.notes.append(
        f"{table.sheet.name} looks like open, high, low and close, so the price is read from "
        f"{shown(table.header[place] or f'column {place + 1}')}. --column TITLE=price says otherwise."
    )
    return place


def _numeric_columns(table: Table, keys: dict[int, str]) -> list[int]:
    places, unused = [], []
    for place, key in keys.items():
        if (
            not table.has_numbers(place)
            or key in _DATE[:4]
            or (key in ("", "no") and _has_even_steps(table.column(place)))
        ):
            unused += [table.header[place]] * bool(key)
        else:
            places.append(place)
    if unused:
        table.sheet.notes.append(
            f"{table.sheet.name}: columns left out, with no prices: {some_of(unused, 8)}."
        )
    if not places:
        raise InputError(f"{table.sheet.name} has no column of prices.")
    return places
