"""Functions of the running sums of x. One pass forward and one back give f and the gradient."""

from solvers.kernels.memory import Entries, total
from solvers.problems.functions.credits import andrei
from solvers.problems.templates import Terms, cumulative, whole


@andrei(26, "full-hessian-fh1", "Full Hessian FH1", start=0.01, min_dim=2, zero_at="3,-3,0,...")
@whole
def full_hessian_fh1(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """(x_1 - 3)^2 + sum_{i>1}[(x_1 - 3 - 2s_i^2)^2], where s_i = x_1 + ... + x_i"""
    s = x[1]
    shift = work[1] = s - 3
    for i in range(2, n + 1):
        s += x[i]
        work[i] = r = shift - 2 * s * s
        g[i] = -8 * r * s
    tail = 0.0
    for i in range(n, 1, -1):
        g[i] = tail = tail + g[i]
    g[1] = tail + 2 * total(work, n)
    for i in range(1, n + 1):
        work[i] *= work[i]
    return total(work, n)


@andrei(27, "full-hessian-fh2", "Full Hessian FH2", start=0.01, min_dim=2, zero_at="5,-4,0,...")
@cumulative
def full_hessian_fh2(i: float, x: float, s: float) -> Terms:
    """(x_1 - 5)^2 + sum_{i>1}[(s_i - 1)^2]"""
    r = s - (5 if i == 1 else 1)
    return r * r, 0.0, 2 * r


@andrei(52, "partial-perturbed-quadratic", "Partial Perturbed Quadratic", start=0.5, zero_at="0")
@cumulative
def partial_perturbed_quadratic(i: float, x: float, s: float) -> Terms:
    """x_1^2 + sum[i x_i^2 + s_i^2/100]"""
    weight = max(i, 2.0)  # x_1^2 comes twice
    return weight * x * x + 0.01 * s * s, 2 * weight * x, 0.02 * s


@andrei(56, "staircase-1", "Staircase 1", start=1, zero_at="0")
@cumulative
def staircase_1(i: float, x: float, s: float) -> Terms:
    """sum[s_i^2]"""
    return s * s, 0.0, 2 * s


@andrei(57, "staircase-2", "Staircase 2", start=0, zero_at="1")
@whole
def staircase_2(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """sum[(s_i - i)^2], where s_i = x_1 + ... + x_i"""
    r = tail = 0.0
    for i in range(1, n + 1):
        r += x[i] - 1  # forming s_i first would cancel near the minimum
        work[i], g[i] = r * r, 2 * r
    for i in range(n, 0, -1):
        g[i] = tail = tail + g[i]
    return total(work, n)


@andrei(
    69,
    "harkerp2",
    "HARKERP2",
    start="i",
    min_dim=2,
    minimum=lambda n: -n / 2,
    minimum_text="-n/2 at x_i = (-1)^(i+1) (2(n - i) + 1)",
    notes="A convex quadratic, very badly conditioned.",
)
@whole
def harkerp2(x: Entries, g: Entries, n: int, work: Entries) -> float:
    """t_1^2 - sum[x_i + x_i^2/2] + 2 sum_{i>1}[t_i^2], where t_i = x_i + ... + x_n"""
    # The squares regroup as f = sum[(t_i + t_{i+1})^2]/2 - t_1, in which none is subtracted.
    t = head = 0.0
    for i in range(n, 0, -1):
        g[i] = r = x[i] + 2 * t
        work[i] = r * r
        t += x[i]
    for i in range(1, n + 1):
        r = g[i]
        g[i] = r + 2 * head - 1
        head += r
    return total(work, n) / 2 - t
