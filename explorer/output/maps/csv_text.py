"""The data behind maps and curves, as CSV. docs/instability.md describes the columns."""

import math
from collections.abc import Iterator, Sequence

from numpy.typing import NDArray

from explorer import __version__
from explorer.atlas.chart import StabilityMap
from explorer.atlas.neutral import NeutralCurve
from explorer.atlas.zeros import UNKNOWN
from explorer.core.parameters import NAMES, Parameters
from explorer.table.formulas import formula_cell
from explorer.table.writing import as_csv

VERSION = 3
_LEADING = (*NAMES, "u_off", "wave")  # later columns go on the right, so that no positions move
_HEADER = (
    *("record", "curve", *_LEADING, "verdict", "growth_rate", "frequency"),
    *("majda_explorer_version", "map_version", "k_follows", "phi", "flux", "model"),
)


def _row(
    record: str, curve: int | None, values: dict, lam: complex, scale_k: bool, verdict: str = ""
) -> list[object]:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    fields = (values[name] for name in _LEADING)
    parts = ("" if math.isnan(part) else part for part in (lam.real, lam.imag))
    rule = "exp(E_A/2)" if scale_k else ""
    gas = formula_cell(values["phi"]), formula_cell(values["flux"]), values["model"]
    return [record, curve, *fields, verdict, *parts, __version__, VERSION, rule, *gas]


def _curve_rows(curves: Sequence[NeutralCurve]) -> Iterator[list[object]]:
    for number, curve in enumerate(curves, 1):
        for p, frequency in curve:
            yield _row("neutral", number, vars(p), complex(0, frequency), curve.plane.scale_k)


def curves_csv(curves: Sequence[NeutralCurve]) -> str:
    """Return the points of neutral curves, which are numbered from 1."""
    return as_csv(_HEADER, _curve_rows(curves))


def map_csv(chart: StabilityMap) -> str:
    """Return every computed point and curve of a map."""
    values, scale_k = chart.plane.values, chart.plane.scale_k
    rows = [
        _row("sample", None, values(s.at), s.eigenvalue, scale_k, s.region) for s in chart.samples
    ]
    rows += _curve_rows(chart.curves)
    for record, lines in ("edge", chart.regions.edges), ("limit", chart.regions.limits):
        for number, line in enumerate(lines, 1):
            rows += [_row(record, number, values(at), UNKNOWN, scale_k) for at in line.tolist()]
    return as_csv(_HEADER, rows)


def branches_csv(points: Sequence[Parameters], branches: Sequence[NDArray]) -> str:
    """Return followed eigenvalues. Each branch has one for each point."""
    rows = (
        _row("branch", number, vars(p), lam, scale_k=False)
        for number, branch in enumerate(branches, 1)
        for p, lam in zip(points, branch.tolist(), strict=True)
    )
    return as_csv(_HEADER, rows)
