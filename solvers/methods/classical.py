"""The classical choices of beta in dn = -g + beta d, and their close relatives."""

from solvers.engine.products import Products
from solvers.methods.catalog import method
from solvers.methods.featured import hrm_beta, wyl_numerator


@method("sd", cite="Cauchy (1847)")
def sd(p: Products) -> float:
    """Steepest descent.

    beta = 0
    """
    return 0.0


@method("fr", cite="Fletcher and Reeves (1964)")
def fr(p: Products) -> float:
    """Fletcher-Reeves.

    beta = |g|^2/|gp|^2
    """
    return p.gg / p.gpgp


@method("cd", cite="Fletcher (1987)")
def cd(p: Products) -> float:
    """Conjugate descent.

    beta = -|g|^2/gp.d
    """
    return -p.gg / p.gpd


@method("dy", cite="Dai and Yuan (1999)")
def dy(p: Products) -> float:
    """Dai-Yuan.

    beta = |g|^2/d.y
    """
    return p.gg / p.dy


@method("prp", cite="Polak and Ribiere (1969); Polyak (1969)")
def prp(p: Products) -> float:
    """Polak-Ribiere-Polyak.

    beta = g.y/|gp|^2
    """
    return p.gy / p.gpgp


@method("prp+", cite="Powell (1984); Gilbert and Nocedal (1992)")
def prp_plus(p: Products) -> float:
    """Polak-Ribiere-Polyak, never negative.

    beta = max(0, g.y/|gp|^2)
    """
    return max(0.0, prp(p))


@method("ls", cite="Liu and Storey (1991)")
def ls(p: Products) -> float:
    """Liu-Storey.

    beta = -g.y/gp.d
    """
    return -p.gy / p.gpd


@method("hs", cite="Hestenes and Stiefel (1952)")
def hs(p: Products) -> float:
    """Hestenes-Stiefel.

    beta = g.y/d.y
    """
    return p.gy / p.dy


@method("hs+", cite="Gilbert and Nocedal (1992)")
def hs_plus(p: Products) -> float:
    """Hestenes-Stiefel, never negative.

    beta = max(0, g.y/d.y)
    """
    return max(0.0, hs(p))


@method("ban", cite="Bamigbola, Ali and Nwaeze (2010)")
def ban(p: Products) -> float:
    """Bamigbola-Ali-Nwaeze.

    beta = -g.y/gp.y
    """
    return -p.gy / p.gpy


@method(
    "daniel",
    cite="Daniel (1967)",
    departures="Our choice: Hd is a forward difference of the gradient at the new point, counted in ge.",
)
def daniel(p: Products) -> float:
    """Conjugacy with respect to the Hessian H.

    beta = g.Hd/d.Hd
    """
    ghd, dhd = p.curvature()
    return ghd / dhd


@method("wyl", cite="Wei, Yao and Liu (2006)")
def wyl(p: Products) -> float:
    """PRP with the previous gradient rescaled to the length of the new one.

    beta = (|g|^2 - (|g|/|gp|) g.gp)/|gp|^2
    """
    return wyl_numerator(p) / p.gpgp


@method("ywh", cite="Yao, Wei and Huang (2007)")
def ywh(p: Products) -> float:
    """The WYL numerator over the HS denominator.

    beta = (|g|^2 - (|g|/|gp|) g.gp)/d.y
    """
    return wyl_numerator(p) / p.dy


@method("hrm", search="exact", cite="Hamoda, Rivaie and Mamat (2017)")
def hrm(p: Products) -> float:
    """The WYL numerator over a mix of the PRP and RMIL denominators.

    beta = (|g|^2 - (|g|/|gp|) g.gp)/(0.4 |gp|^2 + 0.6 |d|^2)
    """
    return hrm_beta(p)


@method("rmil", cite="Rivaie, Mamat, June and Mohd (2012)")
def rmil(p: Products) -> float:
    """The PRP numerator over the squared length of the direction.

    beta = g.y/|d|^2
    """
    return p.gy / p.dd


@method("rmil+", cite="Dai (2016)")
def rmil_plus(p: Products) -> float:
    """RMIL, restricted to where its convergence proof holds.

    beta = g.y/|d|^2 if 0 <= g.gp <= |g|^2, else 0
    """
    return rmil(p) if 0 <= p.ggp <= p.gg else 0.0


@method("ba", cite="As used by Delladji, Belloufi and Sellami (2021)")
def ba(p: Products) -> float:
    """The squared change of the gradient over the HS denominator.

    beta = |y|^2/d.y
    """
    return p.yy / p.dy
