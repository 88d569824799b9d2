"""Methods that add a third term to -g + beta d, or to its part along g."""

from solvers.engine.products import Direction, Products
from solvers.methods.catalog import method
from solvers.methods.classical import dy, fr, hs, prp
from solvers.methods.conjugacy import NOT_SEEN, OUR_SEARCH, hz_floor
from solvers.methods.featured import HTT_PAPER, HTT_SEARCH, three_term_over

_LI_SEARCH = "wolfe(c1=0.1,c2=0.9)"
_LI_FLOOR = "Falling back to dn = -g + floor d, with the floor of hz, is our reading."


@method("ttfr", search=HTT_SEARCH, cite=f"{HTT_PAPER}, eq. (2.3)", requires="0 <= tbar < 1")
def ttfr(p: Products, tbar: float = 0.3) -> Direction:
    """Three-term FR, one of the two parents of htt.

    The direction of htt with w = |gp|^2.
    """
    return three_term_over(p, p.gpgp, tbar)


@method("ttdy", search=HTT_SEARCH, cite=f"{HTT_PAPER}, eq. (2.4)", requires="0 <= tbar < 1")
def ttdy(p: Products, tbar: float = 0.3) -> Direction:
    """Three-term DY, one of the two parents of htt.

    The direction of htt with w = d.y.
    """
    return three_term_over(p, p.dy, tbar)


@method("ttprp", cite="Zhang, Zhou and Li (2006)", departures=(NOT_SEEN, OUR_SEARCH))
def ttprp(p: Products) -> Direction:
    """Three-term PRP, with g.dn = -|g|^2 for any step.

    dn = -g + PRP d - (g.d/|gp|^2) y
    """
    return Direction(d=prp(p), y=-p.gd / p.gpgp)


@method("tths", cite="Zhang, Zhou and Li (2007)", departures=(NOT_SEEN, OUR_SEARCH))
def tths(p: Products) -> Direction:
    """Three-term HS, with g.dn = -|g|^2 for any step.

    dn = -g + HS d - (g.d/d.y) y
    """
    return Direction(d=hs(p), y=-p.gd / p.dy)


@method("mfr", cite="Zhang, Zhou and Li (2006)", departures=(NOT_SEEN, OUR_SEARCH))
def mfr(p: Products) -> Direction:
    """Modified FR, with g scaled so that g.dn = -|g|^2 at every step.

    dn = -(d.y/|gp|^2) g + FR d
    """
    return Direction(g=-p.dy / p.gpgp, d=fr(p))


@method("fhtt-prp", search="bisection", cite="Jiang, Liao, Yin and Jian (2022)", requires="0 <= eta < 1")
def fhtt_prp(p: Products, eta: float = 0.4) -> Direction:
    """FHTTCGM-PRP: a hybrid of PRP and DY that turns towards gp as the step grows less exact.

    lam = |g.d|/(|g||d|)
    dn = -g + (1 - lam) max(0, min(PRP, DY)) d - eta lam (g.gp/|gp|^2) gp
    """
    lam = abs(p.gd) / (p.gnorm * p.dnorm)
    return Direction(d=(1 - lam) * max(0.0, min(prp(p), dy(p))), gp=-eta * lam * p.ggp / p.gpgp)


@method(
    "wu",
    search="wolfe(c1=0.01,c2=0.86)",
    cite="Wu (2017)",
    departures="The defaults k1 = 2, k2 = 5, k3 = 3 and the line search's constants are our choice.",
    requires=("k1 > 0", "k2 > 0", "k3 > 0"),
)
def wu(p: Products, k1: float = 2.0, k2: float = 5.0, k3: float = 3.0) -> Direction:
    """Three-term PRP with a bounded direction and g.dn = -|g|^2.

    dn = -g + ((g.y) d - (g.d) y)/(k1 |gp|^2 + k2 |d||y| + k3 |d||gp|)
    """
    w = k1 * p.gpgp + k2 * p.dnorm * p.ynorm + k3 * p.dnorm * p.gpnorm
    return Direction(d=p.gy / w, y=-p.gd / w)


@method("kou-dai", cite="Kou and Dai (2015)")
def kou_dai(p: Products) -> float | Direction:
    """A modified self-scaling memoryless BFGS direction.

    b = HS - (s.y/|s|^2 + |y|^2/s.y) g.s/d.y,  low = 0.1 g.d/|d|^2
    dn = -g + low d if b <= low, else -g + b d + 0.5 (g.d/d.y) y
    """
    b = hs(p) - (p.ys / p.ss + p.yy / p.ys) * p.gs / p.dy
    low = 0.1 * p.gd / p.dd
    return low if b <= low else Direction(d=b, y=0.5 * p.gd / p.dy)


@method(
    "threecg", cite="Andrei (2013)", departures="The paper accelerates each step, as `accelerate=1` does."
)
def threecg(p: Products) -> Direction:
    """Andrei's simple three-term method.

    e = s.g/y.s,  dn = -g - ((1 + |y|^2/y.s) e - y.g/y.s) s - e y
    """
    e = p.gs / p.ys
    return Direction(s=p.gy / p.ys - (1 + p.yy / p.ys) * e, y=-e)


@method("mbfgs", cite="Shanno (1978); Nocedal (1980)")
def mbfgs(p: Products) -> Direction:
    """Memoryless BFGS: one update of the identity.

    dn = -g + (HS - |y|^2 g.d/(d.y)^2) d + (g.d/d.y)(y - s)
    """
    e = p.gd / p.dy
    return Direction(d=hs(p) - p.yy / p.dy * e, y=e, s=-e)


@method(
    "ssml-bfgs",
    cite="Shanno and Phua (1980)",
    departures=("This is CONMIN's restart direction at every step, without its second update.", OUR_SEARCH),
)
def ssml_bfgs(p: Products) -> Direction:
    """Self-scaling memoryless BFGS: one update of (s.y/|y|^2) I.

    dn = -(s.y/|y|^2) g + (g.y/|y|^2 - 2 g.s/s.y) s + (g.s/|y|^2) y
    """
    return Direction(g=-p.ys / p.yy, s=p.gy / p.yy - 2 * p.gs / p.ys, y=p.gs / p.yy)


def _near_memoryless_bfgs(p: Products, w: float) -> float | Direction:
    b = (p.gy - p.yy * p.gd / w) / w
    floor = hz_floor(p)
    if b < floor:
        return floor
    t = min(0.3, max(0.0, 1 - p.ys / p.yy))
    return Direction(d=b, y=t * p.gd / w)


@method("nprp+", search=_LI_SEARCH, cite="Li (2020)", departures=_LI_FLOOR)
def nprp_plus(p: Products) -> float | Direction:
    """Three-term PRP, close to memoryless BFGS.

    w = |gp|^2,  b = g.y/w - |y|^2 g.d/w^2,  t = min(0.3, max(0, 1 - y.s/|y|^2))
    dn = -g + b d + t (g.d/w) y, or -g + floor d if b < floor = -1/(|d| min(0.01, |gp|))
    For any step, g.dn <= -0.5775 |g|^2.
    """
    return _near_memoryless_bfgs(p, p.gpgp)


@method(
    "nhs+",
    search=_LI_SEARCH,
    cite="Li (2018)",
    departures=("The formula is our reading, by analogy with nprp+.", _LI_FLOOR),
)
def nhs_plus(p: Products) -> float | Direction:
    """Three-term HS, close to memoryless BFGS.

    The direction of nprp+ with w = d.y.
    """
    return _near_memoryless_bfgs(p, p.dy)
