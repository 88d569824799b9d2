from solvers.fingerprint import is_locked
from tests.pinned import runs


def test_no_number_has_moved():
    pins = runs.read()
    with runs.formulas_loaded():
        assert [row for job, pin in pins.items() if (row := runs.solve(job)) != pin] == []


def test_every_built_in_is_pinned():
    assert runs.unpinned(runs.read()) == [], "Run `make lock`."


def test_the_lock_names_this_code():
    assert is_locked(), "solvers/ has changed, so stored rows would not be reused. Run `make lock`."
