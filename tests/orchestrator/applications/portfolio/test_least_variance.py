import json
from xml.etree import ElementTree

import mpmath
import numpy as np
import pytest
from typer.testing import CliRunner

from orchestrator.applications.portfolio.least_variance import solve_portfolio
from orchestrator.applications.portfolio.market import Market
from orchestrator.cli.app import app
from solvers.errors import InputError
from solvers.problems.portfolio import EXAMPLES
from tests.support.cli import orch
from tests.support.saving import save

# Abubakar et al. (2021), section 4, and Diphofu, Kaelo and Tufa (2023), section 4.1.
HTT_PRINTED = [0.3877, 0.3220, 0.2878, 0.4179, -0.1642, -0.0465, -0.2047]
DP_PRINTED = [25, -25, -31, 22, -17, 150, 117, 133, 70, 3, 61, 95, -29, 436, -13, 91, -12, -13, -97, 34]


def run(*words):
    return CliRunner().invoke(app, ["portfolio", *map(str, words)], catch_exceptions=False)


def market(covariance):
    return Market.checked(tuple(map(str, range(len(covariance)))), covariance, None, [])


def precise_weights(covariance):
    with mpmath.workdps(60):
        direction = mpmath.lu_solve(mpmath.matrix(covariance.tolist()), [1] * len(covariance))
        return [float(entry / sum(direction)) for entry in direction]


def sample(deviations):
    rng = np.random.default_rng(1952)
    returns = rng.normal(size=(60, len(deviations))) + rng.normal(size=(60, 1))
    return np.cov(returns * deviations, rowvar=False)


def test_the_portfolio_of_the_htt_paper(tmp_path):
    done = orch("portfolio", "--example", "idx7", "--format", "json", cwd=tmp_path)
    found = json.loads(done.stdout)
    assert list(found["weights"]) == ["UNVR", "BBRI", "TLKM", "ICBP", "BMRI", "PGAS", "ASII"]
    weights = list(found["weights"].values())
    assert weights == pytest.approx([0.3874, 0.3220, 0.2880, 0.4180, -0.1641, -0.0465, -0.2047], abs=5e-5)
    assert np.abs(np.round(weights, 4) - HTT_PRINTED).round(4).max() <= 3e-4
    assert (round(found["variance"], 5), round(found["expected_return"], 5)) == (0.00074, 0.00094)
    assert len(found["runs"]) == 20 and all(one["error"] <= 1e-6 for one in found["runs"])
    assert "ASII/ICBP is 0.00189 but ICBP/ASII is 0.000538" in done.stderr
    assert (tmp_path / "portfolio.png").read_bytes().startswith(b"\x89PNG")


def test_the_portfolio_of_the_dp_paper():
    done = run("--example", "jse20", "--methods", "dp", "--no-chart")
    assert "Variance: 0.000344" in done.stdout and done.stdout.count("converged") == 4
    assert "SOLJ/MTNJ" in done.stderr
    printed = np.array(DP_PRINTED) / 1000
    assert round(printed @ EXAMPLES["jse20"].printed_covariance() @ printed, 6) == 0.000350


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1, 1e12, 1e200])
@pytest.mark.parametrize("deviations", [[1.0, 2.0], [1.0, 3.0, 2.0, 1.5, 4.0], [0.5, 1e-5, 2e-5, 1e-2, 1.0]])
def test_every_method_reaches_the_closed_form_at_any_scale(scale, deviations):
    covariance = sample(deviations)
    exact = precise_weights(covariance)
    for method in ("htt", "dp", "hz", "lbfgs"):
        found = solve_portfolio(market(covariance * scale), [method])
        assert (found.found_by, found.runs[0].status) == (method, "converged")
        assert list(found.weights.values()) == pytest.approx(exact, abs=1e-6)
        assert found.variance == pytest.approx(scale * (exact @ covariance @ exact), rel=1e-4, abs=0)


def test_a_start_is_a_list_of_weights_even_when_they_are_rescaled():
    covariance = sample([1.0, 1e-3, 0.1])
    start = ",".join(map(repr, precise_weights(covariance)[:2]))
    assert solve_portfolio(market(covariance), ["fr"], [start]).runs[0].noi == 0


def test_a_common_line_search_goes_to_cg_methods_only():
    found = solve_portfolio(market(sample([1.0, 2.0, 3.0])), ["fr", "scipy-cg"], line_search="exact")
    assert [one.line_search for one in found.runs] == ["exact", None]
    assert found.runs[0].noi == 2  # the number of free weights


def test_a_formula_solves_as_the_same_built_in():
    words = [
        "--define",
        "mine = g@g/(gp@gp)",
        "--methods",
        "mine,fr",
        "--line-search",
        "exact",
        "--start",
        "1",
    ]
    mine, built_in = json.loads(run("--example", "idx7", *words, "--format", "json", "--no-chart").stdout)[
        "runs"
    ]
    assert (mine["method"], mine["status"], mine["noi"]) == ("mine", "converged", built_in["noi"])


def test_weights_that_no_method_found_are_said_to_be_the_closed_form(tmp_path):
    path = save(tmp_path, "A,B,C\n1,0,0\n0,2,0\n0,0,4")
    done = run("--cov", path, "--max-iter", 1, "--format", "json", "--no-chart")
    found = json.loads(done.stdout)
    assert found["weights"] == pytest.approx({"A": 4 / 7, "B": 2 / 7, "C": 1 / 7})
    assert (found["found_by"], found["expected_return"]) == (None, None)
    assert "No method came within" in done.stderr


def test_names_stay_text_in_the_terminal_and_the_chart(tmp_path):
    names = ["$x$", "[bold]<b>&"]
    done = run("--cov", save(tmp_path, f"{','.join(names)}\n1,0\n0,3"), "--out", tmp_path / "chart.svg")
    texts = {element.text for element in ElementTree.parse(tmp_path / "chart.svg").iter()}
    assert {*names, "75.0%", "25.0%"} <= texts
    assert all(name in done.stdout for name in names)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Give one of these"),
        (["a.csv", "--example", "idx7"], "Give one of these"),
        (["a.csv", "--mean", "b.csv"], "--mean goes with --cov"),
        (["--example", "idx7", "--out", "chart.bmp"], "must end in"),
        (["--example", "idx7", "--no-chart", "--methods", "htx"], "Did you mean htt"),
    ],
)
def test_refused_options(words, message):
    with pytest.raises(InputError, match=message):
        run(*words)
