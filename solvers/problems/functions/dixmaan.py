"""The twelve functions of Dixon and Maany (1988), with CUTEst's coefficients."""

from dataclasses import replace

from solvers.kernels.memory import Entries, total
from solvers.naming.labels import format_number
from solvers.problems.functions.credits import andrei
from solvers.problems.templates import Templated, whole


def _dixmaan(k: int) -> Templated:
    @whole
    def dixmaan(x: Entries, g: Entries, n: int, work: Entries) -> float:
        m, step, beta, gamma = n // 3, 1 / n, work[n + 1], work[n + 2]
        for i in range(1, m + 1):
            a, b, c = x[i], x[i + m], x[i + 2 * m]
            wa, wb, wc = (i * step) ** k, ((i + m) * step) ** k, ((i + 2 * m) * step) ** k
            work[i] = (
                wa * a * a + wb * b * b + wc * c * c + gamma * (a * a * b**4 + b * b * c**4 + wa * a * c)
            )
            g[i] = 2 * wa * a + gamma * (2 * a * b**4 + wa * c)
            g[i + m] = 2 * wb * b + gamma * (4 * a * a * b**3 + 2 * b * c**4)
            g[i + 2 * m] = 2 * wc * c + gamma * (4 * b * b * c**3 + wa * a)
        f = total(work, m)
        if beta:
            carried = 0.0
            for i in range(1, n):
                u, v = x[i], x[i + 1]
                q = v + v * v
                work[i] = (u * q) ** 2
                du, dv = 2 * beta * u * q * q, 2 * beta * u * u * q * (1 + 2 * v)
                g[i] += carried + du
                carried = dv
            g[n] += carried
            f += beta * total(work, n - 1)
        return 1 + f

    return dixmaan


def _register(letter: str, beta: float, gamma: float, k: int) -> None:
    formula = (
        "1 + sum[(i/n)^k x_i^2] + b sum_{i<n}[x_i^2 (x_{i+1} + x_{i+1}^2)^2] + c sum_{i<=2m}[x_i^2 x_{i+m}^4]"
        f" + c sum_{{i<=m}}[(i/n)^k x_i x_{{i+2m}}],"
        f" where m = n/3, b = {format_number(beta)}, c = {gamma}, k = {k}"
    )
    andrei(
        51,
        f"dixmaan{letter}",
        f"DIXMAAN{letter.upper()}",
        formula=formula,
        start=2,
        multiple_of=3,
        minimum=1,
        minimum_text="1 at x = 0",
    )(replace(_dixmaan(k), settings=(beta, gamma)))


_BETA_AND_GAMMA = (0.0, 0.125), (0.0625, 0.0625), (0.125, 0.125), (0.26, 0.26)

for _k, _letters in enumerate(("abcd", "efgh", "ijkl")):
    for _letter, (_beta, _gamma) in zip(_letters, _BETA_AND_GAMMA, strict=True):
        _register(_letter, _beta, _gamma, _k)
