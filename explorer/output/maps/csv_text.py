"""The data behind maps and curves, as CSV. docs/instability.md describes the columns."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from typing import Any, NamedTuple

from numpy.typing import NDArray

from explorer.atlas.chart import StabilityMap
from explorer.atlas.neutral import NeutralCurve
from explorer.core.parameters import FIELDS, Parameters

VERSION = 1


class _Row(NamedTuple):
    """One point: a "sample", or on a "neutral", "edge", "limit" or "branch" curve."""

    record: str
    curve: int | None
    values: dict[str, Any]
    verdict: str = ""
    eigenvalue: complex = complex(math.nan, math.nan)


def _text(rows: Iterable[_Row]) -> str:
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


def _curve_rows(curves: Sequence[NeutralCurve]) -> Iterator[_Row]:
    for number, curve in enumerate(curves, 1):
        for p, frequency in curve:
            yield _Row("neutral", number, vars(p), eigenvalue=complex(0, frequency))


def curves_csv(curves: Sequence[NeutralCurve]) -> str:
    """Return the points of neutral curves, which are numbered from 1."""
    return _text(_curve_rows(curves))


def map_csv(chart: StabilityMap) -> str:
    """Return every computed point and curve of a map."""
    values = chart.plane.values
    rows = [_Row("sample", None, values(at), region, lam) for at, region, lam, _ in chart.samples]
    rows += _curve_rows(chart.curves)
    for record, lines in ("edge", chart.regions.edges), ("limit", chart.regions.limits):
        for number, line in enumerate(lines, 1):
            rows += [_Row(record, number, values(at)) for at in line.tolist()]
    return _text(rows)


def branches_csv(points: Sequence[Parameters], branches: Sequence[NDArray]) -> str:
    """Return followed eigenvalues. Each branch has one for each point."""
    return _text(
        _Row("branch", number, vars(p), eigenvalue=lam)
        for number, branch in enumerate(branches, 1)
        for p, lam in zip(points, branch.tolist(), strict=True)
    )
