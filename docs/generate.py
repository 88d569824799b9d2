"""Writes docs/methods.md and docs/problems.md from the registry: `python docs/generate.py [FOLDER]`."""

# The prose keeps the line lengths of the pages.
# ruff: noqa: E501

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from orchestrator import reference
from orchestrator.reference import Card
from orchestrator.rendering.escaping import markdown
from solvers.linesearch import SEARCHES
from solvers.methods import METHODS
from solvers.problems import PROBLEMS, SUITES, Suite

HEADER = "<!-- Written by docs/generate.py from the registry. To change this page, edit either and run that script. -->"

METHODS_INTRO = """\
# Methods and line searches

`orch list methods`, `orch list line-searches` and `orch show NAME` print the entries of this page. A label can set
parameters, or list values to sweep: `awhcg(lambda0=14)`, `dp(mu=[0.1,0.2])`, `strong-wolfe(c2=0.4)`. Each method has a default
line search; `--line-search` gives all CG methods the same one. Labels leave out parameters that have their default value.

The formulas of `htt`, `prp-hrm`, `awhcg`, `dp` and `hfp` were read from their papers ([papers.md](papers.md)). Most others come
from those papers' accounts of earlier work or from other secondary sources, so *Source* credits the originator and does not mean
that we checked the original. The default line search of such a method is our choice, unless one of the five papers gives it one.

These entries rest on a formula, a default or a detail that is **our own reading or choice**, which their *Departures* name:
{own}.

## Notation

| Symbol | Meaning |
| --- | --- |
| `g`, `gp` | the gradient at the new point, and at the previous one |
| `f`, `fp` | the value at the new point, and at the previous one |
| `d`, `dn` | the direction just searched, and the new one; `dn = -g + beta d` unless the entry gives another |
| `s`, `y` | the step `alpha d`, and `g - gp` |
| `a.b`, `\\|a\\|` | the inner product and the 2-norm |
| `FR`, `PRP`, `HS`, ... | the beta of that method |
| `phi(a)` | `f(x + a d)` |

## The loop

All CG methods share one loop, which knows nothing of the problem being solved.

1. The first direction is `-g`.
2. If a coefficient is undefined or not finite, or `dn` does not point downhill, the direction becomes `-g`. That is a restart.
3. With `powell` above 0, the loop also restarts when `|g.gp| > powell |g|^2`. Every CG method takes this parameter, and these three, all off at 0:
   - `restart=m` restarts after `m n` steps without a restart.
   - `adaptive=1` (Dai and Kou 2013, with our reading of their constants) restarts when f has looked quadratic to 1e-3 for exactly
     3 steps, unless those are all the steps since the last restart; and after `6n` steps.
   - `accelerate=1` (Andrei 2009) goes, after a step with `d.y > 0`, to `-gp.d/d.y` times that step instead, for one more value and
     gradient. Where f is not finite there, the step stays.

   A method's own parameter of one of these three names takes its place.
4. If a search fails, the loop restarts and searches along `-g`. If that fails too, the run ends.

The stopping rule is tested at the start and after every step, in the same way for every method and outside solver.

| Status | The run ended because |
| --- | --- |
| `converged` | the gradient's 2-norm is at most `--gtol`, or the rule of `--stop` holds. Only this status has `solved` = 1 |
| `small_change` | `\\|f - fp\\| / (1 + \\|fp\\|)` is at most `--ftol`, if that is given; or a baseline ended by its own test on f |
| `max_evals` | one more request would take `nof` or `ge` past `--max-evals` |
| `max_iter`, `time_limit` | it reached `--max-iter` or `--time-limit` |
| `line_search_failed` | no acceptable step was found along `-g`, or an outside solver gave up |
| `unbounded` | f fell below -1e100 times the largest of 1, `\\|f\\|` and `\\|g\\|` at the start |
| `nonfinite` | f or the gradient overflowed or is undefined |

## Counting

| Column | Counts |
| --- | --- |
| `noi` | accepted steps |
| `nof`, `ge` | values and gradients that the algorithm asked for, one of each at the start included |
| `restarts` | the steps along `-g` of rules 2 to 4. A formula that itself gives beta = 0 is not counted |
| `cpu` | the solve alone, without compiling or set-up |

A trial costs one value, and one gradient if the search looks at its slope or accepts it. `wolfe`, `strong-wolfe`, `hager-zhang` and
`exact` look at every slope, and the backtracking searches at none. A failed run keeps its counts and its best f.
"""

