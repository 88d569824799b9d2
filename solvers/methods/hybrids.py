"""Methods that switch between classical betas or mix them."""

from solvers.engine.products import Direction, Products
from solvers.methods.catalog import method
from solvers.methods.classical import ba, cd, dy, fr, hs, ls, prp
from solvers.methods.conjugacy import DHSDL_RANGES, DHSDL_READING, dhsdl, dlsdl
from solvers.methods.featured import AWHCG_SEARCH, share

_STANIMIROVIC = "Stanimirovic, Ivanov, Djordjevic and Brajevic (2018)"


@method("ts", cite="Touati-Ahmed and Storey (1990)")
def ts(p: Products) -> float:
    """PRP where it lies between 0 and FR, and FR elsewhere.

    beta = PRP if 0 <= PRP <= FR, else FR
    """
    return prp(p) if 0 <= prp(p) <= fr(p) else fr(p)


@method("hus", cite="Hu and Storey (1991)")
def hus(p: Products) -> float:
    """PRP clipped to [0, FR].

    beta = max(0, min(PRP, FR))
    """
    return max(0.0, min(prp(p), fr(p)))


@method("gn", cite="Gilbert and Nocedal (1992)")
def gn(p: Products) -> float:
    """PRP clipped to [-FR, FR].

    beta = max(-FR, min(PRP, FR))
    """
    return max(-fr(p), min(prp(p), fr(p)))


@method("hdy", cite="Dai and Yuan (2001)")
def hdy(p: Products) -> float:
    """HS clipped to [0, DY].

    beta = max(0, min(HS, DY))
    """
    return max(0.0, min(hs(p), dy(p)))


@method("lscd", cite="Yang, Luo and Dai (2013)")
def lscd(p: Products) -> float:
    """LS clipped to [0, CD].

    beta = max(0, min(LS, CD))
    """
    return max(0.0, min(ls(p), cd(p)))


def _with_unit_descent(p: Products, beta: float) -> Direction:
    """The scaling of g that makes g.dn = -|g|^2 for any beta."""
    return Direction(-(1 + beta * p.gd / p.gg), beta)


@method("mlscd", search=AWHCG_SEARCH, cite=_STANIMIROVIC)
def mlscd(p: Products) -> Direction:
    """LSCD with g scaled so that g.dn = -|g|^2.

    beta = max(0, min(LS, CD)),  dn = -(1 + beta g.d/|g|^2) g + beta d
    """
    return _with_unit_descent(p, lscd(p))


@method("mmdl", search=AWHCG_SEARCH, cite=_STANIMIROVIC, departures=DHSDL_READING, requires=DHSDL_RANGES)
def mmdl(p: Products, mu: float = 1.2, t: float = 0.1) -> Direction:
    """The smaller of DHSDL and DLSDL, with g scaled so that g.dn = -|g|^2.

    beta = max(0, min(DHSDL, DLSDL)),  dn = -(1 + beta g.d/|g|^2) g + beta d
    """
    return _with_unit_descent(p, max(0.0, min(dhsdl(p, mu, t), dlsdl(p, mu, t))))


@method(
    "hybrid",
    search="wolfe(c1=0.01,c2=0.1)",
    powell=0.2,
    cite="Andrei (2008); Zheng, Dong, Shi and Yang (2020)",
    departures="The weight th, its value 0 where g.gp = 0, and powell = 0.2 are our reading.",
)
def hybrid(p: Products) -> float:
    """Andrei's convex combination of HS and DY.

    th = -s.g/g.gp, clipped to [0, 1]
    beta = (1 - th) HS + th DY
    """
    th = share(-p.gs, p.ggp)
    return (1 - th) * hs(p) + th * dy(p)


@method(
    "jhj-n",
    search="wolfe(c1=1e-4,c2=0.9)",
    cite="Jian, Han and Jiang (2015)",
    departures="That this formula is the JHJ-N of Jong, Kim and Ri (2026) is our reading.",
)
def jhj_n(p: Products) -> float:
    """A hybrid of FR, DY, WYL and YWH.

    beta = (|g|^2 - max(0, (|g|/|gp|) g.gp))/max(|gp|^2, d.y)
    """
    return (p.gg - max(0.0, p.gnorm / p.gpnorm * p.ggp)) / max(p.gpgp, p.dy)


@method(
    "hfrba",
    cite="Delladji, Belloufi and Sellami (2021)",
    departures="Our choice: th = 0 where its denominator is 0.",
)
def hfrba(p: Products) -> float:
    """The mix of FR and BA that makes dn conjugate to y.

    th = (g.y |gp|^2 - |g|^2 d.y)/(|y|^2 |gp|^2 - |g|^2 d.y), clipped to [0, 1]
    beta = (1 - th) FR + th BA
    """
    th = share(p.gy * p.gpgp - p.gg * p.dy, p.yy * p.gpgp - p.gg * p.dy)
    return (1 - th) * fr(p) + th * ba(p)


@method(
    "jjsl",
    search="strong-wolfe(c1=0.01,c2=0.1)",
    cite="Jiang, Jian, Song and Liu (2021)",
    departures="The default zeta = 0.1 is our choice.",
    requires="0 <= zeta < 1",
)
def jjsl(p: Products, zeta: float = 0.1) -> float | Direction:
    """An improved PRP with a restart direction of its own.

    beta = g.y/(|gp|^2 - g.gp) if 0 <= g.gp < |g|^2 <= |gp|^2
    else dn = -g + zeta (g.gp/|gp|^2) gp
    """
    if 0 <= p.ggp < p.gg <= p.gpgp:
        return -p.gy / p.gpy
    return Direction(gp=zeta * p.ggp / p.gpgp)
