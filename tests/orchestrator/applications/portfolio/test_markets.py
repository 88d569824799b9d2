"""Reading prices, covariances and means."""

import statistics
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator.applications.portfolio.moments import market_from_moments
from orchestrator.applications.portfolio.prices import market_from_prices
from orchestrator.files.sheets import File
from solvers.errors import InputError
from tests.support.saving import FORMS, german, save, separated

DAYS = [date(2024, 1, 2) + timedelta(weeks=week) for week in range(7)]
PRICES = {
    "Société": [1234.5, 1250.75, 1210.25, 1260.5, 1270.1, 1255.9, 1301.0],
    "LOW": [20.25, 20.5, 21.1, 20.9, 21.4, 21.9, 21.0],
    "OPEN": [3.125, 3.25, 3.2, 3.31, 3.28, 3.4, 3.7],
}
WIDE = [["Date", *PRICES], *map(list, zip(DAYS, *PRICES.values(), strict=True))]
MATRIX = [["", "Société", "B", "C"], ["Société", 4.5, 1, 0.25], ["B", 1, 1200.5, -2], ["C", 0.25, -2, 3]]
MEANS = [
    ["asset", "variance", "Mean"],
    ["c", 3, 0.03],
    ["other", 1, 9],
    ["SOCIÉTÉ", 4.5, 0.01],
    ["B", 9, 0.02],
]


@pytest.fixture
def from_prices(tmp_path):
    def read(content=None, **by_name):
        notes = []
        files = [
            File(save(tmp_path, text, f"{name}.csv")) for name, text in (by_name or {"a": content}).items()
        ]
        return market_from_prices(files, notes), " ".join(notes)

    return read


@pytest.fixture
def from_moments(tmp_path):
    def read(matrix, means=None):
        notes = []
        mean_file = means and File(save(tmp_path, means, "mean.csv"))
        return market_from_moments(File(save(tmp_path, matrix)), mean_file, notes), " ".join(notes)

    return read


def assert_has_returns_of(market, prices):
    assert set(market.assets) == set(prices)
    returns = [[(now - before) / before for before, now in pairwise(prices[name])] for name in market.assets]
    np.testing.assert_allclose(market.mean, [statistics.mean(one) for one in returns], rtol=1e-12)
    expected = [[statistics.covariance(one, other) for other in returns] for one in returns]
    np.testing.assert_allclose(market.covariance, expected, rtol=1e-10)


def assert_is_the_matrix(market):
    assert market.covariance.tolist() == [row[1:] for row in MATRIX[1:]]
    assert market.mean.tolist() == [0.01, 0.02, 0.03]


@pytest.mark.parametrize("form", FORMS)
def test_prices_in_every_form(from_prices, form):
    assert_has_returns_of(from_prices(FORMS[form]([WIDE[0], *WIDE[:0:-1]]))[0], PRICES)


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_and_its_means_in_every_form(from_moments, form):
    market, _ = from_moments(FORMS[form](MATRIX), FORMS[form](MEANS))
    assert market.assets == ("Société", "B", "C")
    assert_is_the_matrix(market)


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Ticker", "Date", "Close"],
            *([name, *pair] for name in PRICES for pair in zip(DAYS, PRICES[name], strict=True)),
        ],
        [
            ["Price", *["Close"] * 3, *["Volume"] * 3],
            ["Ticker", *PRICES, *PRICES],
            ["Date", *[""] * 6],
            *([*row, 5, 6, 7] for row in WIDE[1:]),
        ],
        [WIDE[0][1:], *WIDE[1:]],
        [["Päivä", *PRICES], *WIDE[1:]],
        [["Obs", *PRICES], *([at, *row[1:]] for at, row in enumerate(WIDE[1:]))],
        [["", *WIDE[0], "note"], *([at, *row, "fine"] for at, row in enumerate(WIDE[1:]))],
    ],
    ids=["long", "yfinance", "no corner", "foreign", "numbered", "further columns"],
)
def test_other_layouts_of_prices(from_prices, rows):
    assert_has_returns_of(from_prices(separated(rows))[0], PRICES)


def test_rows_without_dates_are_taken_in_order_aloud(from_prices):
    market, notes = from_prices(separated([row[1:] for row in WIDE]))
    assert_has_returns_of(market, PRICES)
    assert "first row is taken to be the oldest" in notes


def test_one_file_an_asset_with_a_gap(from_prices):
    yahoo = [["Date", "Open", "High", "Low", "Close*", "Adj Close**", "Volume"]]
    yahoo += [[row[0], 1, 2, 1, 2, row[2], 900] for row in WIDE[1:]]
    yahoo[3][1:] = ["null"] * 6
    english = [["Date", "Price", "Open", "High", "Low", "Vol.", "Change %"]]
    english += [[row[0], row[1], 1, 2, 1, "1.2M", "0.50%"] for row in WIDE[:0:-1]]
    foreign = [["Datum", "Zuletzt", "Eröffn.", "Hoch", "Tief", "Vol.", "+/- %"]]
    foreign += [[row[0], row[3], 1, 2, 1, "1,2M", "0,50%"] for row in WIDE[:0:-1]]
    market, notes = from_prices(
        **{"Société Historical Data": separated(english, number="{:,}".format, day="%m/%d/%Y")},
        LOW=separated(yahoo),
        OPEN=separated(foreign, number=german, day="%d.%m.%Y"),
    )
    assert_has_returns_of(market, {name: prices[:2] + prices[3:] for name, prices in PRICES.items()})
    assert "6 of 7 dates" in notes and "LOW lacks 1" in notes


def changed(row, column, cell):
    rows = [list(row) for row in WIDE]
    rows[row][column] = cell
    return rows


