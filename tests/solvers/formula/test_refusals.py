"""Bad formulas: a message that points at the place, and nothing run."""

import pytest

from solvers import Products
from solvers.errors import InputError
from solvers.formula import Formula, program
from workers.sources import formula_source, loaded


def refusal(text):
    with pytest.raises(InputError) as raised, loaded([formula_source(text)]):
        pass
    return str(raised.value)


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("~g@y/(d@y)", "Begin with a name"),
        ("~2nd = FR", "name is a letter"),
        ("~hz = FR", "already a method"),
        ("m = g@y/~d@y", "g@y/(d@y)"),
        ("m = FR^2 + k^2*~gy", "Did you mean g@y?"),
        ("m = ~prp", "Did you mean PRP?"),
        ("m = FR - ~t*HS", "mine(t=0.1)"),
        ("m = ~g*y", "g@y"),
        ("m = g~'*2", "vector must follow"),
        ("m = ~k^T*y", "needs a vector"),
        ("m = ~||g|^2", "never closed"),
        ("m = ||d|| ~||y||", "* between two norms"),
        ("m = ~||g||_inf", "only the 2-norm"),
        ("m = ~g_k'*y", "subscripts"),
        ("m = ||~g_{k+1}||", "subscripts"),
        ("m = ~HTT", "whole direction"),
        ("m = ~hz", "Did you mean HZ?"),
        ("m = HZ(~t=1)", "no parameters"),
        ("m = ~DL(t=-1)", "t >= 0"),
        ("m = FR; restart = ~-1", "0 or more"),
        ("m = ~g'*y^2", "as (g'*y)^2 or as g'*(y^2)"),
        ("m = ~k + 1 mod 2", "as mod(k + 1, 2) or as k + mod(1, 2)"),
        ("m = 1 if <g,y~>=0 else 0", "as <g,y> == ... or as <g,y> >= ..."),
        ("m = ~PRP-HRM", "as the method PRP_HRM or as PRP - HRM"),
        ("m = ~RMIL+ - HS", "as (RMIL+) - ... or as RMIL - ..."),
        ("m = ~DL(1 - k)", "as DL(t=1 - k) or as DL*(1 - k)"),
        ("m(T=1) = g^~T*y", "as a transpose or as a power"),
        ("m = g@~y^2", "(g@y)^2"),
        ("m = ~2(g@y)", "* is missing"),
        ("m = FR ~HS", "operator"),
        ("m = FR +~", "missing"),
        ("m = max~(0, FR", "never closed"),
        ("m = FR~)", "closes nothing"),
        ("m = 0~,5*FR", "0.5"),
        ("m = -g + ~FR", "number, added to a vector"),
        ("m = max(0, ~g)", "norm"),
        ("m = norm(~FR)", "vector is needed"),
        ("m = norm(g, ~3)", "1, 2 or inf"),
        ("m = ~max(FR)", "two arguments or more"),
        ("m = ~FR if k > 1 else -g", "-g + beta*d"),
        ("m = FR if ~k else 0", "comparison"),
        ("m = (~k > 1)*FR", "not a number"),
        ("m = ~k > 1", "condition"),
        ("m = ~\N{CYRILLIC SMALL LETTER YA}*FR", "Latin"),
        ("m = FR + ~1/0", "undefined"),
        ("m = 9**~9**9**9", "too large"),
        ("m = ~1e999", "too large"),
        ("m(~t) = t", "default"),
        ("m(t=~[1,2]) = t", "--methods"),
        ("m(~g=1) = FR", "has a meaning"),
        ("m(~class=1) = FR", "has a meaning"),
        ("m(~t=1, T=2) = t", "letter case"),
        ("m(t=1) = t; ~t = 2", "twice"),
        ("m = a; a = b; b = ~a", "by itself"),
        ("m = FR; serach = ~exact", "never used"),
        ("m = FR; search = ~wolf", "Did you mean wolfe"),
        ("m = FR; powell = ~-1", "0 or more"),
        ("m = w = FR~", "no result"),
        ("m = FR\n  ~- HS", "line 2, column 3"),
        ("m = " + "FR + " * 30 + "~oops" + " + FR" * 30, "column 155"),
        ("m = ~open(k)", "Unknown function"),
        ("m = g.~sum()", "Unknown function"),
        ("m = ~_p", "Unknown name"),
        ("m = (lambda~: 1)()", "astray"),
        ("m = ~g[0]", "* is missing"),
        ("m = 1~j", "astray"),
        ("m = k << 9~", "<g,y>"),
    ],
)
def test_the_message_points_at_the_fault(marked, cause):
    before, _, after = marked.partition("~")
    message, line, mark = refusal(before + after).split("\n")
    assert cause in message
    assert line[mark.index("^") :].startswith(after[:10])
    assert line[: mark.index("^")].endswith(before.rpartition("\n")[2][-10:])


def test_an_invisible_character_is_named():
    assert "column 7: Remove the invisible character U+200B" in refusal("m = FR\N{ZERO WIDTH SPACE}")


def doubling(form, count):
    return f"m = a{count}; a0 = FR; " + "; ".join(f"a{i + 1} = " + form.format(f"a{i}") for i in range(count))


@pytest.mark.parametrize(
    "text",
    [
        "m = " + "k+" * 10**6 + "k",
        "m = " + "k+" * 1900 + "k",
        "m = " + "-" * 3900 + "k",
        "m = " + "k^" * 1900 + "k",
        "m = " + "(" * 1900 + "k" + ")" * 1900,
        "m = " + "9" * 3900,
        "m = 1 if " + "k>1 or " * 500 + "k>1 else 0",
        "m = " + "1 if k>1 else " * 200 + "0",
        doubling("{0}", 300),
        doubling("{0}+1 if k>1 else {0}+2", 30),
    ],
    ids=lambda text: text[:16],
)
def test_limits(text):
    assert "limit" in refusal(text)


@pytest.mark.parametrize(
    ("text", "beta"),
    [
        ("m = " + "".join(f"{i} if k=={i} else " for i in range(97, 0, -1)) + "0", 2),
        (doubling("{0}*{0}", 45), 1),
        ("m(negate=2, float=3, pow=4) = -negate*float*pow*k^3", -192),
    ],
    ids=["deep", "shared", "names"],
)
def test_odd_formulas_within_the_limits_run(text, beta):
    p = Products()
    p.k, p.gg, p.gpgp = 2, 1.0, 1.0
    assert program.load(Formula.parse(text).code)(p) == beta
