"""Methods built on a secant condition: the Dai-Liao family, with Hager-Zhang and Dai-Kou."""

from math import sqrt

from solvers.engine.products import Direction, Products
from solvers.methods.catalog import method
from solvers.methods.classical import hs

_OUR_T = "The default t = 0.1 is our choice."
_BKG = "Babaie-Kafaki and Ghanbari (2014)"
NOT_SEEN = "The formula is our reading: we have not seen the paper or its code."
OUR_SEARCH = "The line search is our choice."
DHSDL_READING = (
    "The formula is our reading of a garbled print in Jong, Kim and Ri (2026).",
    "The defaults mu = 1.2 and t = 0.1 are our choice.",
)
DHSDL_RANGES = ("mu > 0", "t >= 0")


def hz_floor(p: Products) -> float:
    return -1 / (sqrt(p.dd) * min(0.01, sqrt(p.gpgp)))


@method("hz", search="hager-zhang", cite="Hager and Zhang (2005)")
def hz(p: Products) -> float:
    """Hager-Zhang, the beta of the first CG_DESCENT.

    beta = max((g.y - 2 |y|^2 g.d/d.y)/d.y, -1/(|d| min(0.01, |gp|)))
    Whenever d.y is not 0, g.dn <= -7/8 |g|^2.
    """
    beta = (p.gy - 2 * p.yy * p.gd / p.dy) / p.dy
    return beta if beta >= 0 else max(beta, hz_floor(p))


@method(
    "dk",
    search="hager-zhang",
    cite="Dai and Kou (2013)",
    departures="The line search is our choice. The paper's method is `dk(adaptive=1)` under `dai-kou`.",
)
def dk(p: Products) -> float:
    """Dai-Kou, the CG direction closest to scaled memoryless BFGS.

    beta = max(g.y/d.y - |y|^2 g.d/(d.y)^2, 0.5 g.d/|d|^2)
    """
    return max((p.gy - p.yy * p.gd / p.dy) / p.dy, 0.5 * p.gd / p.dd)


@method("dl", cite="Dai and Liao (2001)", departures=_OUR_T, requires="t >= 0")
def dl(p: Products, t: float = 0.1) -> float:
    """Dai-Liao.

    beta = HS - t g.s/d.y
    """
    return hs(p) - t * p.gs / p.dy


@method("dl+", cite="Dai and Liao (2001)", departures=_OUR_T, requires="t >= 0")
def dl_plus(p: Products, t: float = 0.1) -> float:
    """Dai-Liao with a non-negative first term.

    beta = max(HS, 0) - t g.s/d.y
    """
    return max(hs(p), 0.0) - t * p.gs / p.dy


@method("dl-bkg1", cite=_BKG, departures=(NOT_SEEN, OUR_SEARCH))
def dl_bkg1(p: Products) -> float:
    """Dai-Liao with the t that minimises a bound on the condition number of its matrix.

    beta = HS - t g.s/d.y,  t = s.y/|s|^2 + |y|/|s|
    """
    return dl(p, p.ys / p.ss + sqrt(p.yy / p.ss))


@method("dl-bkg2", cite=_BKG, departures=(NOT_SEEN, OUR_SEARCH))
def dl_bkg2(p: Products) -> float:
    """Dai-Liao with the t that minimises another such bound.

    beta = HS - t g.s/d.y,  t = |y|/|s|
    """
    return dl(p, sqrt(p.yy / p.ss))


@method(
    "scg",
    cite="Birgin and Martinez (2001)",
    departures=("It restarts only as every method does, not by their test of the angle.", OUR_SEARCH),
)
def scg(p: Products) -> Direction:
    """Spectral CG: Perry's direction, with g scaled by the step of Barzilai and Borwein.

    th = |s|^2/s.y, clipped to [1e-10, 1e10]
    dn = -th g + ((th y - s).g/s.y) s
    """
    th = min(max(p.ss / p.ys, 1e-10), 1e10)
    return Direction(g=-th, s=(th * p.gy - p.gs) / p.ys)


def _damped_dai_liao(p: Products, denominator: float, mu: float, t: float) -> float:
    numerator = p.gg - p.gnorm / p.gpnorm * abs(p.ggp)
    return numerator / (mu * abs(p.gd) + denominator) - t * p.gs / p.dy


@method("dhsdl", cite="Zheng and Zheng (2017)", departures=DHSDL_READING, requires=DHSDL_RANGES)
def dhsdl(p: Products, mu: float = 1.2, t: float = 0.1) -> float:
    """Dai-Liao with a damped HS term.

    beta = (|g|^2 - (|g|/|gp|) |g.gp|)/(mu |g.d| + d.y) - t g.s/d.y
    """
    return _damped_dai_liao(p, p.dy, mu, t)


@method("dlsdl", cite="Zheng and Zheng (2017)", departures=DHSDL_READING, requires=DHSDL_RANGES)
def dlsdl(p: Products, mu: float = 1.2, t: float = 0.1) -> float:
    """Dai-Liao with a damped LS term.

    beta = (|g|^2 - (|g|/|gp|) |g.gp|)/(mu |g.d| - gp.d) - t g.s/d.y
    """
    return _damped_dai_liao(p, -p.gpd, mu, t)


@method(
    "ymprp",
    search="armijo",
    cite="Yin, Wang and Jiang (2017)",
    departures="The default mu = 1.5 and the line search's constants are our choice.",
    requires="mu > 0",
)
def ymprp(p: Products, mu: float = 1.5) -> float:
    """PRP with a secant condition that also uses values of f.

    z = y + (2 (fp - f) + (g + gp).s) s/|s|^2
    beta = min(|g.z|, |g.y|)/max(mu |d||y|, |gp|^2)
    """
    gz = p.gy + (2 * (p.fp - p.f) + p.gs + p.gps) * p.gs / p.ss
    return min(abs(gz), abs(p.gy)) / max(mu * p.dnorm * p.ynorm, p.gpgp)
