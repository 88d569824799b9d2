"""Numbers and dates, cell by cell."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator.files import dates
from orchestrator.files.numerals import readings

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("12", 12, 12),
        ("1,234", 1234, 1.234),
        ("1.234", 1.234, 1234),
        ("0,123", None, 0.123),
        ("1234,567", None, 1234.567),
        ("1,234,567", 1234567, None),
        ("12,34,567.5", 1234567.5, None),
        ("1'234.5", 1234.5, None),
        ("1\u202f234,5", None, 1234.5),
        ("\u22121.5D-3", -0.0015, None),
        ("$1,234.50", 1234.5, None),
        ("12,5 %", None, 0.125),
        ("\uff11\uff12.5", 12.5, None),
        *((text, None, None) for text in ["", "1_000", "10²", "1,23,4", "1 2", "1.2.3", "nan", "1e", "0x10"]),
    ],
)
def test_numbers(text, point, comma):
    assert readings(text) == (point, comma)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["", ",", " ", "'", "\xa0"]))
def test_a_written_number_reads_back_under_its_own_mark(number, group):
    text = f"{number:,}".replace(",", group)
    assert readings(text).point == number
    assert readings(text.translate(str.maketrans(",.", ".,"))).comma == number


@seeded
@given(st.text("0123456789.,+-e ", max_size=8))
def test_a_number_agrees_with_python_once_its_groups_are_joined(text):
    found = readings(text)
    if found.point is not None:
        assert found.point == float(text.replace(",", "").replace(" ", ""))
    if found.comma is not None:
        assert found.comma == float(text.replace(".", "").replace(" ", "").replace(",", "."))


SPELLINGS = {
    "dmy": ["%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%d %B %Y", "%a, %d %b %Y 16:00"],
    "mdy": ["%m/%d/%Y", "%m/%d/%y 4:00 PM", "%b %d, %Y", "%B %d %Y"],
    "ymd": [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%y-%m-%d",
        "%Y-%m-%dT23:30:00Z",
        "%Y-%m-%d 00:00:00-05:00",
        "%Y年%m月%d日",
    ],
}


@seeded
@given(st.dates(date(1969, 1, 1), date(2068, 12, 31)))
def test_a_written_date_reads_back_under_its_own_order(day):
    for order, spellings in SPELLINGS.items():
        for spelling in spellings:
            assert dates.readings(day.strftime(spelling))[order] == day
    assert dates.from_number(float(day.strftime("%Y%m%d"))) == day


def test_months_and_serial_numbers():
    assert {dates.readings(text)["dmy"] for text in ("2024-03", "Mar 2024", "03/2024")} == {date(2024, 3, 1)}
    assert dates.from_number(45292.75) == date(2024, 1, 1)


@pytest.mark.parametrize("text", ["2024-02-30", "13/13/2024", "2024.5", "Jan 24", "1,234.5", "may may may"])
def test_what_is_no_date(text):
    assert dates.readings(text) == {}
