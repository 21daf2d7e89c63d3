"""From samples and neutral curves to shaded regions, through one triangulation of them all."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.geometry import Segment, above, chain, cross, nearest, one_path, sides
from explorer.atlas.neutral import NeutralCurve
from explorer.atlas.survey import INVALID, WAVES, Sample, triangulate
from explorer.core.analysis import Verdict

# What the unstable region can be shaded by, and its name.
QUANTITIES = {"growth": "growth rate", "frequency": "frequency"}
BANDS = 8
# Lengths and areas are shares of the box.
_SPACING = 0.025  # of the points that are put on a neutral curve
_SHADED = 0.04  # the longest side over which a rate is interpolated
_MEETING = 0.03  # the longest over which the place where a pair turns real is interpolated
_OWN = 0.075  # the farthest that one sample alone shades
_LONGEST_GAP, _LEAST_AREA = 0.02, 3e-5


def _along(curve: NeutralCurve, samples: NDArray) -> list[Sample]:
    """Return points of a neutral curve, so close that no triangle can straddle it."""
    line, frequency = curve.line, curve.frequency
    pieces = np.ceil(abs(np.diff(line)) / _SPACING).astype(int)
    index = [i + j / n for i, n in enumerate(pieces) for j in range(n)] + [len(pieces)]
    feet, distances = nearest(line, samples)
    at, known = np.append(index, feet[abs(distances) < _SPACING]), np.arange(len(line))
    places, rates = np.interp(at, known, line).tolist(), np.interp(at, known, frequency).tolist()
    return [
        Sample(place, Verdict.STABLE, 1j * rate, Verdict.UNSTABLE, oscillation=1)
        for place, rate in zip(places, rates, strict=True)
    ]


def _oscillating_part(
    corners: list[complex], heights: list[float], oscillations: list[float]
) -> tuple[list[complex], list[float]]:
    """Return the part of a triangle where λ is complex, and its heights: 0 where it was cut."""
    part, known = above(corners, oscillations, 0), dict(zip(corners, heights, strict=True))
    return part, [known.get(corner, 0.0) for corner in part]


def _longest_sides(triangles: NDArray) -> tuple[NDArray, NDArray]:
    """Return the length and the middle of each triangle's longest side."""
    others = np.roll(triangles, 1, axis=1)
    side = np.arange(len(triangles)), abs(triangles - others).argmax(axis=1)
    return abs(triangles - others)[side], (triangles + others)[side] / 2


def _thinned(points: NDArray, spacing: float) -> list[complex]:
    """Return the points in order, without those that are within `spacing` of one already taken."""
    taken: list[complex] = []
    for point in points.tolist():
        if all(abs(point - other) > spacing for other in taken):
            taken.append(point)
    return taken


