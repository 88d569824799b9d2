from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.errors import InputError
from solvers.problems.starts import count_starts, parse_start, parse_starts

PROBLEM = SimpleNamespace(start=lambda n: np.arange(float(n)))


@pytest.mark.parametrize(
    ("label", "spellings", "point"),
    [
        ("standard", [" Standard ", "1*standard", "1.0 * standard"], [0, 1, 2, 3]),
        ("10*standard", ["1e1*standard"], [0, 10, 20, 30]),
        ("2", ["2.0", "+2", "2,2", "2,...", "2, 2, ...", "4/2", "02", "[2, 2]"], [2, 2, 2, 2]),
        ("0", ["-0", "0*standard", "-0.0,0", "-(0)"], [0, 0, 0, 0]),
        ("-1.2,1", ["-1.20, 1.0", "-1.2,1,-1.2,1", "(-1.2, 1)"], [-1.2, 1, -1.2, 1]),
        ("1,2,1", [], [1, 2, 1, 1]),
        ("1,2,3,4,5", [], [1, 2, 3, 4]),
        ("100,-1,...", ["100, -1, -1, ...", "100,-1,\N{HORIZONTAL ELLIPSIS}"], [100, -1, -1, -1]),
        ("1,2,3,4,5,...", [], [1, 2, 3, 4]),
        ("i/100", ["I / 1e2", "(i)/100.0"], [0.01, 0.02, 0.03, 0.04]),
        ("0.2/n", [".2/n"], [0.05] * 4),
        ("1-i/n", ["1 - (i/n)"], [0.75, 0.5, 0.25, 0]),
        ("-i/(n+1)", [], [-0.2, -0.4, -0.6, -0.8]),
        ("3,-1", ["[3 -1]", "[3 -1 3 -1]"], [3, -1, 3, -1]),
        ("(-1)^i*i^2", ["(-1)**i * i\N{SUPERSCRIPT TWO}"], [-1, 4, -9, 16]),
        ("mod(i,2)-sign(abs(i-3))", ["(i mod 2) - sgn(|i - 3|)", "i%2 - sign(abs(i-3))"], [0, -1, 1, -1]),
        ("max(i,3) if 1<i and i<n else 0", ["max{i, 3} if 1 < i < n else 0"], [0, 3, 3, 0]),
    ],
)
def test_forms(label, spellings, point):
    for text in (label, *spellings):
        start = parse_start(text)
        x = start.vector(PROBLEM, 4)
        assert (start.label, x.tolist(), x.dtype) == (label, point, np.float64)


def test_elementary_functions():
    x = parse_start("0.5 + 0.3*sin(\N{GREEK SMALL LETTER PI}*i/n)").vector(PROBLEM, 7)
    np.testing.assert_allclose(x, 0.5 + 0.3 * np.sin(np.pi * np.arange(1, 8) / 7), rtol=1e-15)


def test_random_is_splitmix64():
    # The generator's well-known first outputs for this seed.
    outputs = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    x = parse_start("random(seed=1234567, low=0)").vector(PROBLEM, 3)
    assert x.tolist() == [(bits >> 11) / 2**53 for bits in outputs]


def test_random_is_uniform_between_minus_one_and_one():
    x = parse_start("random(seed=3)").vector(PROBLEM, 100_000)
    np.testing.assert_allclose(np.sort(x), np.linspace(-1, 1, x.size), atol=0.01)


def test_labels_of_random():
    assert parse_start("random").label == "random(seed=0)"
    assert parse_start("RANDOM(3.0, low=-1)").label == "random(seed=3)"
    assert parse_start("random(high=5, seed=3)").label == "random(seed=3,high=5)"


