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
from explorer.core.parameters import NAMES, Parameters
from explorer.table.formulas import formula_cell

VERSION = 2
_LEADING = (*NAMES, "u_off", "wave")  # later columns go on the right, so that no positions move


class _Row(NamedTuple):
    """One point: a "sample", or on a "neutral", "edge", "limit" or "branch" curve."""

    record: str
    curve: int | None
    values: dict[str, Any]
    verdict: str = ""
    eigenvalue: complex = complex(math.nan, math.nan)
    scale_k: bool = False


def _text(rows: Iterable[_Row]) -> str:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    text, release = io.StringIO(), version("majda-explorer")
    writer = csv.writer(text)
    results = "verdict", "growth_rate", "frequency"
    versions = "majda_explorer_version", "map_version"
    writer.writerow(["record", "curve", *_LEADING, *results, *versions, "k_follows", "phi"])
    for record, curve, values, verdict, lam, scale_k in rows:
        parts = ["" if math.isnan(part) else part for part in (lam.real, lam.imag)]
        fields = (values[name] for name in _LEADING)
        rule = "exp(E_A/2)" if scale_k else ""
        phi = formula_cell(values["phi"])
        writer.writerow([record, curve, *fields, verdict, *parts, release, VERSION, rule, phi])
    return text.getvalue()


def _curve_rows(curves: Sequence[NeutralCurve]) -> Iterator[_Row]:
    for number, curve in enumerate(curves, 1):
        for p, frequency in curve:
            yield _Row("neutral", number, vars(p), "", complex(0, frequency), curve.plane.scale_k)


def curves_csv(curves: Sequence[NeutralCurve]) -> str:
    """Return the points of neutral curves, which are numbered from 1."""
    return _text(_curve_rows(curves))


def map_csv(chart: StabilityMap) -> str:
    """Return every computed point and curve of a map."""
    values = chart.plane.values
    rows = [_Row("sample", None, values(s.at), s.region, s.eigenvalue) for s in chart.samples]
    rows += _curve_rows(chart.curves)
    for record, lines in ("edge", chart.regions.edges), ("limit", chart.regions.limits):
        for number, line in enumerate(lines, 1):
            rows += [_Row(record, number, values(at)) for at in line.tolist()]
    return _text(row._replace(scale_k=chart.plane.scale_k) for row in rows)


def branches_csv(points: Sequence[Parameters], branches: Sequence[NDArray]) -> str:
    """Return followed eigenvalues. Each branch has one for each point."""
    return _text(
        _Row("branch", number, vars(p), eigenvalue=lam)
        for number, branch in enumerate(branches, 1)
        for p, lam in zip(points, branch.tolist(), strict=True)
    )
