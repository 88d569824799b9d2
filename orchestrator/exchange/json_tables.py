"""Results as JSON: a list with one object a run."""

import json
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from orchestrator.files.cells import Cell, Row, check_size
from orchestrator.files.sheets import File, Sheet
from solvers.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def is_json(file: File) -> bool:
    head = "".join(file.text[:1000].split())
    return head.startswith(("[{", "[]", '{"'))


def read_json(file: File) -> Sheet:
    check_size(file.text.count(","), file.name)
    try:
        records = json.loads(file.text, parse_int=float, parse_constant=lambda name: str(float(name)))
    except json.JSONDecodeError as error:
        raise InputError(f"{file.name}, line {error.lineno}: not JSON ({error.msg}).") from None
    except RecursionError:
        records = None
    if not isinstance(records, list) or not records or not all(isinstance(one, dict) for one in records):
        raise InputError(f"{file.name} must hold a list with one object for each run.")
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(keys) * len(records), file.name)
    rows = [Row(0, list(map(_cell, keys)))]
    rows += [Row(at, [_cell(record.get(key)) for key in keys]) for at, record in enumerate(records, start=1)]
    return file.sheet_of(rows)


def json_text(frame: "pd.DataFrame") -> Iterator[str]:
    """One run a line. JSON has no infinity, so that is the text "inf"."""
    keys, separator = list(frame.columns), "[\n"
    for values in frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None):
        cells = [str(v) if isinstance(v, float) and math.isinf(v) else v for v in values]
        yield separator + json.dumps(dict(zip(keys, cells, strict=True)))
        separator = ",\n"
    yield "\n]\n"


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    text = "" if value is None else str(value).strip()
    return text.replace("\0", "").encode(errors="replace").decode()  # no database holds these
