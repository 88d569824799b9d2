"""A market from prices: one column an asset, one row a price, or one file an asset."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from orchestrator.applications.portfolio.market import Market, check_count
from orchestrator.files import dates
from orchestrator.files.cells import Cell, as_key, as_text, shown
from orchestrator.files.headed_rows import Table
from orchestrator.files.numerals import is_missing, readings
from orchestrator.files.sheets import File, Sheet
from orchestrator.wording import counted, some_of
from solvers.errors import InputError

Series = dict[date, float]

_DATE = (
    *("date", "dates", "datetime", "timestamp", "time", "day", "week", "month", "year", "period"),
    *("datum", "fecha", "data", "tanggal", "tarih", "ngày", "дата", "日期", "日付", "날짜"),
)
_PRICE = (
    "adj close",
    "adj. close",
    "adjusted close",
    "close",
    "close/last",
    "closing",
    "price",
    "last",
)
_BESIDE_PRICE = ("open", "high", "low", "volume", "vol", "change %")
_ASSET = ("ticker", "symbol", "asset", "stock")
_SITE_WORDS = re.compile(r" (?:Stock Price History|Historical Data).*|^Data Historis ", re.IGNORECASE)


def market_from_prices(files: Sequence[File], notes: list[str]) -> Market:
    """The sample covariance and mean of the returns (P[t] - P[t-1]) / P[t-1], on the dates that all share."""
    series: dict[str, Series] = {}
    seen: set[str] = set()
    for file in files:
        for asset, prices in _read(file, alone=len(files) == 1):
            if as_key(asset) in seen:
                raise InputError(f"{file.name}: the asset {shown(asset)} is given twice.")
            seen.add(as_key(asset))
            series[asset] = prices
        notes += file.notes
    check_count(len(series))
    days = _common_dates(series, notes)
    table = np.array([[prices[day] for prices in series.values()] for day in days])
    with np.errstate(all="ignore"):
        returns = np.diff(table, axis=0) / table[:-1]
        covariance, mean = np.cov(returns, rowvar=False), returns.mean(axis=0)
    for place, asset in enumerate(series):
        ratios = 1 + returns[:, place]
        if (jumps := np.flatnonzero((ratios > 50) | (ratios < 1 / 50))).size:
            before, after = table[jumps[0] : jumps[0] + 2, place]
            notes.append(
                f"The price of {asset} jumps from {before:g} to {after:g}. Check for a change of units."
            )
    return Market.checked(tuple(series), covariance, mean, notes)


def _common_dates(series: dict[str, Series], notes: list[str]) -> list[date]:
    every: set[date] = set().union(*series.values())
    common = sorted(every.intersection(*series.values()))
    lacking = sorted((a for a in series if len(series[a]) < len(every)), key=lambda a: len(series[a]))
    gaps = some_of(f"{asset} lacks {len(every) - len(series[asset]):,}" for asset in lacking)
    # m returns give a sample covariance of rank m - 1 at most.
    if len(common) < len(series) + 2:
        raise InputError(
            f"Too few dates: {len(series):,} assets need {len(series) + 2:,} on which all have a price, "
            f"but have {len(common):,}." + f" Of {counted(len(every), 'date')}, {gaps}." * bool(lacking)
        )
    if lacking:
        notes.append(f"Using the {len(common):,} of {len(every):,} dates on which all have a price: {gaps}.")
    return common


def _read(file: File, alone: bool) -> Iterator[tuple[str, Series]]:
    table, when = _find_table(file.sheet(_is_header))
    if when is not None:
        days = table.dates(when)
    elif alone:
        file.notes.append(f"{file.name} has no column of dates, so its first row is taken to be the oldest.")
        days = [date.fromordinal(1 + at) for at in range(len(table.rows))]
    else:
        raise InputError(f"{file.name} has no column of dates, so it cannot be joined with the other files.")
    keys = [_key(title) for title in table.header]
    price = _price_column(table, keys, when)
    if price is None:
        assets = {place: table.header[place] for place in _asset_columns(table, keys, when)}
    else:
        assets = {price: _SITE_WORDS.sub("", file.stem)}
    named = next((keys.index(key) for key in _ASSET if key in keys and price is not None), None)
    for place, values in table.numbers(assets).items():
        found: dict[str, Series] = {} if named is not None else {assets[place]: {}}
        for row, day, value in zip(table.rows, days, values, strict=True):
            prices = found.setdefault(assets[place] if named is None else as_text(row.cells[named]), {})
            if value is None and is_missing(row.cells[place]):
                continue
            if value is None or str(row.cells[place]).endswith("%"):
                raise table.error(row, place, "is not a price. Leave a gap blank.")
            if not 0 < value < math.inf:
                raise table.error(
                    row, place, "is not a positive price. The table must hold prices, not returns."
                )
            if prices.setdefault(day, value) != value:
                raise table.error(row, place, f"is a second price for {day}. Keep one for each date.")
        yield from found.items()


def _key(title: str) -> str:
    """`Close*`, `Close (USD)` and `Close Price` are all `close`."""
    return re.sub(r"(?<=\w)(?: price)?\**(?: \(.*\))?$", "", as_key(title[:200]))


def _is_header(cells: list[Cell]) -> bool:
    return any(as_key(cell) in _DATE for cell in cells) and not any(map(dates.readings, cells))


def _find_table(sheet: Sheet) -> tuple[Table, int | None]:
    """The table, and the place of its dates."""
    rows = sheet.rows
    at = sheet.find_header(_is_header)
    if (
        at is not None
        and at >= 2
        and [as_key(row.cells[0]) for row in rows[at - 2 : at]] == ["price", "ticker"]
    ):
        return Table.below(sheet, at, 0, _yfinance_header(sheet, at)), 0
    if at is not None:
        keys = [as_key(cell) for cell in rows[at].cells]
        when = next(keys.index(key) for key in _DATE if key in keys)
        return Table.below(sheet, at, when), when
    at = next((at - 1 for at, row in enumerate(rows) if _has_prices(row.cells)), -1)
    if at < 0:
        raise InputError(f"{sheet.name} needs a header such as Date,AAA,BBB with prices below it.")
    first = rows[at + 1].cells
    dated = next((place for place, cell in enumerate(first) if dates.readings(cell)), None)
    header = rows[at].cells
    if dated == 0 and len(header) == len(first) - 1:  # R leaves out the corner
        header = ["", *header]
    table = Table.below(sheet, at, dated or 0, header)
    return table, 0 if dated is None and (not table.header[0] or _counts_rows(table.column(0))) else dated


def _has_prices(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    numeric = sum(readings(cell).is_number for cell in filled)
    return numeric >= 2 or (numeric == 1 and any(map(dates.readings, filled)))


def _counts_rows(cells: list[Cell]) -> bool:
    values = [readings(cell).point or 0.0 for cell in cells]
    return {after - before for before, after in itertools.pairwise(values)} in ({1}, {-1}, {7}, {-7})


def _yfinance_header(sheet: Sheet, at: int) -> list[str]:
    """That package heads each column with a kind of price and, below it, a ticker."""
    kinds, tickers = ([as_text(cell) for cell in row.cells] for row in sheet.rows[at - 2 : at])
    wanted = next((key for key in _PRICE[:4] if key in map(as_key, kinds)), None)
    named = (
        ticker if as_key(kind) == wanted else "#"
        for kind, ticker in zip(kinds[1:], tickers[1:], strict=False)
    )
    return ["Date", *named]


def _price_column(table: Table, keys: list[str], when: int | None) -> int | None:
    """The column to read, unless each column is an asset. OPEN and LOW are also tickers."""
    price = next((keys.index(key) for key in _PRICE if key in keys), None)
    others = [key for place, key in enumerate(keys) if key and place != when and key not in _PRICE]
    if price is not None and (not others or {*others} & {*_BESIDE_PRICE, *_ASSET}):
        return price
    # investing.com, in any language: date, price, open, high, low, volume, change in percent.
    changes = [as_text(cell) for cell in table.column(len(keys) - 1)]
    if when == 0 and len(keys) in (6, 7) and all(cell.endswith("%") for cell in changes):
        table.sheet.notes.append(f"{table.sheet.name}: the price is read from {shown(table.header[1])}.")
        return 1
    return None


def _asset_columns(table: Table, keys: list[str], when: int | None) -> list[int]:
    places, unused = [], []
    for place, key in enumerate(keys):
        if place == when or key == "#":
            continue
        if (
            not table.has_numbers(place)
            or key in _DATE[:4]
            or (key in ("", "no") and _counts_rows(table.column(place)))
        ):
            unused += [table.header[place]] * bool(key)
        elif not key:
            raise InputError(
                f"{table.sheet.name}: column {place + 1} has numbers but no asset's name above them."
            )
        else:
            places.append(place)
    if unused:
        table.sheet.notes.append(
            f"{table.sheet.name}: columns left out, with no prices: {some_of(unused, 8)}."
        )
    if not places:
        raise InputError(f"{table.sheet.name} has no column of prices.")
    return places