@pytest.mark.parametrize(
    ("text", "label", "x0"),
    [
        ("Perturbed(1)", "perturbed(seed=1,size=0.01)", [0, 1, 2]),
        ("perturbed(1, from=1*standard)", "perturbed(seed=1,size=0.01)", [0, 1, 2]),
        ("perturbed(from=-1.2, 1, seed=1)", "perturbed(seed=1,size=0.01,from=-1.2,1)", [-1.2, 1, -1.2]),
        ("perturbed(1, from=(5, 1, ...))", "perturbed(seed=1,size=0.01,from=5,1,...)", [5, 1, 1]),
    ],
)
def test_perturbed(text, label, x0):
    start, u = parse_start(text), parse_start("random(seed=1)").vector(PROBLEM, 3)
    assert (start.label, parse_start(label)) == (label, start)
    assert start.vector(PROBLEM, 3).tolist() == [x + 0.01 * (1 + abs(x)) * u[i] for i, x in enumerate(x0)]


@pytest.mark.parametrize(("base", "unit"), [("1.5", 2.0**-52), ("-3e-9", 2.0**-81), ("0", 2.0**-52)])
def test_nudged_moves_every_entry_by_a_few_last_bits(base, unit):
    x = parse_start(f"nudged(seed=2,from={base})").vector(PROBLEM, 200)
    assert set((x - float(base)) / unit) == {-4, -3, -2, -1, 1, 2, 3, 4}


def test_seeds_can_be_swept():
    assert [start.label for start in parse_starts("random(seed=[1 3])")] == [
        "random(seed=1)",
        "random(seed=3)",
    ]
    text = "perturbed(seed=1:5, size=[0.1, 1], from=[1,2])"
    assert len(set(parse_starts(text))) == count_starts(text) == 10
    assert count_starts("nudged(seed=1:1e15)") == 10**15
    with pytest.raises(InputError, match="the limit is 100,000"):
        parse_starts("nudged(seed=1:1e15)")


@pytest.mark.parametrize(
    "text",
    [
        *["", "abc", "nan", "inf", "1e999", "1/0", "1e999*i", "1,,2", "1,", ",...", "...", "1,...,2", "1 2"],
        *[
            "*standard",
            "x*standard",
            "2i",
            "2in",
            "i > 2",
            "1 if i else 2",
            "mod(i)",
            "<i,n>",
            "9**9**9**9",
            "n(2)",
            "i.e",
            "e",
            "()",
            "i" + "+i" * 200,
        ],
        *[
            "random(seed=-1)",
            "random(seed=1.5)",
            "random(seed=[1,2])",
            "random(sed=1)",
            "random(low=1)",
            "random(",
            "random(from=2)",
            "perturbed(size=0)",
            "perturbed(from=abc)",
            "perturbed(from=random(seed=1:2))",
            "perturbed(from=" * 400 + "1" + ")" * 400,
            "nudged(ulps=0.5)",
        ],
    ],
)
@pytest.mark.filterwarnings("error")
def test_bad_text(text):
    with pytest.raises(InputError):
        parse_start(text)


@pytest.mark.parametrize("text", ["1/(i-2)", "1e308*standard"])
@pytest.mark.filterwarnings("error")
def test_a_point_must_be_finite(text):
    with pytest.raises(InputError, match="not finite at n = 4"):
        parse_start(text).vector(PROBLEM, 4)


NUMBERS = st.floats(allow_nan=False, allow_infinity=False).map(repr)
WORDS = st.sampled_from([*"in+-*/(), 012.e", "...", "standard", "random", "seed="])
FORMULAS = st.recursive(
    NUMBERS | st.sampled_from("in"),
    lambda parts: st.builds("({}{}{})".format, parts, st.sampled_from("+-*/"), parts),
    max_leaves=5,
)


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(st.lists(WORDS | NUMBERS, max_size=7).map("".join) | st.lists(NUMBERS).map(",".join) | FORMULAS)
def test_text_is_refused_or_its_label_reads_back(text):
    try:
        start = parse_start(text)
    except InputError:
        return
    assert parse_start(start.label) == start
