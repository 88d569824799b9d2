"""The experiments of the five papers, from their sections on numerical results."""

from orchestrator.analysis.scoring import Scoring
from orchestrator.studies.reproduce.description import TUNED, Claim, Paper, Portfolio
from solvers.engine.stopping import Stopping
from solvers.errors import InputError

_RATIO = (
    "The paper's performance ratio takes its minimum over problems as well as methods. "
    "Ours takes it over methods only, as Dolan and Moré do."
)

HTT = Paper(
    name="htt",
    authors="Abubakar, Kumam, Malik, Chaipunya and Ibrahim (2021)",
    title="A hybrid FR-DY conjugate gradient algorithm for unconstrained optimization with application in "
    "portfolio selection",
    searches={
        "htt": "wolfe(c1=1e-4,c2=0.009)",
        "nhs+": "wolfe(c1=0.1,c2=0.9)",
        "nprp+": "wolfe(c1=0.1,c2=0.9)",
    },
    stopping=Stopping(gtol=1e-6, max_iter=10_000),
    measures=("noi", "nof", "cpu"),
    table="htt-table5",
    claims=(
        Claim("htt solves the most", "htt", "solved"),
        Claim("nprp+ fails most often", "nprp+", "solved", last=True),
        Claim("htt has the top profile in iterations", "htt", "score"),
        Claim("htt has the top profile in function evaluations", "htt", "score", "nof"),
        Claim("htt has the top profile in CPU time", "htt", "score", "cpu"),
    ),
    portfolio=Portfolio(
        "idx7",
        weights=(0.3877, 0.3220, 0.2878, 0.4179, -0.1642, -0.0465, -0.2047),
        variance=0.00074,
        expected_return=0.00094,
        counts="htt-table4",
    ),
    readings=(
        "The paper also writes FAIL for a run that never reaches the optimal value. It gives no tolerance "
        "for that, so the gradient alone decides here.",
    ),
    misprints=(
        "Row F30, Extended Hiebert. The printed counts fit this function with 500 in place of 50000. "
        "The paper prints no formula, so we keep the usual one, which is much harder.",
        _RATIO,
    ),
)

PRP_HRM = Paper(
    name="prp-hrm",
    authors="Hamoda, Rivaie and Mamat",
    title="An efficient PRP-HRM hybrid conjugate gradient method for solving unconstrained optimization",
    searches=dict.fromkeys(("prp-hrm", "hrm", "prp", "fr"), "exact"),
    stopping=Stopping(gtol=1e-6, max_iter=1000),
    measures=("noi", "cpu"),
    shares={"prp-hrm": "99%", "hrm": "99%", "prp": "93%", "fr": "67%"},
    claims=(
        Claim("No method solves more than prp-hrm", "prp-hrm", "solved"),
        Claim("fr solves the fewest", "fr", "solved", last=True),
        Claim("prp-hrm has the top profile in iterations", "prp-hrm", "score"),
        Claim("prp-hrm has the top profile in CPU time", "prp-hrm", "score", "cpu"),
    ),
    readings=(
        "Each number in the paper's list of starts is read as a point with that value in every entry.",
        "The paper does not say how it finds the exact step, or which minimiser it takes along a ray that "
        "has several. Our search takes the first that it brackets.",
    ),
)

AWHCG = Paper(
    name="awhcg",
    authors="Jong, Kim and Ri (2026)",
    title="A new adaptive weighted hybrid conjugate gradient method for unconstrained optimization problems",
    searches={
        "awhcg": "armijo(c1=0.008,shrink=0.5)",
        "mlscd": "armijo(c1=0.008,shrink=0.5)",
        "hybrid": "wolfe(c1=0.01,c2=0.1)",
        "jhj-n": "wolfe(c1=1e-4,c2=0.9)",
    },
    stopping=Stopping(gtol=1e-5, ftol=1e-12, max_iter=25_000, time_limit=1000.0),
    measures=("noi", "cpu"),
    scoring=Scoring(success="minimum", success_tol=1e-4),
    axis="ln",
    lambdas=(1, 2.1, 2.5, 3.5, 7, 14, 20),
    missing=("cgadp+", "cgadp1", "cgadp2", "epf", "nacg"),
    claims=(
        Claim("With a suitable lambda0, awhcg finds the most global minima", TUNED, "solved"),
        Claim("With a suitable lambda0, awhcg most often takes the fewest iterations", TUNED, "wins"),
    ),
    readings=(
        "The paper gives no tolerance for reaching the global minimum. It prints minima to four decimals, "
        "so we take 1e-4.",
        "The paper limits only the time, which allows far more iterations today. Our limit on iterations "
        "lies above every total that it prints for awhcg and mlscd.",
        "The paper averages awhcg over values of lambda0 that it lists for two examples only. We try the "
        "same seven, taken from its Tables 3 and 4, on every instance.",
        "Where there are many local minima, the trial steps decide which one is reached. The paper fixes "
        "them for Armijo's search only. Our Wolfe searches begin with a short step and tend to stay near.",
        "`awhcg` has lambda0 = 1. `awhcg tuned` succeeds if any of the seven does, at the mean cost of those "
        "that do. That takes hindsight and seven tries, where each rival has one.",
    ),
    misprints=(_RATIO,),
)

