"""Polylines and polygons, as arrays of complex numbers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

Segment = tuple[complex, complex]


def cross(a: NDArray | complex, b: NDArray | complex) -> NDArray:
    """Positive if b points to the left of a."""
    return np.imag(np.conj(a) * b)


def crosses(line: NDArray, a: complex, b: complex) -> bool:
    """Whether a polyline meets the segment from a to b."""
    sides, steps = cross(b - a, line - a), np.diff(line)
    apart = cross(steps, a - line[:-1]) * cross(steps, b - line[:-1]) <= 0
    return bool((apart & (sides[1:] * sides[:-1] <= 1e-24)).any())


def nearest(line: NDArray, points: NDArray) -> tuple[NDArray, NDArray]:
    """Return where a polyline is nearest each point, as a fractional index, and how near.

    The distance is positive on the line's left.
    """
    steps, offsets = np.diff(line), points[:, None] - line[:-1]
    along = np.clip((offsets * steps.conj()).real / (abs(steps) ** 2 + 1e-300), 0, 1)
    gaps = offsets - along * steps
    at = np.arange(len(points)), abs(gaps).argmin(axis=1)
    return at[1] + along[at], np.copysign(abs(gaps[at]), cross(steps[at[1]], gaps[at]))


def chain(segments: Iterable[Segment]) -> list[NDArray]:
    """Join directed segments, end to start, into polylines."""
    onward: dict[complex, list[complex]] = defaultdict(list)
    ends = set()
    for a, b in segments:
        onward[a].append(b)
        ends.add(b)
    lines = []
    for start in sorted(onward, key=lambda point: point in ends):  # open lines first
        while onward[start]:
            line = [start]
            while onward.get(line[-1]):
                line.append(onward[line[-1]].pop())
            lines.append(np.array(line))
    return lines


def sides(polygons: Iterable[Sequence[complex]]) -> list[Segment]:
    """Return the sides of anticlockwise polygons that no two of them share."""
    found = {
        (polygon[i - 1], corner): None for polygon in polygons for i, corner in enumerate(polygon)
    }
    return [(a, b) for a, b in found if (b, a) not in found]


def one_path(loops: Iterable[NDArray]) -> NDArray:
    """Join closed loops into one path to fill. It goes back to 0 between them, at no area."""
    return np.concatenate([np.empty(0, complex), *(np.append(0, loop) for loop in loops)])


def above(corners: Sequence[complex], values: Sequence[float], level: float) -> list[complex]:
    """Return the part of a convex polygon where a linear function is at least `level`."""
    part = []
    for i in range(len(corners)):
        # In this order, both triangles that share a side cut it at the very same point.
        ends = ((values[j], corners[j]) for j in (i - 1, i))
        (low, a), (high, b) = sorted(ends, key=itemgetter(0))
        if low < level < high:
            part.append(a + (level - low) / (high - low) * (b - a))
        if values[i] >= level:
            part.append(corners[i])
    return part


def hatching(border: Sequence[Segment], spacing: float) -> list[NDArray]:
    """Return strokes that fill what the closed `border` surrounds, in the unit square.

    They fall to the right, since most curves of a map rise.
    """
    a, b = np.array(border, complex).reshape(-1, 2).T
    strokes: list[NDArray] = []
    for offset in np.arange(spacing / 2, 2, spacing):
        start, end = (z.imag + z.real - offset for z in (a, b))
        cut = (start > 0) != (end > 0)
        points = a[cut] + (b - a)[cut] * start[cut] / (start - end)[cut]
        strokes += list(np.sort(points).reshape(-1, 2))
    return strokes
