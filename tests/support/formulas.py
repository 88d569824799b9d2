"""Each CG method once more, on whole vectors and with no algebra, to check the scalar forms against."""

import numpy as np
from numpy.linalg import norm


def clip(value):
    return min(1, max(0, value))


def directions(g, gp, d, alpha, f, fp, hd, weight=1.0):
    """Every method's new direction at its defaults. `hd` is H d; `weight` is awhcg's lambda."""
    y, s = g - gp, alpha * d
    fr, cd, dy = (g @ g / w for w in (gp @ gp, -gp @ d, d @ y))
    prp, ls, hs = (g @ y / w for w in (gp @ gp, -gp @ d, d @ y))
    ba, rmil, lscd = y @ y / (d @ y), g @ y / (d @ d), max(0, min(ls, cd))
    wyl = g @ (g - norm(g) / norm(gp) * gp)
    hrm = wyl / (0.4 * gp @ gp + 0.6 * d @ d)
    floor = -1 / (norm(d) * min(0.01, norm(gp)))
    liao = 0.1 * (g @ s) / (d @ y)
    damped = g @ g - norm(g) / norm(gp) * abs(g @ gp)
    dhsdl, dlsdl = (damped / (1.2 * abs(g @ d) + w) - liao for w in (d @ y, -gp @ d))
    phi = clip((g @ y * (gp @ gp - d @ y) - (s @ g) * (gp @ gp)) / ((g @ gp) * (d @ y)))
    andrei = clip(-(s @ g) / (g @ gp))
    delladji = clip(((g @ y) * (gp @ gp) - (g @ g) * (d @ y)) / ((y @ y) * (gp @ gp) - (g @ g) * (d @ y)))
    z = y + (2 * (fp - f) + (g + gp) @ s) * s / (s @ s)
    betas = {
        "sd": 0,
        "fr": fr,
        "cd": cd,
        "dy": dy,
        "prp": prp,
        "ls": ls,
        "hs": hs,
        "prp+": max(prp, 0),
        "hs+": max(hs, 0),
        "ban": -(g @ y) / (gp @ y),
        "daniel": g @ hd / (d @ hd),
        "hz": max((y - 2 * d * (y @ y) / (d @ y)) @ g / (d @ y), floor),
        "dk": max(hs - (y @ y) * (g @ d) / (d @ y) ** 2, 0.5 * (g @ d) / (d @ d)),
        "dl": g @ (y - 0.1 * s) / (d @ y),
        "dl+": max(hs, 0) - liao,
        "wyl": wyl / (gp @ gp),
        "ywh": wyl / (d @ y),
        "hrm": hrm,
        "prp-hrm": prp if 0 <= g @ gp <= g @ g else hrm,
        "rmil": rmil,
        "rmil+": rmil if 0 <= g @ gp <= g @ g else 0,
        "ts": prp if 0 <= prp <= fr else fr,
        "hus": max(0, min(prp, fr)),
        "gn": max(-fr, min(prp, fr)),
        "hdy": max(0, min(hs, dy)),
        "lscd": lscd,
        "dhsdl": dhsdl,
        "dlsdl": dlsdl,
        "dp": max(0, min(g @ (y - s), g @ g) / (d @ d) - 0.2 * abs(g @ y) / (norm(d) * norm(y))),
        "hfp": (1 - phi) * prp + phi * fr,
        "hybrid": (1 - andrei) * hs + andrei * dy,
        "jhj-n": (g @ g - max(0, norm(g) / norm(gp) * (g @ gp))) / max(gp @ gp, d @ y),
        "ba": ba,
        "hfrba": (1 - delladji) * fr + delladji * ba,
        "ymprp": min(abs(g @ z), abs(g @ y)) / max(1.5 * norm(d) * norm(y), gp @ gp),
    }

    def scaled(beta, weight=1):
        return -(weight + beta * (g @ d) / (g @ g)) * g + beta * d

    def htt(w):
        t = min(0.3, max(0, g @ (y - s) / (g @ g)))
        return -g + (g @ g / w - (g @ g) * (g @ d) / w**2) * d - t * (g @ d) / w * g

    def li(w):
        b = g @ y / w - (y @ y) * (g @ d) / w**2
        t = min(0.3, max(0, 1 - y @ s / (y @ y)))
        return -g + floor * d if b < floor else -g + b * d + t * (g @ d) / w * y

    lengths = norm(g) * norm(d)
    weighted = max(0, min(4 * (g @ y) / max(d @ y, 0.01 * lengths), g @ g / max(gp @ gp, 0.02 * lengths)))
    kou, low = hs - (s @ y / (s @ s) + y @ y / (s @ y)) * (g @ s) / (d @ y), 0.1 * (g @ d) / (d @ d)
    e = s @ g / (y @ s)
    projection = np.eye(len(g)) - np.outer(s, y) / (y @ s)
    return {name: -g + beta * d for name, beta in betas.items()} | {
        "htt": htt(max(0.01 * lengths, d @ y, gp @ gp)),
        "ttfr": htt(gp @ gp),
        "ttdy": htt(d @ y),
        "awhcg": scaled(weighted, max(weight, 1 - weighted * (g @ d) / (g @ g))),
        "mlscd": scaled(lscd),
        "mmdl": scaled(max(0, min(dhsdl, dlsdl))),
        "jjsl": -g + g @ y / (gp @ gp - g @ gp) * d
        if 0 <= g @ gp < g @ g <= gp @ gp
        else -g + 0.1 * (g @ gp) / (gp @ gp) * gp,
        "wu": -g
        + ((g @ y) * d - (g @ d) * y) / (2 * gp @ gp + 5 * norm(d) * norm(y) + 3 * norm(d) * norm(gp)),
        "kou-dai": -g + low * d if kou <= low else -g + kou * d + 0.5 * (g @ d) / (d @ y) * y,
        "threecg": -g - ((1 + y @ y / (y @ s)) * e - y @ g / (y @ s)) * s - e * y,
        "mbfgs": -(projection @ projection.T + np.outer(s, s) / (y @ s)) @ g,
        "nprp+": li(gp @ gp),
        "nhs+": li(d @ y),
    }
