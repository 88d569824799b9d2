"""How often the audit gives each verdict, on made-up costs whose truth is known."""

from collections import Counter
from typing import Any, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orchestrator.rendering import console
from orchestrator.rendering.chart import Floats
from orchestrator.studies.audit.decision import Verdict, decide
from orchestrator.studies.audit.ratios import FAILURE_FACTOR

CONDITIONS = [f"c{number}" for number in range(9)]


def simulated(
    random: np.random.RandomState,
    gain: ArrayLike = 0.0,
    families: int = 80,
    shared: float = 0.6,
    spread: ArrayLike = 0.3,
    failing: float = 0.04,
) -> pd.DataFrame:
    """Log ratios of two methods with failures, and with Student's t(2) noise, which has no variance.

    `gain` and `spread` may differ by condition. The part `shared` of the noise is common to all conditions.
    """

    def log_cost() -> Floats:
        common, own = random.standard_t(2, (families, 1)), random.standard_t(2, (families, len(CONDITIONS)))
        always = random.random((families, 1)) < failing * shared
        fails = always | (random.random(own.shape) < failing * (1 - shared))
        return np.where(fails, np.inf, np.asarray(spread) * (shared * common + (1 - shared) * own))

    with np.errstate(invalid="ignore"):
        logs = log_cost() - np.asarray(gain) - log_cost()
    bound = np.log(FAILURE_FACTOR)
    return pd.DataFrame(logs.clip(-bound, bound), columns=CONDITIONS)


def main() -> None:
    gain = -np.log(0.65)
    worlds: dict[str, tuple[int, dict[str, Any]]] = {
        "equal methods": (2000, {}),
        "equal, independent conditions": (2000, {"shared": 0.0}),
        "equal, 10 families": (2000, {"families": 10}),
        "35% cheaper": (300, {"gain": gain}),
        "20% cheaper": (300, {"gain": -np.log(0.8)}),
        "35% cheaper, one condition 3 times as noisy": (300, {"gain": gain, "spread": [*[0.3] * 8, 0.9]}),
        "35% cheaper, but equal under one condition": (300, {"gain": [*[gain] * 8, 0]}),
        "35% cheaper, but the rival is under one": (300, {"gain": [*[gain] * 8, -gain]}),
    }
    rows = []
    for name, (times, world) in worlds.items():
        random = np.random.RandomState(0)
        found = Counter(decide(simulated(random, **world)).verdict for _ in range(times))
        rows.append([name, f"{times:,}", *(f"{found[verdict] / times:.1%}" for verdict in get_args(Verdict))])
    console.print_table(["truth", "audits", *get_args(Verdict)], rows, range(1, 6))


if __name__ == "__main__":
    main()
