"""Brackets for every zero of the shooting mismatch along a one-parameter family of orbits.

Each zero is a wave (see `shooting`). The mismatch is sampled at a few values of the shooting
parameter, called places. Between two neighbours it could dip through 0 and back, but only by as
much as their *deviation* (see `sensitivity`). Intervals are halved until that is too small to hide
a zero. The deviation is an estimate, so the result is evidence and not proof.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.sensitivity import deviation_between
from explorer.core.profile.shooting import Family, Orbit
from explorer.core.profile.sweeps import PROFILE_TOLERANCE

FINE_TOLERANCE = PROFILE_TOLERANCE / 10
NOISE = 1e-11  # the error of a mismatch at that tolerance
# A looser tolerance will do for an orbit whose mismatch is `_CLEAR` times as large.
_LOOSE_TOLERANCES, _CLEAR = (1e-3, 1e-6), 30.0
_CLOSE = 0.03  # two orbits are close if their burning rates differ by less than this share
_MOST_ORBITS, _NARROWEST = 400, 1e-10

OrbitAt = Callable[[float, float], Orbit]  # the orbit at a place, to a tolerance
# Two places that may have a wave between them, with their mismatches: NaN where they are not known.
Bracket = dict[float, float]


class _Interval(NamedTuple):
    """The range of the shooting parameter between two neighbouring orbits.

    Attributes:
        deviation: how far the mismatch may vary inside it.
        close: whether the two orbits burn at nearly the same rate.
    """

    low: float
    high: float
    mismatches: tuple[float, float]
    deviation: float
    close: bool

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def slope(self) -> float:
        return (self.mismatches[1] - self.mismatches[0]) / self.width


def scan(p: Parameters, orbit_at: OrbitAt, places: list[float]) -> dict[float, float]:
    """Return mismatches at increasing places, such that each zero shows as a change of sign.

    It starts from `places`, of which the last may be infinite. If an orbit fails, or too many are
    needed, it raises an UnresolvedError.
    """
    orbit_at = cache(orbit_at)  # a narrow interval asks for its ends again at each halving
    orbits = {place: cheapest(orbit_at, place, math.inf, FINE_TOLERANCE) for place in places}

    @cache
    def interval_between(low: float, high: float) -> _Interval:
        deviation, difference = deviation_between(p, orbits[low], orbits[high])
        mismatches = orbits[low].mismatch, orbits[high].mismatch
        return _Interval(low, high, mismatches, deviation, difference < _CLOSE)

    while len(orbits) < _MOST_ORBITS:
        intervals = [interval_between(*ends) for ends in pairwise(sorted(orbits))]
        doubtful = [one for i, one in enumerate(intervals) if not _is_covered(intervals, i)]
        if not doubtful:
            return {place: orbits[place].mismatch for place in sorted(orbits)}
        for low, high, mismatches, *_ in doubtful:
            middle = (low + high) / 2 if high < math.inf else 3 * low
            narrow = high - low < 1e-3 * abs(low)  # the doubt may then be a loose orbit's error
            expected = 0.0 if narrow else max(map(abs, mismatches))
            for place in (low, middle, high) if narrow else (middle,):
                orbits[place] = cheapest(orbit_at, place, expected, FINE_TOLERANCE)
    raise UnresolvedError(f"{_MOST_ORBITS} orbits do not cover all that φ can do")


def scan_family(family: Family, q: float) -> dict[float, float]:
    """Return mismatches by depletion, with a change of sign for each strong wave at this q."""
    return scan(family.p, partial(family.orbit, q), [0.0, 0.5, 2.0, math.inf])


def brackets(mismatches: dict[float, float]) -> list[Bracket]:
    """Return the pairs of places between which the mismatch changes sign."""
    known = [place for place, mismatch in mismatches.items() if abs(mismatch) > NOISE]
    changes = [(a, b) for a, b in pairwise(known) if (mismatches[a] < 0) != (mismatches[b] < 0)]
    return [{place: mismatches[place] for place in ends} for ends in changes]


def find_wave(orbit_at: OrbitAt, bracket: Bracket, tol: float) -> float | None:
    """Return the place of the wave in a bracket, or None if its ends' mismatches have one sign."""
    (low, high), known = bracket, dict(bracket)
    expected = 1.0 if math.isnan(sum(known.values())) else 0.01  # the likely size of the next

    def mismatch(place: float) -> float:
        nonlocal expected
        if math.isnan(known.get(place, math.nan)):
            known[place] = cheapest(orbit_at, place, expected, tol).mismatch
            expected = min(expected, known[place] ** 2)  # about as the secant method converges
        return known[place] if abs(known[place]) > NOISE else 0.0

    return brentq(mismatch, low, high, xtol=1e-12) if mismatch(low) * mismatch(high) <= 0 else None


def cheapest(orbit_at: OrbitAt, place: float, expected: float, finest: float) -> Orbit:
    """Return an orbit just accurate enough for its mismatch's sign. `expected` is a likely size."""
    clear = _CLEAR * (place if 10 < place < math.inf else 1)  # errors grow with the depletion
    for tol in _LOOSE_TOLERANCES:
        if expected > clear * tol:
            with suppress(UnresolvedError):  # it may still succeed at a tighter tolerance
                orbit = orbit_at(place, tol)
                if (expected := abs(orbit.mismatch)) > clear * tol:
                    return orbit
    return orbit_at(place, finest)


def _is_covered(intervals: list[_Interval], i: int) -> bool:
    """Whether the mismatches at its ends show every zero in the i-th interval."""
    this, neighbours = intervals[i], [*intervals[max(i - 1, 0) : i], *intervals[i + 1 : i + 2]]
    (least, most), width = sorted(map(abs, this.mismatches)), this.width
    if most < NOISE or width == math.inf:
        return most < NOISE or this.deviation < least
    # Two orbits on either side of an extreme of n look alike, so the neighbours are consulted too.
    implied = min(n.deviation * (width / n.width if n.width < math.inf else 1) for n in neighbours)
    deviation = max(this.deviation, implied / 2)
    slopes = [this.slope, *(neighbour.slope for neighbour in neighbours)]
    if len(neighbours) < 2:  # the mismatch may level off at an end of the family
        slopes.append(0.0)
    if this.close:  # the mismatch is then smooth, so its slopes show how it bends
        deviation = min(deviation, width * max(abs(slope - this.slope) for slope in slopes))
    monotone = min(slopes) > 0 or max(slopes) < 0
    if deviation < least or (monotone and deviation < width * min(map(abs, slopes))):
        return True
    if width > _NARROWEST * abs(this.low):
        return False
    # The mismatch is discontinuous here, for several orbits share a place. If it jumps up, those
    # that were skipped burn faster than those computed, and so have a positive mismatch too.
    if 0 < this.mismatches[0] <= this.mismatches[1]:
        return True
    raise UnresolvedError("φ is so steep that its orbits jump from one to the next")