class Regions:
    """A triangle is in a region only if all three corners were found to be in it or on its rim.

    Args:
        samples: the computed points, the box's corners among them.
        curves: the neutral curves between them.
    """

    def __init__(self, samples: Sequence[Sample], curves: Sequence[NeutralCurve]):
        places = np.array([sample.at for sample in samples])
        lines = [curve.line for curve in curves]
        self._corners = [*samples, *(s for curve in curves for s in _along(curve, places))]
        self._points = np.array([corner.at for corner in self._corners])
        self._mesh = triangulate(self._points)
        self._triangles = self._points[self._mesh.simplices]
        self._areas = cross(*(self._triangles[:, 1:] - self._triangles[:, :1]).T) / 2
        labels = [{corner.region, corner.beyond} - {None} for corner in self._corners]
        for curve, line in zip(curves, lines, strict=True):
            for end, why in zip(line[[0, -1]], curve.ends, strict=True):
                if why == "edge":  # three regions meet there
                    labels[abs(self._points - end).argmin()] |= {Verdict.NO_WAVE, INVALID}
        self._shared = [labels[a] & labels[b] & labels[c] for a, b, c in self._mesh.simplices]
        found = [next(iter(shared)) if len(shared) == 1 else "" for shared in self._shared]
        self._regions = np.array(found, object)
        # Between three points of neutral curves, the curves' direction tells the side.
        rim = np.flatnonzero([shared == set(WAVES) for shared in self._shared])
        if len(rim):
            away = np.array([nearest(c, self._triangles[rim].mean(axis=1))[1] for c in lines])
            left = away[abs(away).argmin(axis=0), np.arange(len(rim))] > 0
            self._regions[rim] = np.where(left, Verdict.UNSTABLE, Verdict.STABLE)

    def _polygons(self, region: str) -> list[list[complex]]:
        return self._triangles[self._regions == region].tolist()

    def outline(self, region: str) -> NDArray:
        """Return a path to fill. Where neighbours disagree, each shades only its own corner."""
        polygons = self._polygons(region)
        for triangle in self._mesh.simplices[self._regions == ""]:
            for i in range(3):
                corner, *others = (self._corners[j] for j in np.roll(triangle, -i))
                if corner.region == region and not corner.beyond:
                    ways = (other.at - corner.at for other in others)
                    ends = (corner.at + way * min(0.45, _OWN / abs(way)) for way in ways)
                    polygons.append([corner.at, *ends])
        return one_path(chain(sides(polygons)))

    def whole_outline(self, region: str) -> NDArray:
        """As `outline`, but the corners of a triangle of no one region share all of it."""
        polygons = self._polygons(region)
        for triangle in self._mesh.simplices[self._regions == ""]:
            corners = [self._corners[i] for i in triangle]
            middle = sum(corner.at for corner in corners) / 3
            for i, corner in enumerate(corners):
                before, after = corners[i - 1], corners[i - 2]
                # A corner on a border goes with a neighbour that is beyond that border.
                is_beyond = corner.beyond in [c.region for c in (before, after) if not c.beyond]
                if region == (corner.beyond if is_beyond else corner.region):
                    ends = (corner.at + after.at) / 2, middle, (corner.at + before.at) / 2
                    polygons.append([corner.at, *ends])
        return one_path(chain(sides(polygons)))

    def _border(self, inner: Sequence[str], outer: str) -> list[Segment]:
        within = [polygon for region in inner for polygon in self._polygons(region)]
        # Slivers between three points of the border must not break it.
        beyond = set(sides(self._triangles[[outer in shared for shared in self._shared]].tolist()))
        return [(a, b) for a, b in sides(within) if (b, a) in beyond]

    @cached_property
    def edges(self) -> list[NDArray]:
        """The edge of existence, as polylines with the waves on their left."""
        return chain(self._border(WAVES, Verdict.NO_WAVE))

    @cached_property
    def limits(self) -> list[NDArray]:
        """Where valid parameters end."""
        return chain(self._border(list(Verdict), INVALID))

    def region_at(self, points: NDArray) -> NDArray:
        """Return the region of each point of the box, or "" where it is not known."""
        index = self._mesh.find_simplex(np.stack([points.real, points.imag], axis=-1))
        return np.where(index < 0, "", self._regions[index])

    @cached_property
    def _oscillations(self) -> NDArray:
        """At each triangle's corners; NaN unless it is unstable and all three were located."""
        values = np.array([corner.oscillation for corner in self._corners])[self._mesh.simplices]
        values[(self._regions != Verdict.UNSTABLE) | np.isnan(values).any(axis=1)] = np.nan
        return values

    @cached_property
    def real(self) -> list[Segment]:
        """The border of where the leading eigenvalue is unstable and real."""
        some = (self._oscillations < 0).any(axis=1)
        triangles, depths = self._triangles[some].tolist(), (-self._oscillations[some]).tolist()
        return sides(above(*row, 0) for row in zip(triangles, depths, strict=True))

    def points_on_real_border(self) -> list[complex]:
        """Return the points at which a sample would best sharpen the border `real`, in order."""
        starts, oscillations = self._triangles, self._oscillations
        ends, onward = np.roll(starts, 1, axis=1), np.roll(oscillations, 1, axis=1)
        cut = (oscillations * onward < 0) & (abs(ends - starts) > _MEETING)
        steps, shares = (ends - starts)[cut], oscillations[cut] / (oscillations - onward)[cut]
        points = starts[cut] + steps * shares.clip(0.3, 0.7)
        return _thinned(points[np.argsort(-abs(steps))], _MEETING)

    def bands(self, quantity: str) -> tuple[NDArray, list[NDArray]]:
        """Return BANDS + 1 levels, and for all but the last a path round what reaches it.

        Both are empty without a located eigenvalue. Levels are in even steps, or in even ratios
        where a few values dwarf the rest. A real eigenvalue has no frequency, and is in no band.
        """
        eigenvalues = np.array([corner.eigenvalue for corner in self._corners])
        values = eigenvalues.real if quantity == "growth" else eigenvalues.imag
        heights = values[self._mesh.simplices]
        oscillations = self._oscillations
        if quantity == "growth":  # which real eigenvalues have too
            oscillations = np.where(np.isnan(oscillations), np.nan, 1)
        known = (oscillations > 0).any(axis=1)
        if not known.any():
            return np.empty(0), []
        used = np.unique(heights[known])
        levels = marks = np.linspace(used[0], used[-1], BANDS + 1)
        if len(positive := used[used > 0]) and used[-1] > 12 * np.median(positive):
            levels = np.geomspace(np.quantile(positive, 0.03), used[-1], BANDS + 1)
            heights, marks = (np.arcsinh(part / levels[1]) for part in (heights, levels))
        rows = (part[known].tolist() for part in (self._triangles, heights, oscillations))
        pieces = [_oscillating_part(*row) for row in zip(*rows, strict=True)]
        cuts = ([above(*piece, level) for piece in pieces] for level in [-np.inf, *marks[1:-1]])
        return levels, [one_path(chain(sides(p for p in cut if len(p) > 2))) for cut in cuts]

    def points_to_shade(self) -> list[complex]:
        """Return the middles of the unstable triangles that are too long to shade, worst first."""
        triangles = self._triangles[self._regions == Verdict.UNSTABLE]
        lengths, middles = _longest_sides(triangles)
        order = np.argsort(-lengths)
        return _thinned(middles[order][lengths[order] > _SHADED], _SHADED / 2)

    def points_to_resolve(self) -> list[complex]:
        """Return the points at which a verdict would most improve the picture, best first."""
        wanted: dict[complex, float] = {}
        failed = np.array([corner.region == Verdict.UNRESOLVED for corner in self._corners])
        # A failure is slow, so the rim of an unresolved region is left rough.
        gaps = np.where(failed[self._mesh.simplices].any(axis=1), 5, 1) * _LONGEST_GAP
        rows = zip(self._triangles, self._shared, self._areas, gaps, strict=True)
        longest = zip(*_longest_sides(self._triangles), strict=True)
        for (triangle, shared, area, gap), (length, middle) in zip(rows, longest, strict=True):
            if len(shared) > 1 and area > _LEAST_AREA * (10 if shared == set(WAVES) else 1):
                wanted[complex(triangle.mean())] = area
            elif not shared and length > gap and area > _LEAST_AREA:
                wanted[complex(middle)] = area
        for line in self.edges + self.limits:
            steps = np.diff(line)
            bends = np.pad(abs(np.angle(steps[1:] / steps[:-1])), 1)
            for start, step, bend in zip(line[:-1], steps, bends[1:] + bends[:-1], strict=True):
                if abs(step) > _LONGEST_GAP and abs(step) * bend > 0.4 * _LONGEST_GAP:
                    wanted[complex(start + step / 2)] = abs(step) ** 2 * bend
        return sorted(wanted, key=wanted.__getitem__, reverse=True)
