import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator.files import cells, delimited
from orchestrator.files import workbook as workbooks
from orchestrator.files.cells import Conventions
from orchestrator.files.headed_rows import Table
from orchestrator.files.sheets import File
from solvers.errors import InputError
from tests.support.saving import save, separated, workbook


@pytest.fixture
def table(tmp_path):
    def read(content, **conventions):
        sheet = File(save(tmp_path, content), Conventions(**conventions)).sheet(lambda row: row[0] == "key")
        return Table.below(sheet, 0, 0)

    return read


@pytest.mark.parametrize(
    ("content", "conventions", "expected"),
    [
        ("key,x\na,1.234", {}, 1.234),
        ('key,x\na,"1,234"\nb,0.5', {}, 1234),
        ("key;x\na;1,234\nb;0,5", {}, 1.234),
        ('key,x,change\na,"7.350","1,03%"', {}, 7350),
        ("key;x\na;1,234", {"decimal": "point"}, 1234),
        ("key;x\na;1,234", {"decimal": "comma"}, 1.234),
        ("key   x\n a \t 2.5", {}, 2.5),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(table, content, conventions, expected):
    assert table(content, **conventions).numbers([1])[1][0] == expected


@pytest.mark.parametrize(
    ("content", "conventions", "message"),
    [
        ('key,x\na,"1,234"', {}, "line 2, column 'x': '1,234' could be 1234 or 1.234.*--decimal point"),
        ("key\tx\na\t1.234", {}, "--decimal comma"),
        ("key;x\na;1,5\nb;2.5", {}, r"'1,5' has a decimal comma, but '2.5' \(line 3\)"),
        ("key;x\na;1,5", {"decimal": "point"}, "not a number with a decimal point"),
        ("key,x,y\na,1,234.5,2", {}, "has 4 cells, but the header has 3.*quotes"),
        ("key,x,y\na,1,234.5,\nb,1,2", {}, "line 2 has 4 cells"),
        ("key,x,y\na,1,2\nb,1", {}, "line 3 has 2 cells"),
        ('key,x\na,1\n"b,2\nc,3', {}, "line 3: a quote"),
        ("key,x\n", {}, "no rows"),
        (" \n", {}, "is empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(9), {}, "Save it as xlsx"),
    ],
)
def test_refusals(table, content, conventions, message):
    with pytest.raises(InputError, match=message):
        table(content, **conventions).numbers([1])


def test_another_column_does_not_turn_ten_thousand_into_ten(table):
    with pytest.raises(InputError, match=r"'10\.000' could be 10 or 10000"):
        table("key,n,time\na,10.000,0.25").numbers([1, 2], counts=[1])
    assert table('key,n,time\na,"10,000",0.25').numbers([1, 2], counts=[1])[1] == [10_000]


@pytest.mark.parametrize(
    ("days", "order", "expected"),
    [
        ("01/02/2024 13/02/2024", None, date(2024, 2, 1)),
        ("01/02/2024 01/13/2024", None, date(2024, 1, 2)),
        ("30/01/24 06/02/24 13/02/24", None, date(2024, 1, 30)),
        ("08.01.2024 01.02.2024 08.02.2024", None, date(2024, 1, 8)),
        ("01/02/2024 01/03/2024", "mdy", date(2024, 1, 2)),
        ("01/02/2024 01/03/2024", None, "could be 2024-02-01 or 2024-01-02.*--date-order dmy"),
        ("24/01/13 24/01/20", None, "--date-order ymd"),
        ("13/02/2024 02/14/2024", None, "line 3.*does not fit the order"),
        ("13/02/2024", "mdy", "does not fit --date-order mdy"),
        ("2024-01-01 soon", None, "'soon' is not a date"),
    ],
)
def test_the_whole_column_settles_the_order_of_dates(table, days, order, expected):
    found = table("key,x\n" + "".join(f"{day},1\n" for day in days.split()), date_order=order)
    if isinstance(expected, date):
        assert found.dates(0)[0] == expected
    else:
        with pytest.raises(InputError, match=expected):
            found.dates(0)


def test_dates_that_a_spreadsheet_half_converted_are_refused(table):
    with pytest.raises(InputError, match="day and month exchanged"):
        table(workbook(A=[["key", "x"], [date(2024, 12, 1), 1], ["13/01/2024", 2]])).dates(0)


def test_units_join_the_header_and_totals_are_left_out_aloud(table):
    found = table("key,cpu\n,(ms)\na,1\nkey,cpu\nb,2\nTotal,3\n")
    assert (found.header, found.column(0)) == (["key", "cpu (ms)"], ["a", "b"])
    assert "line 6: left out" in found.sheet.notes[0]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(
    st.lists(st.lists(st.text('ab1 ,;|\t"\n', max_size=6), min_size=2, max_size=2), max_size=4),
    st.sampled_from(",;\t|"),
)
def test_separated_cells_read_back_whatever_they_hold(rows, delimiter):
    rows = [["key", "x", "y"], *(["a", *row] for row in rows)]
    found, _ = delimited.split(separated(rows, delimiter), "a", None, lambda row: row[0] == "key")
    assert [row.cells for row in found] == [[cell.strip() for cell in row] for row in rows]


def test_one_sheet_of_several_must_be_chosen(table):
    content = workbook(First=[["key", "x"], ["a", 1]], Second=[["key", "x"], ["a", 2]])
    with pytest.raises(InputError, match=r"'First', 'Second'.*--sheet"):
        table(content)
    assert table(content, sheet="second").column(1) == [2]
    with pytest.raises(InputError, match="no sheet 'third'"):
        table(content, sheet="third")


def rewritten(content, old, new):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(old, new) if name.endswith("sheet1.xml") else data)
    return buffer.getvalue()


def test_a_formula_gives_its_stored_value_and_never_a_blank(table):
    content = workbook(A=[["key", "x"], ["a", "=1+1"]])
    with pytest.raises(InputError, match="cell B2: the formula has no stored value"):
        table(content)
    assert table(rewritten(content, b"</f>", b"</f><v>2</v>")).column(1) == [2]


def test_limits_and_damage(table, monkeypatch):
    content = workbook(A=[["key", "x"], ["a", 1]])
    with pytest.raises(InputError, match="100 times its size"):
        table(rewritten(content, b"<sheetData>", b"<sheetData>" + b" " * 3_000_000))
    entity = b'<!DOCTYPE worksheet [<!ENTITY a "aaaa">]><worksheet'
    for damaged in (content[:-100], rewritten(content, b"<worksheet", entity)):
        with pytest.raises(InputError, match="damaged"):
            table(damaged)
    monkeypatch.setattr(cells, "MAX_CELLS", 1000)
    for large in (rewritten(content, b'<row r="2"', b'<row r="999999999999"'), "key,x\n" + "a,1\n" * 600):
        with pytest.raises(InputError, match="limit of 1,000 cells"):
            table(large)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        table(content)