def test_a_change_of_units_is_pointed_out(from_prices):
    assert "LOW jumps from 20.5 to 2110" in from_prices(separated(changed(3, 2, 2110)))[1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(2, 2, 0), "line 3, column 'LOW': '0' is not a positive price"),
        (changed(2, 2, -1.5), "not a positive price"),
        (changed(2, 2, "about 3"), "is not a price"),
        (changed(2, 0, DAYS[0]), "second price for 2024-01-02"),
        (changed(0, 2, "open"), "'OPEN' is given twice"),
        (changed(0, 2, ""), "column 3 has numbers but no asset's name"),
        (WIDE[:5], "Too few dates: 3 assets need 5 .* have 4"),
        ([row[:2] for row in WIDE], "holds one asset"),
        ([["A", "B"], ["x", "y"]], "needs a header"),
        ([[*WIDE[0], "twin"], *([*row, 2 * row[2]] for row in WIDE[1:])], "singular: a mix of LOW, twin"),
        ([[*WIDE[0], "cash"], *([*row, 1] for row in WIDE[1:])], "singular: cash has no variance"),
        ([[*WIDE[0], "bond"], *([*r, 1.01**k] for k, r in enumerate(WIDE[1:]))], "singular: bond has"),
    ],
)
def test_refused_prices(from_prices, rows, message):
    with pytest.raises(InputError, match=message):
        from_prices(separated(rows))


@pytest.mark.parametrize(
    ("matrix", "means", "first"),
    [
        ("4.5 1 0.25\n1 1200.5 -2\n0.25 -2 3", "0.01\n0.02\n0.03", "asset 1"),
        ("4,5;1;0,25\n1;1200,5;-2\n0,25;-2;3", "1%;2%;3%", "asset 1"),
        ("A,B,C\n4.5,1,0.25\n1,1200.5,-2\n0.25,-2,3", "C,B,A\n0.03,0.02,0.01", "A"),
        ("A,4.5,1,0.25\nB,1,1200.5,-2\nC,0.25,-2,3", ",A,B,C\nsd,2,3,4\nmean,0.01,0.02,0.03", "A"),
        ("A,B,C\nA,4.5,1,0.25\nB,1,1200.5,-2\nC,0.25,-2,3", "A,0.01\nB,0.02\nC,0.03\nTotal,0.06", "A"),
        (",A,B,C\nA,4.5\nB,1,1200.5\nC,0.25,-2,3", "mean\n0.01\n0.02\n0.03", "A"),
        (",A,B,C\nA,4.5,1,0.25\nB,,1200.5,-2\nC,,,3", "0.01,0.02,0.03", "A"),
        (
            ",7203,6758,9984\n7203,4.5,1,0.25\n6758,1,1200.5,-2\n9984,0.25,-2,3",
            "9984,.03\n6758,.02\n7203,.01",
            "7203",
        ),
    ],
)
def test_other_layouts_of_a_matrix_and_its_means(from_moments, matrix, means, first):
    market, _ = from_moments(matrix, means)
    assert market.assets[0] == first
    assert_is_the_matrix(market)


def test_an_asymmetric_matrix_is_averaged_and_the_cells_are_named(from_moments):
    market, notes = from_moments(",A,B\nA,4e-20,1e-20\nB,2e-20,9e-20")
    assert market.covariance[0, 1] == market.covariance[1, 0] == pytest.approx(1.5e-20, rel=1e-15, abs=0)
    assert "B/A is 2e-20 but A/B is 1e-20" in notes
    assert "correlations" in from_moments("1,0.5\n0.5,1")[1]


@pytest.mark.parametrize(
    ("matrix", "means", "message"),
    [
        ("A,B,C\n2,3,0\n3,2,0\n0,0,1", None, "indefinite: a mix of A, B would"),
        ("A,B\n-1,0\n0,1", None, "indefinite: the variance of A is -1"),
        ("A,B\n1e-9,2e-9\n2e-9,4e-9", None, "singular"),
        ("1,0,0\n0,1,0", None, "2 rows and 3 columns"),
        (",A,B,C\nA,2,,0\nB,0,2,0\nC,0,0,2", None, "line 2, column 'B': the blank is not a covariance"),
        (",A,B\nA,2,0\nC,0,2", None, "no column for 'C'"),
        ("A,a\n2,0\n0,2", None, "given twice"),
        ("A,B\n2,0\n0,2", "A,1\nC,2", "no mean for B"),
        ("A,B\n2,0\n0,2", "A,1\nB,2\nb,3", "more than one mean for B"),
        ("A,B\n2,0\n0,2", "A,n/a\nB,2", "'n/a' is not a mean return"),
        ("A,B\n2,0\n0,2", "A,1,2\nB,2,3", "Head one of them 'mean'"),
        ("2,0\n0,2", "1\n2\n3", "3 means, but the matrix has 2"),
    ],
)
def test_refused_moments(from_moments, matrix, means, message):
    with pytest.raises(InputError, match=message):
        from_moments(matrix, means)


CELLS = ["", "A", "B", "Date", "Close", "mean", "Total", "2024-01-02", "1", "2", "0.5", "-1", "1e999"]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), max_size=5))
def test_any_table_gives_a_sound_market_or_a_refusal(tmp_path_factory, rows):
    folder = tmp_path_factory.getbasetemp()
    file, matrix = File(save(folder, separated(rows))), File(save(folder, "A,B\n2,0\n0,2", "matrix.csv"))
    for read, arguments in [
        (market_from_prices, [[file]]),
        (market_from_moments, [file, None]),
        (market_from_moments, [matrix, file]),
    ]:
        try:
            market = read(*arguments, [])
        except InputError:
            continue
        assert np.linalg.eigvalsh(market.covariance)[0] > 0
        assert market.mean is None or np.isfinite(market.mean).sum() == len(market.assets)
