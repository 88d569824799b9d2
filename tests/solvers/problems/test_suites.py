import pytest

from solvers.errors import InputError
from solvers.problems import SUITES, SuiteEntry, get_problem, suite
from solvers.problems.starts import parse_start

PAPERS = ["htt", "prp-hrm", "awhcg", "dp"]


def instances(name):
    return [(e.problem, n, start) for e in SUITES.get(name).entries for n in e.dims for start in e.starts]


@pytest.mark.parametrize(
    ("name", "size"), [("htt", 170), ("prp-hrm", 548), ("awhcg", 45), ("dp", 105), ("hfp", 404)]
)
def test_sizes(name, size):
    assert len(instances(name)) == len(set(instances(name))) == size


def test_andrei_is_in_the_order_of_the_collection():
    entries = SUITES.get("andrei").entries
    # No. 51 is the twelve DIXMAAN functions, and no. 79 repeats no. 58.
    assert [int(entry.row) for entry in entries] == [
        *range(1, 51),
        *[51] * 12,
        *range(52, 79),
        *range(80, 92),
    ]
    assert [entry.problem for entry in entries[50:62]] == [f"dixmaan{letter}" for letter in "abcdefghijkl"]
    assert (entries[0].problem, entries[-1].problem) == ("ext-freudenstein-roth", "himmelbh")
    assert {(entry.dims, entry.starts) for entry in entries} == {((), ("standard",))}


@pytest.mark.parametrize("name", PAPERS)
def test_instances_run_as_listed_and_share_the_standard_start(name):
    for problem_name, n, start in instances(name):
        problem = get_problem(problem_name)
        assert problem.fit_dim(n) == n
        is_standard = (parse_start(start).vector(problem, n) == problem.start(n)).all()
        assert is_standard == (start == "standard")


def test_printed_names_resolve_unless_they_usually_mean_another_function():
    entries = [entry for name in PAPERS for entry in SUITES.get(name).entries]
    clashes = [entry for entry in entries if get_problem(entry.printed_name).name != entry.problem]
    assert {entry.printed_name: get_problem(entry.printed_name).name for entry in clashes} == {
        "Extended Rosenbrock": "ext-rosenbrock",
        "Broyden Tridiagonal": "broyden-tridiagonal",
        "Extended Powell-Singular": "ext-powell",
        "QUARTC": "quartc",
    }
    assert all(entry.note and entry.problem in get_problem(entry.printed_name).notes for entry in clashes)


def test_a_users_suite_is_made_canonical(as_plugin):
    @suite("mine")
    def mine():
        """Two problems."""
        return ["Ext. White and Holst", SuiteEntry("SPHERE", [10, 10, 20], [2, "2.0", "1*standard"])]

    assert SUITES.get("mine").description == "Two problems."
    assert SUITES.get("mine").entries == (
        SuiteEntry("ext-white-holst"),
        SuiteEntry("sphere", (10, 20), ("2", "standard")),
    )


@pytest.mark.parametrize(
    "entries", [[], None, [3], ["spere"], [SuiteEntry("sphere", (0,))], [SuiteEntry("sphere", starts="x")]]
)
def test_a_bad_suite_is_refused(as_plugin, entries):
    with pytest.raises(InputError):
        suite("mine")(lambda: entries)
    assert "mine" not in SUITES
