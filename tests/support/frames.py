"""Made-up rows of the view `results`, for tests of analysis."""

import pandas as pd

F = "failed"
PENDING = "pending"
MISSING = "missing"
AWKWARD = ["<b>x</b>", "a_b & 50%", "$x$", "=1+1", "_hidden", "[red]x[/red]", "a|b*c*", "\\input{x}"]


def rows_of(costs, measure="noi", **columns):
    """From {method: [a cost, F, PENDING or MISSING for the problems p0, p1, ...]}."""
    records = []
    for method, values in costs.items():
        for number, cost in enumerate(values):
            row = {"method": method, "problem": f"p{number}", "dim": 10}
            if cost == F:
                records.append(row | {"status": "max_iter", "solved": 0, measure: None})
            elif cost == PENDING:
                records.append(row | {"status": "pending", "solved": None, measure: None})
            elif cost != MISSING:
                records.append(row | {"status": "converged", "solved": 1, measure: cost})
    return pd.DataFrame(records).astype({"solved": "Int64", measure: "float64"}).assign(**columns)


def curves(profile):
    """{method: [(x, fraction), ...]} in the profile's order."""
    return {
        method: [tuple(point) for point in points.iloc[:, -2:].to_numpy().tolist()]
        for method, points in profile.groupby("method", sort=False)
    }
