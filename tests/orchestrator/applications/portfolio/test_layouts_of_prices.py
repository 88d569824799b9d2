"""Prices and returns as data services lay them out."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from orchestrator.applications.portfolio import one_asset
from orchestrator.applications.portfolio.inputs import read_market
from orchestrator.files.meanings import Meanings
from orchestrator.files.sheets import File
from solvers.errors import InputError
from tests.support.cli import in_process
from tests.support.saving import save, separated

CASES = Path(__file__).with_name("cases")
WEIGHTS, VARIANCE = [0.548279, 0.564068, -0.112347], 8.21009e-06
ASSETS = ["AAA", "BBB", "CCC"]
BARS = {
    name: list(csv.reader((CASES / f"stooq_pl/{name}.csv").read_text().splitlines()))[1:] for name in ASSETS
}
DAYS = [row[0] for row in BARS["AAA"]]
ENGLISH = ["Open", "High", "Low", "Close", "Volume"]
POLISH = ["Otwarcie", "Najwyższy", "Najniższy", "Zamknięcie", "Wolumen"]
BY_ASSET = [(name, kind) for name in ASSETS for kind in range(5)]
BY_KIND = [(name, kind) for kind in range(5) for name in ASSETS]
CLOSES = [(name, 3) for name in ASSETS]


def read_files(paths, columns=(), **options):
    notes, meanings = [], Meanings(columns)
    return read_market([File(path, meanings=meanings) for path in paths], notes, **options), " ".join(notes)


@pytest.fixture
def read(tmp_path):
    def market(content, *columns, **options):
        files = content if isinstance(content, dict) else {"table": content}
        paths = [save(tmp_path, separated(rows), f"{name}.csv") for name, rows in files.items()]
        return read_files(paths, columns, **options)

    return market


def assert_optimum(market, weights=WEIGHTS, variance=VARIANCE):
    solution = np.linalg.solve(market.covariance, np.ones(3))
    assert solution / solution.sum() == pytest.approx(weights, abs=1e-6)
    assert 1 / solution.sum() == pytest.approx(variance, rel=1e-5)


def wide(columns, *heads):
    """Each head is a corner and a function from an asset and a kind to a title."""
    top = [[corner, *(title(*column) for column in columns)] for corner, title in heads]
    return top + [[day, *(BARS[name][at][1 + kind] for name, kind in columns)] for at, day in enumerate(DAYS)]


def long(header, cells=lambda row: row):
    return [header, *([*cells(row), name] for name in ASSETS for row in BARS[name])]


def each(header, cells=lambda row: row):
    return {name: [*([header] if header else []), *map(cells, BARS[name])] for name in ASSETS}


def asset(name, kind):
    return name


def english(name, kind):
    return ENGLISH[kind]


def blank(name, kind):
    return ""


LAYOUTS = {
    "tickers above": (wide(BY_ASSET, ("", asset), ("", english), ("Date", blank)), []),
    "kinds above": (wide(BY_KIND, ("Attributes", english), ("Symbols", asset), ("Date", blank)), []),
    "no word for the date": (wide(BY_KIND, ("", english), ("", asset)), []),
    "date above": (wide(BY_ASSET, ("Date", asset), ("", english)), []),
    "merged tickers": (wide(BY_ASSET, ("", lambda name, kind: name * (kind == 0)), ("Date", english)), []),
    "closes alone": (wide(CLOSES, ("Price", english), ("Ticker", asset), ("Date", blank)), []),
    "foreign in two rows": (
        wide(BY_ASSET, ("", asset), ("Data", lambda _, kind: POLISH[kind])),
        ["Zamknięcie=price"],
    ),
    "quantmod": (wide(BY_ASSET, ("Index", lambda name, kind: f"{name}.{ENGLISH[kind]}")), []),
    "flattened": (wide(BY_KIND, ("Date", lambda name, kind: f"{ENGLISH[kind]}_{name}")), []),
    "tuples": (wide(BY_KIND, ("Date", lambda name, kind: str((ENGLISH[kind], name)))), []),
    "long, foreign": (long(["Dzień", *POLISH, "Spółka"]), []),
    "long, one number": (long(["Date", "Kurs", "Firma"], lambda row: [row[0], row[4]]), []),
    "long, mapped": (long(["Tag", "Kurs", "Stück", "Firma"], lambda row: [row[0], *row[4:]]), ["Kurs=price"]),
    "long, in any case": ([*long(["Date", *ENGLISH, "Name"])[:-1], [*BARS["CCC"][-1], "ccc"]], []),
    "days as numbers": (
        [
            [{day: 45351 + int(day[-2:]) for day in DAYS}.get(row[0], row[0]), *row[1:]]
            for row in wide(CLOSES, ("Tag", asset))
        ],
        [],
    ),
    "angles": (long([f"<{title.upper()}>" for title in ("date", *ENGLISH, "ticker")]), []),
    "Russian files": (each(["Дата", "Откр.", "Макс.", "Мин.", "Закр.", "Объём"]), []),
    "files without headers": (each(None), []),
    "close before high": (
        each(["日期", "开盘", "收盘", "最高", "最低"], lambda row: [row[at] for at in (0, 1, 4, 2, 3)]),
        ["收盘=price"],
    ),
    "one column too many": (
        wide([*CLOSES, ("AAA", 4)], ("Date", lambda name, kind: name + "x" * (kind - 3))),
        ["5=ignore"],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_portfolio(read, layout):
    content, columns = LAYOUTS[layout]
    market, _ = read(content, *columns)
    assert list(market.assets) == ASSETS
    assert_optimum(market)


@pytest.mark.parametrize("pattern", ["stooq_pl/*", "yfinance_by_ticker.csv", "long_name_column.csv"])
def test_files_of_data_services(pattern):
    market, notes = read_files(sorted(CASES.glob(pattern)))
    assert list(market.assets) == ASSETS and ("read from 'Zamkniecie'" in notes) == ("stooq" in pattern)
    assert_optimum(market)


def test_names_that_are_numbers(read):
    market, _ = read(wide(CLOSES, ("", lambda name, kind: 7203 + ASSETS.index(name))))
    assert market.assets == ("7203", "7204", "7205")
    assert_optimum(market)


def test_returns_through_the_command():
    words = [
        "--returns",
        CASES / "returns.csv",
        "--column",
        "1=date",
        "--methods=dp",
        "--no-chart",
        "--format=json",
    ]
    found = json.loads(in_process("portfolio", *words).stdout)
    assert found["weights"] == pytest.approx(dict(zip(ASSETS, WEIGHTS, strict=True)), abs=2e-6)
    assert found["variance"] == pytest.approx(VARIANCE, rel=1e-5)


def test_other_layouts_of_returns(read):
    header, *rows = csv.reader((CASES / "returns.csv").read_text().splitlines())
    percent = [[row[0], *(f"{100 * float(cell):.8f}%" for cell in row[1:])] for row in rows]
    stacked = [[row[0], name, 50, row[at]] for at, name in enumerate(ASSETS, start=1) for row in rows]
    for content in (
        [header, *percent],
        [row[1:] for row in rows],
        [["date", "ticker", "price", "ret"], *stacked],
    ):
        assert_optimum(read(content, returns=True)[0])
    with pytest.raises(InputError, match="give --returns"):
        read([header, *rows])
    with pytest.raises(InputError, match="leave out --returns"):
        read(wide(CLOSES, ("Date", asset)), returns=True)
    with pytest.raises(InputError, match=r"'-99\.99' is not a return"):
        read([header, *rows, ["2024-03-21", 0, -99.99, 0]], returns=True)


def test_one_bad_price_is_named():
    with pytest.raises(InputError, match=r"line 5, column 'BBB': '-4\.5' is not a positive price") as refusal:
        read_files([CASES / "one_negative_price.csv"])
    assert "returns" not in str(refusal.value)


def test_one_file_of_one_asset_is_refused():
    with pytest.raises(InputError, match="holds one asset"):
        read_files([CASES / "stooq_pl/AAA.csv"])


@pytest.mark.parametrize(
    "columns",
    [
        [("AAA", kind) for kind in (3, 0, 1, 2)],
        [("BBB", kind) for kind in (4, 3, 2, 1, 0)],
        [("CCC", kind) for kind in (1, 2, 3)],
        [("AAA", 3), ("AAA", 4)],
        BY_ASSET,
        BY_KIND,
    ],
)
def test_the_columns_of_one_asset_are_never_assets(read, columns):
    with pytest.raises(InputError, match=r"looks like .*--column TITLE=price"):
        read(wide(columns, ("Data", lambda name, kind: f"{POLISH[kind]} {name}")))


def test_nor_are_its_rows(read):
    rows = [[row[0], kind, cell] for row in BARS["AAA"] for kind, cell in zip(POLISH, row[1:], strict=True)]
    with pytest.raises(InputError, match=r"looks like the high, the low.*Pole=ticker"):
        read([["Data", "Pole", "Wartość"], *rows])
    assert list(read([["Data", "Pole", "Wartość"], *rows], "Pole=ticker")[0].assets) == POLISH


def test_the_user_has_the_last_word_and_twins_are_pointed_out(read):
    head = ("Data", lambda _, kind: POLISH[kind])
    market, _ = read(wide([("AAA", kind) for kind in range(4)], head), "Najwyższy=asset")
    assert list(market.assets) == POLISH[:4]
    assert "stay very close" in read(wide([("AAA", 0), ("AAA", 3)], head))[1]
    with pytest.raises(InputError, match=r"meaning 'close'\. Choose from date, price"):
        read(wide(CLOSES, ("Date", asset)), "AAA=close")
    with pytest.raises(InputError, match="names 'DDD', but no column"):
        read(wide(CLOSES, ("Date", asset)), "DDD=ignore")


def test_bars_of_a_random_walk_are_told_from_assets_that_start_level():
    random = np.random.default_rng(0)
    for _ in range(50):
        ticks = 100 * np.exp(np.cumsum(random.normal(0, 0.002, 60 * 50))).reshape(60, 50)
        bars = np.column_stack([ticks[:, 0], ticks.max(axis=1), ticks.min(axis=1), ticks[:, -1]])
        assert one_asset.closing_column(bars) == 3
        assert one_asset.closing_column(bars[:, [3, 1, 2, 0]]) is None
        steps = random.normal(0, 0.01, (250, 6)) + random.normal(0, 0.01, (250, 1))
        assert one_asset.find_bars(100 * np.exp(np.cumsum(steps, axis=0))) is None


def test_or_library():
    market, _ = read_files([CASES / "orlib.txt"])
    assert_optimum(market, [0.308291, 0.030787, 0.660922], 0.000682674)
    assert market.mean.tolist() == [0.002, 0.004, 0.003]
    assert (read_market([], [], cov=File(CASES / "orlib.txt")).covariance == market.covariance).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3\n .002", "4\n .002", "number of assets, but 3 rows"),
        (" 2 3 .3\n", "", "no correlation of the assets 2 and 3"),
        ("2 3 .3", "2 4 .3", "line 9 should hold two numbers from 1 to 3"),
        ("2 2 1.0", "2 2 .0025", "line 8: that correlation is 1, not 0.0025"),
        (".05", "-.05", "line 3 should hold an asset's mean"),
    ],
)
def test_a_damaged_or_library_file(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_files([save(tmp_path, (CASES / "orlib.txt").read_text().replace(old, new))])