DP = Paper(
    name="dp",
    authors="Diphofu, Kaelo and Tufa (2023)",
    title="A modified nonlinear conjugate gradient algorithm for unconstrained optimization and portfolio "
    "selection problems",
    searches={
        "dp": "strong-wolfe(c1=0.01,c2=0.1)",
        "hfrba": "strong-wolfe(c1=1e-4,c2=0.1)",
        "jjsl": "strong-wolfe(c1=0.01,c2=0.1)",
    },
    stopping=Stopping(gtol=1e-6, max_iter=10_000),
    measures=("noi", "nof", "ge", "cpu"),
    axis="ln",
    table="dp-table2",
    missing=("imprp",),
    claims=(
        Claim("dp solves the most", "dp", "solved"),
        Claim("hfrba solves the fewest", "hfrba", "solved", last=True),
    ),
    portfolio=Portfolio(
        "jse20",
        weights=(
            *(0.025, -0.025, -0.031, 0.022, -0.017, 0.150, 0.117, 0.133, 0.070, 0.003),
            *(0.061, 0.095, -0.029, 0.436, -0.013, 0.091, -0.012, -0.013, -0.097, 0.034),
        ),
        variance=0.00144,
        expected_return=0.0018,
    ),
    readings=(
        "The paper gives a failure a large finite ratio, so its profiles count failures in the end. "
        "In ours, and in those drawn here from its table, a failure never counts.",
    ),
    misprints=("Table 4 prints the same ten means twice, so the expected return rests on wrong data.",),
)

HFP = Paper(
    name="hfp",
    authors="Adeleke, Osinuga and Raji (2021)",
    title="A globally convergent hybrid FR-PRP conjugate gradient method for unconstrained optimization "
    "problems",
    searches=dict.fromkeys(("hfp", "fr", "prp", "ls", "dy", "hz"), "strong-wolfe(c1=1e-4,c2=0.9)"),
    stopping=Stopping(gtol=1e-6, max_iter=10_000),
    measures=("noi", "nof", "ge", "cpu"),
    shares={"hfp": "all of its own selection"},
    claims=(
        Claim("At most one method takes the fewest iterations more often than hfp", "hfp", "wins", place=2),
        Claim("dy takes the fewest iterations most often", "dy", "wins"),
        Claim("At most two methods take the least time more often than hfp", "hfp", "wins", "cpu", place=3),
    ),
    other_suite="The paper does not name its 56 problems; ours are all of Andrei's.",
    readings=(
        "The paper does not name its 56 problems, and lowers some dimensions until every method succeeds. "
        "We run all of Andrei's collection, unbounded functions included, so the shares cannot be compared.",
        "The paper sets no iteration limit. The limit is ours.",
        "The paper imposes one line search on all methods, so we read its CG_DESCENT as the beta `hz` under "
        "that search. The C code itself is the method `cg-descent` of `orch submit`.",
        "The text compares evaluations of f and the gradient, while the captions of Figures 3 and 4 speak of "
        "their values. We profile evaluations.",
        "Only hfp has Powell's restart; the paper mentions none for its rivals.",
    ),
)

PAPERS = {paper.name: paper for paper in (HTT, PRP_HRM, AWHCG, DP, HFP)}


def get_paper(name: str) -> Paper:
    try:
        return PAPERS[name.strip().lower().replace("_", "-")]
    except KeyError:
        raise InputError(f"Unknown paper '{name}'. There are: {', '.join(PAPERS)}.") from None
