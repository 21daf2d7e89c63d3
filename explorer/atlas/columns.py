"""A stability map, built of columns: at each x, the stretches of q that share a verdict."""

from bisect import insort
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.analysis import Verdict, analyze_polling
from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.edge import last_heat_release

# Where a column is sampled, as shares of the q at which its waves end.
_SHARES = (0.2, 0.5, 0.75, 0.92, 0.999)


class Column(NamedTuple):
    """`bands` are (verdict, from q, to q), upwards. What they leave out is not yet known."""

    x: float
    bands: tuple[tuple[Verdict, float, float], ...]

    def starts(self, verdict: Verdict) -> list[float]:
        """Return the q at which each band with this verdict begins."""
        return [low for kind, low, _ in self.bands if kind == verdict]


def existence_column(x: float, p: Parameters) -> Column:
    """Return the column's no-wave band alone, which is quick."""
    try:
        edge = last_heat_release(p)
    except UnresolvedError:
        return Column(x, ((Verdict.UNRESOLVED, 0.0, p.q_max),))
    return Column(x, ((Verdict.NO_WAVE, edge, p.q_max),) if edge < p.q_max else ())


def stability_column(x: float, p: Parameters, precision: float, poll: Callable[[], None]) -> Column:
    """Sample the verdict up a column, and bisect each change to within `precision` in q."""
    above = existence_column(x, p).bands
    edge = above[0][1] if above else p.q_max
    if not edge:
        return Column(x, above)

    def verdict(q: float) -> Verdict:
        return analyze_polling(replace(p, q=q), None, None, 1, poll).verdict

    samples = [(share * edge, verdict(share * edge)) for share in _SHARES]
    bands, start = [], 0.0
    for (low, below), (high, beyond) in pairwise(samples):
        if below != beyond:
            while high - low > precision:
                middle = (low + high) / 2
                low, high = (middle, high) if verdict(middle) == below else (low, middle)
            bands.append((below, start, (low + high) / 2))
            start = (low + high) / 2
    return Column(x, (*bands, (samples[-1][1], start, edge), *above))


def fill(column: Callable[[float], Column], grid: NDArray, splits: int) -> Iterator[list[Column]]:
    """Yield the columns so far: first the grid's, then more wherever neighbours differ."""
    columns: list[Column] = []
    wanted = grid.tolist()
    for _ in range(splits + 1):
        for x in wanted:
            insort(columns, column(x))
            yield list(columns)
        wanted = [(a.x + b.x) / 2 for a, b in pairwise(columns) if _differ(a, b)]


def _differ(a: Column, b: Column) -> bool:
    if [band[0] for band in a.bands] != [band[0] for band in b.bands]:
        return True
    return any(abs(one[1] - two[1]) > 0.015 for one, two in zip(a.bands, b.bands, strict=True))


def patches(columns: list[Column], verdict: Verdict) -> list[NDArray]:
    """Return quadrilaterals, each of shape (4, 2), that cover the region with this verdict."""
    found = []
    for a, b in pairwise(columns):
        if [band[0] for band in a.bands] == [band[0] for band in b.bands]:
            sides = [(a.x, one, b.x, two) for one, two in zip(a.bands, b.bands, strict=True)]
        else:  # a band ends between them, so each keeps its own half
            middle = (a.x + b.x) / 2
            sides = [(a.x, band, middle, band) for band in a.bands]
            sides += [(middle, band, b.x, band) for band in b.bands]
        for x0, (kind, low0, high0), x1, (_, low1, high1) in sides:
            if kind == verdict:
                found.append(np.array([(x0, low0), (x1, low1), (x1, high1), (x0, high0)]))
    return found


def boundary(columns: list[Column], verdict: Verdict) -> NDArray:
    """Return points (x, q) along the lower edge of a region, with NaN where there is none."""
    lows = [(column.starts(verdict) or [0])[0] or np.nan for column in columns]
    return np.column_stack([[column.x for column in columns], lows])