SEARCHES_INTRO = """\
## Line searches

Papers state the conditions that a step must meet, but seldom how it is found, and that decides much of a method's record.
`wolfe`, `strong-wolfe`, `hager-zhang` and `exact` share one procedure of bracketing and interpolation, which is kinder than a textbook's in two ways.

- **Decrease at rounding level.** Near a solution, differences of f sink below rounding while slopes stay accurate. There the
  slope may show the decrease instead. `rounding=0` gives the textbook rule; [papers.md](papers.md) measures the difference.
- **The first trial is refined.** It is followed by an interpolated step even if it was acceptable. Steps are therefore close to
  exact even under a loose `c2`, and exact on a quadratic. This has no switch.

A trial at which f is not finite shortens the step. Every other search has a procedure of its own, which its entry describes.
"""

PROBLEMS_INTRO = """\
# Test problems

`orch list problems`, `orch list suites` and `orch show NAME` print the entries of this page. Each of the {count} problems has an
analytic gradient. A dimension that a function cannot take is rounded down. Titles and the papers' spellings work as names.
In formulas, indices start at 1, and `sum` runs over i = 1..n unless the entry says otherwise.

## Where the functions come from

{andrei} functions make up the collection of N. Andrei, "An unconstrained optimization test functions collection", *Advanced Modeling
and Optimization* 10 (2008), 147-161. **We did not have that paper's list or its Fortran.** Membership, numbers, formulas and starts
were taken from other people's transcriptions, and gaps in the numbering were filled from a model's memory. Transcriptions differ,
so compare an entry with your own source before you compare counts. Its *Notes* give the variants that we know of.

| Used for | Sources, with thanks |
| --- | --- |
| Transcriptions of Andrei's collection | markomil/vilin-numerical-optimization, Wcj0329/DSMSR1, packquickly/optpile, uo-test-functions |
| Further checks of values and gradients | GrattonToint/S2MPJ (CUTEst), gratton7/OPM, jhyin-optim/FHTTCGMs_with_applications, gferrandi/tbbr, avaneev/biteopt, opfunu |

No code was taken from them. The tests compare each test function with reference values at two points. Minima were derived or computed, not quoted.

These entries rest on **our own reading** of an unclear source, or on recall: {own}.
"""

_OUR_OWN = re.compile(r"\bour (own )?(reading|choice)|\brecalled\b", re.IGNORECASE)


def methods_page() -> Iterator[str]:
    cg, whole = ([reference.entry_card(m) for m in METHODS if m.is_cg == is_cg] for is_cg in (True, False))
    searches = [reference.entry_card(search) for search in SEARCHES]
    yield METHODS_INTRO.format(own=_our_own([*cg, *whole, *searches]))
    yield "## CG methods"
    yield _table(
        ("Method", "Default line search", "Summary"),
        ((_link(c.name), f"`{c.facts['Line search']}`", markdown(c.summary)) for c in cg),
    )
    yield from map(_entry, cg)
    yield "## Baselines"
    yield "These are counted, stopped and judged like the CG methods. `--line-search` does not apply to them."
    yield from map(_entry, whole)
    yield SEARCHES_INTRO
    yield from map(_entry, searches)


def problems_page() -> Iterator[str]:
    collection = [entry.problem for entry in SUITES.get("andrei").entries]
    others = sorted(problem.name for problem in PROBLEMS if problem.name not in collection)
    cards = {name: reference.problem_card(PROBLEMS.get(name)) for name in (*collection, *others)}
    yield PROBLEMS_INTRO.format(count=len(cards), andrei=len(collection), own=_our_own(cards.values()))
    yield "## Suites"
    yield "`orch show SUITE` lists a suite's rows with their dimensions, starts and corrected misprints."
    yield _table(("Suite", "Problems", "Instances", "Source"), map(_suite_row, SUITES))
    for title, names in (("Andrei's collection", collection), ("Other problems", others)):
        yield f"## {title}"
        yield from (_entry(cards[name]) for name in names)


def _suite_row(suite: Suite) -> Sequence[str]:
    instances = sum(len(entry.dims) * len(entry.starts) for entry in suite.entries)
    size = str(instances) if instances else "set by `--dims`"
    return f"`{suite.name}`", str(len(suite.entries)), size, markdown(suite.description)


def _entry(card: Card) -> str:
    facts = "\n".join(f"- {key}: {markdown(value)}" for key, value in card.facts.items() if value)
    formula = f"```text\n{card.body}\n```" if card.body else ""
    return "\n\n".join(filter(None, (f"### {card.name}", markdown(card.summary), formula, facts)))


def _our_own(cards: Iterable[Card]) -> str:
    return ", ".join(_link(card.name) for card in cards if _OUR_OWN.search(" ".join(card.facts.values())))


def _link(name: str) -> str:
    """Headings lose their `+` in anchors, so `prp+` may be the second `prp`."""
    bare = name.removesuffix("+")
    return f"[`{name}`](#{bare}{'-1' if bare != name and bare in METHODS else ''})"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for name, page in (("methods.md", methods_page()), ("problems.md", problems_page())):
        text = "\n\n".join(part.strip() for part in (HEADER, *page))
        (folder / name).write_text(text + "\n", encoding="utf-8")
