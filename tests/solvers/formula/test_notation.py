"""Notation as people type it means what the plain form means, and stored text keeps its meaning."""

import json
from pathlib import Path

import pytest

from solvers import methods, revisions
from solvers.errors import InputError
from solvers.formula import Formula, typed_method
from solvers.formula.betas import BETAS
from solvers.naming.labels import Call
from solvers.problems.starts import parse_start
from tests.support.solving import random_function, run
from workers.sources import formula_source, loaded

# Generated texts, with what the first release made of them. Stored jobs are keyed by these.
FIRST_RELEASE = json.loads(Path(__file__).with_name("first-release.json").read_text())


def test_stored_formulas_keep_their_digests():
    assert {text: Formula.parse(text).digest for text in FIRST_RELEASE["digests"]} == FIRST_RELEASE["digests"]


def test_stored_starts_keep_their_labels():
    assert {text: parse_start(text).label for text in FIRST_RELEASE["starts"]} == FIRST_RELEASE["starts"]


@pytest.mark.parametrize(
    ("plain", "spellings"),
    [
        ("g@y", ["g'*y", "g'y", "g.'*y", "g^T y", "g^Ty", "g^T*y", "g^{T}y", "g.T@y", "g.y", "<g,y>"]),
        ("g@y", ["g\u1d40y", "g\u2019*y", "g\u00b7y", "\u27e8g, y\u27e9", "\U0001d454'*\U0001d466"]),
        ("g@y/(d@y)", ["g'*y/d'*y", "g^T y/d^T y", "g.y/d.y", "<g,y>/<d,y>", "g'*(g - gp)/[d'*y]"]),
        ("(g@y)*d - (y - s)@g*y", ["g'*y*d - y*(y - s)'*g", "d*g^T y - (y - s)^T g*y"]),
        (
            "norm(g)^2",
            ["||g||^2", "|g|^2", "norm(g,2)^2", "||g||_2^2", "||g||_{2}^{2}", "\u2016g\u2016\u00b2"],
        ),
        ("abs(abs(f) - abs(g@d))*norm(d)", ["||f| - |g'*d||*||d||", "||f|-|<g,d>||\u00b7|d|"]),
        (
            "alpha*mu",
            ["\u03b1*\u03bc", "alpha*\u00b5", "\u03bb\u2081*mu; lambda1 = alpha", "\u0398; Theta = mu*alpha"],
        ),
        ("1 + k % 2", ["1 + mod(k, 2)", "1 + (k mod 2)", "k mod 2 + 1"]),
        ("max(0, HS) if 0 <= g@y and k != 1 else 0", ["max{0, HS} if <g,y>>=0 && k ~= 1 else 0"]),
        ("PRP + HS", ["PRP+HS", "PRP+ +HS", "PRP+(HS)"]),
        ("min((PRP+), (DL+)*2)", ["min(PRP+, DL+*2)", "min(PRP+, DL+(t=0.1)*2)"]),
    ],
)
def test_spellings(plain, spellings):
    assert len({Formula.parse(f"m(mu=1) = {text}").digest for text in (plain, *spellings)}) == 1


def same_runs(formula, label, typed_label="mine"):
    function, x0 = random_function(1)
    with loaded([formula_source(formula)]):
        both = [run(each, function, x0, "wolfe", max_iter=30) for each in (typed_label, label)]
    return len({(outcome.noi, outcome.nof, outcome.ge, outcome.restarts, outcome.f) for outcome in both}) == 1


@pytest.mark.parametrize("name", BETAS)
def test_a_beta_in_capitals_runs_as_the_built_in(name):
    assert same_runs(f"mine = {name}; powell = {BETAS[name].defaults['powell']}", BETAS[name].name)


@pytest.mark.parametrize(
    ("formula", "typed_label", "label"),
    [
        ("mine(\u03bb=0.1) = DL(t=lambda)", "mine(lambda=2)", "dl(t=2)"),
        ("mine(lambda=0.1) = DL(t=\u03bb)", "mine(\u03bb=2)", "dl(t=2)"),
        ("mine = sign(g@y)*|PRP| + sign(0)", "mine", "prp"),
        ("mine = HZ; HZ = FR", "mine", "fr"),
        ("mine = FR; restart = 0.5", "mine", "fr(restart=0.5)"),
        ("mine = FR; accelerate = 1; adaptive = 1", "mine", "fr(accelerate=1,adaptive=1)"),
        ("mine = restart*FR; restart = 1", "mine", "fr"),
    ],
)
def test_names_and_settings(formula, typed_label, label):
    assert same_runs(formula, label, typed_label)
    assert not same_runs(formula, "sd", typed_label)


def test_a_formula_may_take_the_name_of_the_beta_that_it_calls():
    assert same_runs("dl-bkg1 = 0*DL_BKG1", "sd", "dl-bkg1")


def test_a_corrected_beta_changes_the_digest_of_its_users_alone(monkeypatch):
    before = [Formula.parse(text).digest for text in ("m = HZ", "m = DK")]
    monkeypatch.setattr(typed_method, "CORRECTIONS", [revisions.Correction("method", "hz", "")])
    assert Formula.parse("m = HZ").digest != before[0] and Formula.parse("m = DK").digest == before[1]


@pytest.mark.parametrize(
    ("sweep", "values"),
    [
        ("0:0.25:1", [0, 0.25, 0.5, 0.75, 1]),
        ("0 : 0.1 : 0.35", [0, 0.1, 0.2, 0.3]),
        ("1:-0.4:0", [1, 0.6, 0.2]),
        ("[0.01 0.1 1]", [0.01, 0.1, 1]),
        ("[1:3, 0.5 -1]", [1, 2, 3, 0.5, -1]),
    ],
)
def test_sweeps(sweep, values):
    call = Call.parse(f"m(t={sweep}, u=1:2)")
    assert [each["t"] for each in call.grid({"t": 0, "u": 0})[::2]] == values
    assert call.count == 2 * len(values)


@pytest.mark.parametrize(
    ("sweep", "cause"),
    [
        ("0:1:0.25", "write 0:0.25:1"),
        ("[0,1 0,5]", r"as \[0.1 0.5\] or as \[0 1 0 5\]"),
        ("0:0:1", "takes no step"),
        ("2:1", "takes no step"),
        ("1:", "first:last"),
        ("0:1e-300:1e300", "over 10.18 parameter sets"),
    ],
)
def test_bad_sweeps(sweep, cause):
    with pytest.raises(InputError, match=cause):
        methods.resolve(f"dl(t={sweep})")
