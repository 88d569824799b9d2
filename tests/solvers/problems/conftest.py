import pytest

from solvers.naming.registry import forget, registering


@pytest.fixture
def as_plugin():
    """Whatever the test registers is gone afterwards."""
    with registering("a test's own problems"):
        yield
    forget("a test's own problems")
