"""The report's rows as JSON, by column and with each text once, so that a million stay usable."""

import json
import math
from collections.abc import Iterator

import pandas as pd

from orchestrator.analysis.by_method import statuses
from orchestrator.analysis.identity import numbers

_DIGITS = {"dim": 17, "noi": 17, "nof": 17, "ge": 17, "cpu": 3, "f": 10, "gnorm": 3, "restarts": 17}


def rows_as_json(rows: pd.DataFrame) -> Iterator[str]:
    """A list of `{name, values}`. A text column also has sorted `texts`, which its values index."""
    status = statuses(rows).replace("unknown", "failed, cause unknown")
    message = rows["message"].mask(status == "converged", "")  # it would only repeat the status
    shown = rows.assign(method=rows["shown"], status=status, message=message)
    names = ["problem", "dim", "start", "method", "status", *list(_DIGITS)[1:], "message"]
    separator = "["
    for name in names:
        if name in _DIGITS:
            if shown[name].isna().all():
                continue
            texts, values = "", [_number(value, _DIGITS[name]) for value in numbers(shown[name]).tolist()]
        else:
            codes, distinct = pd.factorize(shown[name].fillna(""), sort=True)
            if list(distinct) == [{"start": "standard", "message": ""}.get(name)]:
                continue
            # With no < in it, no text can end the script element.
            texts = '"texts":' + json.dumps(list(distinct)).replace("<", "\\u003c") + ","
            values = list(map(str, codes.tolist()))
        yield f'{separator}{{"name":"{name}",{texts}"values":[{",".join(values)}]}}'
        separator = ",\n"
    yield "]"


def _number(value: float, digits: int) -> str:
    if math.isfinite(value):
        return f"{value:.{digits}g}"
    # JSON has no infinity, but a number too large to hold reads as one.
    return "null" if math.isnan(value) else "1e999" if value > 0 else "-1e999"
