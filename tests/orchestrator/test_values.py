import itertools
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator import values
from solvers.errors import InputError

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)


@pytest.mark.parametrize(
    "typed",
    [
        "1000, 20000",
        "1e3,2E4,",
        ["1k", "20K"],
        "1_000, 0.02m, 1k",
        [1000.0, Decimal("2e4")],
        np.array([1000, 20000]),
        range(1000, 20001, 19000),
    ],
    ids=str,
)
def test_dimensions_as_people_type_them(typed):
    assert values.dims(typed) == (1000, 20000)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("5,000", "write 5000"),
        ("5.000", "ambiguous"),
        ("20 000", "ambiguous"),
        (Decimal("1.000"), "ambiguous"),
        ("1.5", "whole"),
        ("-1", "1 or more"),
        (True, "whole"),
        ("", "empty"),
        ("1e999", "too large"),
        pytest.param(10**5000, "too large", id="huge"),
        ([[1, 2]], "cannot take"),
        (itertools.count(1), "limit"),
    ],
)
def test_bad_dimensions(typed, cause):
    with pytest.raises(InputError, match=cause):
        values.dims(typed)


@seeded
@given(st.integers(1, 10**12))
def test_every_spelling_of_a_whole_number_reads_back(n):
    spellings = (n, float(n), f" {n} ", f"{n:_}", f"{n:.12e}", f"{n // 1000}.{n % 1000:03}k")
    assert {values.whole(typed, "n", least=1) for typed in spellings} == {n}


@seeded
@given(st.integers(1000, 10**12), st.sampled_from(",. '\xa0"))
def test_a_grouped_number_is_never_read_as_another(n, separator):
    with pytest.raises(InputError):
        values.whole(f"{n:,}".replace(",", separator), "n", least=1)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_keep_every_bit(x):
    assert {values.number(typed, "x") for typed in (x, repr(x), np.float64(x), Decimal(repr(x)))} == {x}


def test_starts():
    assert values.starts(2) == ("2",)
    assert values.starts(["standard", [-1.2, 1], "0,1", 3]) == ("standard", "-1.2,1", "0,1", "3")
    with pytest.raises(InputError, match="ambiguous"):
        values.starts([Decimal("-1.2"), 1])


def test_commas_inside_brackets_do_not_separate_names():
    assert values.names(["hz, dp(mu=[0.1,0.2])", "fr"], "methods") == ("hz", "dp(mu=[0.1,0.2])", "fr")
