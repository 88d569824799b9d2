"""The methods of the five papers that `orch reproduce` reruns."""

from solvers.engine.products import Direction, Products
from solvers.methods.catalog import method

HTT_PAPER = "Abubakar, Kumam, Malik, Chaipunya and Ibrahim (2021)"
HTT_SEARCH = "wolfe(c1=1e-4,c2=0.009)"
AWHCG_SEARCH = "armijo(c1=0.008,shrink=0.5)"


def three_term_over(p: Products, w: float, tbar: float) -> Direction:
    """The direction that htt, ttfr and ttdy share; they differ in the denominator w."""
    t = min(tbar, max(0.0, (p.gy - p.gs) / p.gg))
    return Direction(-1 - t * p.gd / w, p.gg / w * (1 - p.gd / w))


def wyl_numerator(p: Products) -> float:
    """|g|^2 - (|g|/|gp|) g.gp, which only rounding can make negative."""
    return max(0.0, p.gg - p.gnorm / p.gpnorm * p.ggp)


def hrm_beta(p: Products) -> float:
    return wyl_numerator(p) / (0.4 * p.gpgp + 0.6 * p.dd)


@method("htt", search=HTT_SEARCH, cite=HTT_PAPER, requires=("0 <= tbar < 1", "lam > 0"))
def htt(p: Products, tbar: float = 0.3, lam: float = 0.01) -> Direction:
    """A three-term hybrid of FR and DY, close to memoryless BFGS.

    w = max(lam |d||g|, d.y, |gp|^2),  t = min(tbar, max(0, g.(y - s)/|g|^2))
    dn = -g + (|g|^2/w - |g|^2 g.d/w^2) d - t (g.d/w) g
    For any step, g.dn <= -0.75 |g|^2.
    """
    return three_term_over(p, max(lam * p.dnorm * p.gnorm, p.dy, p.gpgp), tbar)


@method("prp-hrm", search="exact", cite="Hamoda, Rivaie and Mamat")
def prp_hrm(p: Products) -> float:
    """PRP where that is safely positive, and HRM elsewhere.

    beta = g.y/|gp|^2 if 0 <= g.gp <= |g|^2, else (|g|^2 - (|g|/|gp|) g.gp)/(0.4 |gp|^2 + 0.6 |d|^2)
    """
    # g.y >= 0 says g.gp <= |g|^2, in the form that keeps beta from rounding below zero.
    return p.gy / p.gpgp if p.ggp >= 0 and p.gy >= 0 else hrm_beta(p)


@method(
    "awhcg",
    search=AWHCG_SEARCH,
    cite="Jong, Kim and Ri (2026)",
    departures="The paper picks lambda0 for each problem; the default of 1 is our choice.",
    requires=[f"{name} > 0" for name in ("lambda0", "w1", "w2", "tau1", "tau2", "theta")],
)
def awhcg(
    p: Products,
    lambda0: float = 1.0,
    w1: float = 4.0,
    w2: float = 1.0,
    tau1: float = 0.01,
    tau2: float = 0.02,
    theta: float = 1.0,
) -> Direction:
    """An adaptive weighted hybrid of HS and FR, eqs. (13) to (16).

    beta = max(0, min(w1 g.y/max(d.y, tau1 |g||d|), w2 |g|^2/max(|gp|^2, tau2 |g||d|)))
    lambda = max(lambda, theta - beta g.d/|g|^2), starting from lambda0
    dn = -(lambda + beta g.d/|g|^2) g + beta d
    For any step, g.dn = -lambda |g|^2.
    """
    lengths = p.gnorm * p.dnorm
    beta = max(0.0, min(w1 * p.gy / max(p.dy, tau1 * lengths), w2 * p.gg / max(p.gpgp, tau2 * lengths)))
    along_g = beta * p.gd / p.gg
    weight = p.state["lambda"] = max(p.state.get("lambda", lambda0), theta - along_g)
    return Direction(-(weight + along_g), beta)


@method(
    "dp", search="strong-wolfe(c1=0.01,c2=0.1)", cite="Diphofu, Kaelo and Tufa (2023)", requires="mu >= 0"
)
def dp(p: Products, mu: float = 0.2) -> float:
    """A Dai-Liao numerator over the RMIL denominator.

    beta = max(0, min(g.(y - s), |g|^2)/|d|^2 - mu |g.y|/(|d||y|))
    Under strong Wolfe with c2 < 1/4, g.dn < -(1 - 2 c2) |g|^2.
    """
    return max(0.0, min(p.gy - p.gs, p.gg) / p.dd - mu * abs(p.gy) / (p.dnorm * p.ynorm))


@method(
    "hfp",
    search="strong-wolfe(c1=1e-4,c2=0.9)",
    powell=0.2,
    cite="Adeleke, Osinuga and Raji (2021)",
    departures=(
        "The printed algorithm has sums for the differences y and s, PRP for the hybrid beta in line 9, and "
        "an inverted loop test. We follow the paper's text instead.",
        "The printed algorithm omits the Powell restart that the descent theorem assumes. We include it.",
    ),
    requires="t >= 0",
)
def hfp(p: Products, t: float = 1.0) -> float:
    """The mix of PRP and FR that meets the Dai-Liao conjugacy condition.

    phi = (g.y (|gp|^2 - d.y) - t s.g |gp|^2)/((g.gp)(d.y)), clipped to [0, 1]; 0 if the denominator is 0
    beta = (1 - phi) PRP + phi FR
    """
    phi = share(p.gy * (p.gpgp - p.dy) - t * p.gs * p.gpgp, p.ggp * p.dy)
    return ((1 - phi) * p.gy + phi * p.gg) / p.gpgp


def share(numerator: float, denominator: float) -> float:
    """The weight of a convex combination: a ratio clipped to [0, 1], or 0 where it is undefined."""
    return min(1.0, max(0.0, numerator / denominator)) if denominator else 0.0
