"""The data behind maps and curves, as CSV. docs/instability.md describes the columns."""

import csv
import io
import math
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any, NamedTuple

from explorer.core.parameters import FIELDS

VERSION = 1


class Row(NamedTuple):
    """One point: a "sample", or on a "neutral", "edge", "limit" or "branch" curve."""

    record: str
    curve: int | None
    values: dict[str, Any]
    verdict: str = ""
    eigenvalue: complex = complex(math.nan, math.nan)


def rows_csv(rows: Iterable[Row]) -> str:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    text, release = io.StringIO(), version("majda-explorer")
    writer = csv.writer(text)
    results = "verdict", "growth_rate", "frequency"
    writer.writerow(["record", "curve", *FIELDS, *results, "majda_explorer_version", "map_version"])
    for record, curve, values, verdict, lam in rows:
        parts = ["" if math.isnan(part) else part for part in (lam.real, lam.imag)]
        fields = (values[name] for name in FIELDS)
        writer.writerow([record, curve, *fields, verdict, *parts, release, VERSION])
    return text.getvalue()
