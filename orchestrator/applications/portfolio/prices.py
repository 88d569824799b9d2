"""A market from the history of each asset: its prices, or its returns."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from orchestrator.applications.portfolio import one_asset
from orchestrator.applications.portfolio.market import Market, check_count
from orchestrator.applications.portfolio.quote_columns import Quotes, find_quotes, is_header
from orchestrator.files.cells import as_key, as_text, shown
from orchestrator.files.meanings import flag
from orchestrator.files.numerals import is_missing
from orchestrator.files.sheets import File
from orchestrator.wording import counted, some_of
from solvers.errors import InputError
from solvers.objective import Vector

Series = dict[date, float]

_GAP_CODES = (-99.99, -999.0)  # in Kenneth French's data library


def market_from_prices(files: Sequence[File], notes: list[str], returns: bool = False) -> Market:
    """The sample covariance and mean of the returns (P[t] - P[t-1]) / P[t-1], on the dates that all share.

    With `returns`, the files hold those already.
    """
    series: dict[str, Series] = {}
    seen: set[str] = set()
    for file in files:
        sheet = file.sheet(lambda cells: is_header(cells, files[0].meanings))
        quotes = find_quotes(sheet, file.stem, returns)
        found = _read(quotes, returns, alone=len(files) == 1)
        for asset, _, history in found:
            if as_key(asset) in seen:
                raise InputError(
                    f"{file.name}: the asset {shown(asset)} is given twice. If that is the title of a "
                    "kind of price, say which to read with --column TITLE=price."
                )
            seen.add(as_key(asset))
            series[asset] = history
        if not returns:
            _check_apart(quotes, found)
        notes += file.notes
    files[0].meanings.check_all_taken()
    if len(series) == len(files) == 1:
        raise InputError(
            f"{files[0].name} holds one asset, and a portfolio needs two or more. Give a file for each. "
            "If its columns are different assets, say so of one with --column TITLE=asset."
        )
    check_count(len(series))
    # m returns give a sample covariance of rank m - 1 at most.
    days = _common_dates(series, len(series) + (1 if returns else 2), notes)
    table = np.array([[history[day] for history in series.values()] for day in days])
    with np.errstate(all="ignore"):
        rates = (
            _checked_returns(table, list(series), notes) if returns else _returns(table, list(series), notes)
        )
        return Market.checked(tuple(series), np.cov(rates, rowvar=False), rates.mean(axis=0), notes)


def _returns(prices: Vector, assets: list[str], notes: list[str]) -> Vector:
    ratios = prices[1:] / prices[:-1]
    for place, asset in enumerate(assets):
        if (jumps := np.flatnonzero((ratios[:, place] > 50) | (ratios[:, place] < 1 / 50))).size:
            before, after = prices[jumps[0] : jumps[0] + 2, place]
            notes.append(
                f"The price of {asset} jumps from {before:g} to {after:g}. Check for a change of units."
            )
    return np.diff(prices, axis=0) / prices[:-1]


def _checked_returns(returns: Vector, assets: list[str], notes: list[str]) -> Vector:
    like_prices = [asset for asset, least in zip(assets, returns.min(axis=0), strict=True) if least > 0.5]
    if like_prices == assets:
        raise InputError(
            "Every return is above 0.5, so these look like prices: leave out --returns. "
            "A return of 2% is written 0.02 or 2%, not 1.02."
        )
    if like_prices:
        notes.append(f"Every return of {some_of(like_prices)} is above 0.5. Check that these are not prices.")
    if returns.min() < -1:
        notes.append("Some returns are below -1. If they are in percent, so are the variance and the mean.")
    return returns


def _common_dates(series: dict[str, Series], needed: int, notes: list[str]) -> list[date]:
    every: set[date] = set().union(*series.values())
    common = sorted(every.intersection(*series.values()))
    lacking = sorted((a for a in series if len(series[a]) < len(every)), key=lambda a: len(series[a]))
    gaps = some_of(f"{asset} lacks {len(every) - len(series[asset]):,}" for asset in lacking)
    if len(common) < needed:
        raise InputError(
            f"Too few dates: {len(series):,} assets need {needed:,} on which all have a value, "
            f"but have {len(common):,}." + f" Of {counted(len(every), 'date')}, {gaps}." * bool(lacking)
        )
    if lacking:
        notes.append(f"Using the {len(common):,} of {len(every):,} dates on which all have a value: {gaps}.")
    return common


def _read(quotes: Quotes, returns: bool, alone: bool) -> list[tuple[str, int, Series]]:
    """Each asset, with its column and its history."""
    table, sheet, kind = quotes.table, quotes.table.sheet, "return" if returns else "price"
    if quotes.days is None and (not alone or quotes.tickers is not None):
        raise InputError(
            f"{sheet.name} has no column of dates by which to join the assets. "
            f"If it has one, say which, as in {flag(table.header, 0, 'date')}."
        )
    if quotes.days is None and not returns:
        sheet.notes.append(
            f"{sheet.name} has no column of dates, so its first row is taken to be the oldest."
        )
    days = quotes.days or [date.fromordinal(1 + at) for at in range(len(table.rows))]
    columns = table.numbers(quotes.assets)
    numbers = [value for values in columns.values() for value in values if value is not None]
    like_returns = sum(value < 0 for value in numbers) > max(1, len(numbers) / 10)
    advice = " If the table holds returns, give --returns."
    found = []
    for place, values in columns.items():
        histories: dict[str, Series] = {quotes.assets[place]: {}} if quotes.tickers is None else {}
        spellings: dict[str, str] = {}
        for row, day, value in zip(table.rows, days, values, strict=True):
            asset = quotes.assets[place] if quotes.tickers is None else as_text(row.cells[quotes.tickers])
            if not asset:
                raise table.error(row, quotes.tickers or 0, "should be an asset's name.")
            history = histories.setdefault(spellings.setdefault(as_key(asset), asset), {})
            if value is None and is_missing(row.cells[place]):
                continue
            if value is None or not math.isfinite(value) or (returns and value in _GAP_CODES):
                raise table.error(row, place, f"is not a {kind}. Leave a gap blank.")
            if not returns and str(row.cells[place]).endswith("%"):
                raise table.error(row, place, f"is not a price.{advice}")
            if not returns and value <= 0:
                remedy = advice if like_returns else " Correct it, or leave it blank as a gap."
                raise table.error(row, place, f"is not a positive price.{remedy}")
            if history.setdefault(day, value) != value:
                raise table.error(
                    row,
                    place,
                    f"is a second {kind} for {day}. Keep one for each date, or say which column names the "
                    "assets with --column TITLE=ticker.",
                )
        found += [(asset, place, history) for asset, history in histories.items()]
    return found


def _check_apart(quotes: Quotes, found: list[tuple[str, int, Series]]) -> None:
    """What one file offers as several assets must not be the high, the low or the volume of one."""
    doubtful = [one for one in found if one[1] not in quotes.vouched]
    days = sorted(set.intersection(*({*history} for _, _, history in doubtful))) if doubtful[1:] else []
    if len(days) < 3:
        return
    table, (names, places, histories) = quotes.table, zip(*doubtful, strict=True)
    prices = np.array([[history[day] for history in histories] for day in days])
    if bars := one_asset.find_bars(prices):
        suspects, what = (
            [bars.high, bars.low, *bars.between],
            "the high, the low and other prices of one asset",
        )
    elif (volume := one_asset.find_volume(prices)) is not None:
        suspects, what = [volume], "a volume of trade"
    else:
        if twins := one_asset.find_twins(prices):
            table.sheet.notes.append(
                f"{table.sheet.name}: {names[twins[0]]} and {names[twins[1]]} stay very close. "
                "Check that they are not two prices of one asset."
            )
        return
    overruling = (places[suspects[0]], "asset") if quotes.tickers is None else (quotes.tickers, "ticker")
    raise InputError(
        f"{table.sheet.name}: what stands under {some_of(shown(names[at]) for at in suspects)} looks like "
        f"{what}. Say which column to read with --column TITLE=price. If it is an asset in its own right, "
        f"give {flag(table.header, *overruling)}."
    )
