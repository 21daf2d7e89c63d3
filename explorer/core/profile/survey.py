"""Every zero of the miss along a one-parameter family of orbits. See docs/method.md.

If all the orbits had the same n at the same û, none could overtake another, and the miss would
change sign once at most. So between two of them it can stray only as far as their difference in n
moves it. Orbits are added until that is too little to hide a zero.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.family import Orbit
from explorer.core.profile.memory import stray_between
from explorer.core.profile.shooting import PROFILE_TOLERANCE

# An orbit is solved to the first of these that its miss exceeds `_CLEAR` times, or to the last.
_TOLERANCES = 1e-3, 1e-6, PROFILE_TOLERANCE / 10
FINE_TOLERANCE, _CLEAR = _TOLERANCES[-1], 30.0
NOISE = 1e-11  # of a miss, at that last
# Two orbits are close if their burning rates differ by less than this share, on average.
_CLOSE = 0.03
_MOST_ORBITS, _NARROWEST = 400, 1e-10


class _Gap(NamedTuple):
    """The stretch of a family between two neighbouring orbits.

    Attributes:
        stray: how far their difference in n can move the miss.
        close: whether that difference is small.
    """

    low: float
    high: float
    misses: tuple[float, float]
    stray: float
    close: bool

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def slope(self) -> float:
        return (self.misses[1] - self.misses[0]) / self.width


def survey(
    p: Parameters, orbit_at: Callable[[float, float], Orbit], places: list[float]
) -> dict[float, float]:
    """Return misses at increasing places, such that each zero shows as a change of sign.

    Args:
        orbit_at: the orbit at a place, to a tolerance.
        places: to start from. The last may be infinite.
    """
    orbits = {place: _accurate(orbit_at, place, math.inf) for place in places}

    @cache
    def gap_between(low: float, high: float) -> _Gap:
        stray, share = stray_between(p, orbits[low], orbits[high])
        return _Gap(low, high, (orbits[low].miss, orbits[high].miss), stray, share < _CLOSE)

    while len(orbits) < _MOST_ORBITS:
        gaps = [gap_between(*ends) for ends in pairwise(sorted(orbits))]
        doubtful = [gap for i, gap in enumerate(gaps) if not _is_covered(gaps, i)]
        if not doubtful:
            return {place: orbits[place].miss for place in sorted(orbits)}
        for low, high, misses, *_ in doubtful:
            middle = (low + high) / 2 if high < math.inf else 3 * low
            orbits[middle] = _accurate(orbit_at, middle, max(map(abs, misses)))
    raise UnresolvedError(f"{_MOST_ORBITS} orbits do not cover all that φ can do")


def crossings(misses: dict[float, float]) -> list[tuple[float, float]]:
    """Return the pairs of places between which the miss changes sign."""
    known = [place for place, miss in misses.items() if abs(miss) > NOISE]
    return [(a, b) for a, b in pairwise(known) if (misses[a] < 0) != (misses[b] < 0)]


def _accurate(orbit_at: Callable[[float, float], Orbit], place: float, expected: float) -> Orbit:
    """Return an orbit whose miss has a sure sign. `expected` is a guess at its size."""
    for tol in _TOLERANCES[:-1]:
        if expected > _CLEAR * tol:
            with suppress(UnresolvedError):  # a loose march can lose its way
                orbit = orbit_at(place, tol)
                if (expected := abs(orbit.miss)) > _CLEAR * tol:
                    return orbit
    return orbit_at(place, FINE_TOLERANCE)


def _is_covered(gaps: list[_Gap], i: int) -> bool:
    """Whether the misses at its ends show every zero in the i-th gap."""
    gap, neighbours = gaps[i], [*gaps[max(i - 1, 0) : i], *gaps[i + 1 : i + 2]]
    (least, most), width = sorted(map(abs, gap.misses)), gap.width
    if most < NOISE or width == math.inf:
        return most < NOISE or gap.stray < least
    # Orbits on either side of an extreme of n look alike, but then both neighbours' differ.
    implied = min(n.stray * (width / n.width if n.width < math.inf else 1) for n in neighbours)
    stray = max(gap.stray, implied / 2)
    slopes = [gap.slope, *(neighbour.slope for neighbour in neighbours)]
    if len(neighbours) < 2:  # the miss may level off at an end of the family
        slopes.append(0.0)
    if gap.close:  # the miss is then smooth, so its slopes show how it bends
        stray = min(stray, width * max(abs(slope - gap.slope) for slope in slopes))
    one_way = min(slopes) > 0 or max(slopes) < 0
    if stray < least or (one_way and stray < width * min(map(abs, slopes))):
        return True
    if width > _NARROWEST * abs(gap.low):
        return False
    # The family turns back here. If the miss jumps up, the orbits that are passed over burn faster
    # than those seen.
    if 0 < gap.misses[0] <= gap.misses[1]:
        return True
    raise UnresolvedError("φ is so steep that its orbits jump from one to the next")
