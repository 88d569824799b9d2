"""A whole solver, a CG method and a line search.

orch check examples/plugin_solver.py
orch submit --plugin examples/plugin_solver.py --suite andrei --methods spectral,damped-prp,hz
"""

from collections import deque

from solvers import Direction, line_search, method, solver


@solver("spectral", vectors=6, cite="Barzilai and Borwein (1988); Raydan (1997)", requires="memory >= 1")
def spectral(run, memory: int = 10):
    """Gradient steps of length s.s/s.y, halved until f is below the largest of its recent values."""
    x = run.x0
    f, g = run.value_and_gradient(x)
    recent, step = deque([f], maxlen=memory), 1 / abs(g).max()
    while step > 0:  # `run` ends the solve when the stopping rule is met
        trial = x - step * g
        f, new_g = run.value_and_gradient(trial)
        if f <= max(recent) - 1e-4 * step * (g @ g):
            run.accept(trial, f, new_g, step)
            s, y = trial - x, new_g - g
            x, g, step = trial, new_g, (s @ s) / (s @ y) if s @ y > 0 else 1.0
            recent.append(f)
        else:
            step /= 2
    return "The step fell to zero."


@line_search("bisection", requires="0 < c1 < c2 < 1")
def bisection(ray, c1=1e-4, c2=0.1):
    """Doubling, then halving, to a step that meets the strong Wolfe conditions."""
    low, high, alpha = 0.0, None, ray.guess
    for _ in range(100):
        f, slope = ray.evaluate(alpha)
        if f > ray.f0 + c1 * alpha * ray.slope0 or slope > -c2 * ray.slope0:
            high = alpha
        elif slope < c2 * ray.slope0:
            low = alpha
        else:
            return alpha
        alpha = 2 * alpha if high is None else (low + high) / 2
    return None


@method("damped-prp", search="bisection", requires="0 < keep <= 1")
def damped_prp(p, keep=0.95):
    """A fraction of PRP+, with g scaled so that g.dn = -|g|^2."""
    beta = keep * max(0.0, p.gy / p.gpgp)
    return Direction(g=-1 - beta * p.gd / p.gg, d=beta)
