"""Verdicts at scattered points of a plane, and where between them waves cease to exist."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from explorer.atlas.plane import Plane
from explorer.atlas.zeros import UNKNOWN, Poll
from explorer.core.analysis import Analysis, Verdict, analyze_polling
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import plain

# Not a verdict: the model does not allow these parameters, so nothing was asked.
INVALID = "invalid"
WAVES = (Verdict.STABLE, Verdict.UNSTABLE)
EDGE_PRECISION = 1e-3  # as a share of the box


class Sample(NamedTuple):
    """What was found at a point.

    Attributes:
        region: a verdict, or INVALID.
        eigenvalue: the leading one, if it is unstable and was located; otherwise NaN.
        beyond: for a point on an edge, the region on its other side.
        oscillation: see `oscillation_of`. It is 1 on a neutral curve, and NaN if unknown.
    """

    at: complex
    region: str
    eigenvalue: complex = UNKNOWN
    beyond: str | None = None
    oscillation: float = np.nan


def oscillation_of(eigenvalues: NDArray) -> float:
    """Return a number from −1 to 1: positive just if the leading eigenvalue is complex.

    It compares the leading two's product with their mean squared. So unlike the frequency it is
    smooth where a pair meets on the real axis, and that place can be interpolated.
    """
    if not len(eigenvalues):
        return np.nan
    first, *others = eigenvalues.tolist()
    if not first.imag and (not others or others[0].imag):
        return -1.0  # it is real, and has no partner
    second = first.conjugate() if first.imag else others[0]
    product, square = (first * second).real, ((first + second).real / 2) ** 2
    return (product - square) / (product + square)


def check_cells(cells: object) -> int:
    """Return the number of cells on a grid's side, or raise a ValueError."""
    if type(count := plain(cells)) is int and 1 <= count <= 200:
        return count
    raise ValueError(f"cells = {cells!r} is out of range: it must be a whole number from 1 to 200")


def grid(cells: int) -> list[complex]:
    """Return the corners of a square grid."""
    return [complex(i / cells, j / cells) for j, i in product(range(cells + 1), repeat=2)]


def triangulate(points: NDArray) -> Delaunay:
    return Delaunay(np.column_stack([points.real, points.imag]))


class Survey:
    """A growing set of samples. `poll` is called between stages, and raises to abandon them."""

    def __init__(self, plane: Plane, poll: Poll) -> None:
        self.plane, self.poll = plane, poll
        self.samples: dict[complex, Sample] = {}
        self.analyses: dict[complex, Analysis] = {}

    def sample(self, at: complex, poll: Poll | None = None) -> Sample:
        """Analyse a point, unless that has been done."""
        if at in self.samples:
            return self.samples[at]
        self.poll()
        try:
            p = self.plane.parameters(at)
        except ValueError:
            found = Sample(at, INVALID)
        else:
            analysis = self.analyses[at] = analyze_polling(p, None, None, 1, poll or self.poll)
            found = Sample(at, analysis.verdict, *analysis.eigenvalues[:1].tolist())
            found = found._replace(oscillation=oscillation_of(analysis.eigenvalues))
        self.samples[at] = found
        return found

    def require_valid(self) -> None:
        """Raise a ValueError, with one point's reason, if no sample has valid parameters."""
        if not self.analyses:
            try:
                self.plane.parameters(0j)
            except ValueError as error:
                raise ValueError(f"the box holds no valid parameters: {error}") from None

    def neighbours(self) -> list[tuple[Sample, Sample]]:
        """Return every pair of neighbouring samples, both ways round, nearest first."""
        samples = list(self.samples.values())
        starts, others = triangulate(np.array(list(self.samples))).vertex_neighbor_vertices
        pairs = [
            (sample, samples[j])
            for i, sample in enumerate(samples)
            for j in others[starts[i] : starts[i + 1]]
        ]
        return sorted(pairs, key=lambda pair: round(abs(pair[0].at - pair[1].at), 9))

    def find_edges(self, longest: float = 2) -> Iterator[None]:
        """Bisect for the edge between neighbours on its two sides, up to `longest` apart.

        Eigenvalues often appear only close to an edge, so this finds thin regions too.
        """
        for inner, outer in self.neighbours():
            possible = {INVALID: (*WAVES, Verdict.NO_WAVE), Verdict.NO_WAVE: WAVES}
            across_edge = inner.region in possible.get(outer.region, ()) and not inner.beyond
            if across_edge and not outer.beyond and abs(inner.at - outer.at) <= longest:
                self._bisect(inner.at, outer.at, outer.region)
                yield

    def find_all_edges(self) -> Iterator[None]:
        """Repeat `find_edges`, as a new point can make new neighbours across the edge."""
        for _ in range(5):
            yield from self.find_edges()

    def _bisect(self, inner: complex, outer: complex, beyond: str) -> None:
        while abs(outer - inner) > EDGE_PRECISION:
            middle = (inner + outer) / 2
            inner, outer = (inner, middle) if self._is(middle, beyond) else (middle, outer)
        if (found := self.sample(inner)).region != beyond:
            self.samples[inner] = found._replace(beyond=beyond)

    def _is(self, at: complex, region: str) -> bool:
        """Whether a point is INVALID, or has no wave, as asked. This needs no count."""
        self.poll()
        try:
            p = self.plane.parameters(at)
        except ValueError:
            return True
        if region == INVALID:
            return False
        try:
            solve_profile(p)
        except (NoProfileError, UnresolvedError) as error:
            return isinstance(error, NoProfileError)
        return False
