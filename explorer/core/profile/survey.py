"""Every zero of the miss along a one-parameter family of orbits. See docs/method.md.

If all the orbits had the same n at the same û, none could overtake another, and the miss would
change sign once at most. So between two of them it can stray only as far as their difference in n
moves it. Orbits are added until that is too little to hide a zero.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import LOG_ZETA, ZERO, N, V, value
from explorer.core.profile.family import Orbit
from explorer.core.profile.shooting import PROFILE_TOLERANCE
from explorer.numerics.jit import compiled, helper

# An orbit is solved to the first of these that its miss exceeds `_CLEAR` times, or to the last.
_TOLERANCES = 1e-3, 1e-6, PROFILE_TOLERANCE / 10
FINE_TOLERANCE, _CLEAR = _TOLERANCES[-1], 30.0
NOISE = 1e-11  # of a miss, at that last
# The effect of a difference in n is a linear estimate, so it is taken this many times.
_SAFETY = 2.0
# Two orbits are close if their burning rates differ by less than this share, on average.
_CLOSE = 0.03
_MOST_ORBITS, _NARROWEST = 400, 1e-10
_POINTS = 4  # on each element, at which two orbits are compared


def survey(
    p: Parameters, orbit_at: Callable[[float, float], Orbit], places: list[float]
) -> dict[float, float]:
    """Return misses at increasing places, such that each zero of the miss shows as a change of sign.

    Args:
        orbit_at: the orbit at a place, to a tolerance.
        places: to start from. The last may be infinite.
    """
    orbits = {place: _accurate(orbit_at, place, math.inf) for place in places}
    gaps: list[tuple[float, float]] = list(pairwise(places))
    while len(orbits) < _MOST_ORBITS:
        misses = {place: orbits[place].miss for place in sorted(orbits)}
        slopes = [(misses[b] - misses[a]) / (b - a) for a, b in pairwise(misses)]
        around = dict(zip(misses, zip([0.0, *slopes], slopes, [*slopes[1:], 0.0])))
        gaps = [
            (a, b) for a, b in gaps if not _is_covered(p, orbits[a], orbits[b], b - a, around[a])
        ]
        if not gaps:
            return misses
        halves = []
        for a, b in gaps:
            if b - a < _NARROWEST * abs(a):
                raise UnresolvedError("φ is so steep that its orbits jump from one to the next")
            middle = (a + b) / 2 if b < math.inf else 3 * a
            orbits[middle] = _accurate(orbit_at, middle, max(abs(misses[a]), abs(misses[b])))
            halves += [(a, middle), (middle, b)]
        gaps = halves
    raise UnresolvedError(f"{_MOST_ORBITS} orbits do not cover all that φ can do")


def crossings(misses: dict[float, float]) -> list[tuple[float, float]]:
    """Return the pairs of places between which the miss changes sign."""
    known = [place for place, miss in misses.items() if abs(miss) > NOISE]
    return [(a, b) for a, b in pairwise(known) if (misses[a] < 0) != (misses[b] < 0)]


def _accurate(orbit_at: Callable[[float, float], Orbit], place: float, expected: float) -> Orbit:
    """Return an orbit whose miss has a sure sign. `expected` is a guess at its size."""
    for tol in _TOLERANCES[:-1]:
        if expected > _CLEAR * tol:
            orbit = orbit_at(place, tol)
            if (expected := abs(orbit.miss)) > _CLEAR * tol:
                return orbit
    return orbit_at(place, FINE_TOLERANCE)


def _is_covered(
    p: Parameters, one: Orbit, other: Orbit, width: float, slopes: tuple[float, float, float]
) -> bool:
    """Whether the misses of two neighbours show every zero between them.

    `slopes` are those of the miss before, between and after them.
    """
    sizes = abs(one.miss), abs(other.miss)
    if max(sizes) < NOISE:
        return True
    stray, share = _memory(p, one, other)
    if share < _CLOSE and width < math.inf:  # the miss is smooth, so its slopes show how it bends
        stray = min(stray, width * max(abs(slope - slopes[1]) for slope in slopes))
    one_way = min(slopes) > 0 or max(slopes) < 0
    return stray < min(sizes) or (one_way and stray < width * min(map(abs, slopes)))


def _memory(p: Parameters, one: Orbit, other: Orbit) -> tuple[float, float]:
    """Return how far their difference in n can move the miss, and that in ln r, on average."""
    low, high = sorted([one.top, other.top])
    # An orbit between them may linger at any feature of φ between their tops.
    rates = ignition_of(p).extremes(low, high).tolist()
    steady = [math.log(1 + math.sqrt(1 + 4 * p.D * rate)) for rate in rates]
    lingering = sum(abs(b - a) for a, b in pairwise(steady))
    stray = share = 0.0
    for orbit, (*_, curve) in (one, other), (other, one):
        own = orbit.log_heat, orbit.curve.widths, orbit.curve.series
        effect, most = _effect(p.D, *own, curve.series, low, lingering)
        # One that stalls must first gain the heat to move on.
        lacking = orbit.miss + math.log(orbit.q) - orbit.log_heat
        if (moved := _SAFETY * effect - lacking) > stray:
            stray, share = moved, effect / max(most, effect, 1e-300)
    return stray, share


@helper
def _n_at(series: NDArray, v: float) -> float:
    """Return n where a curve that rises has this v, or at its nearer end."""
    element, beyond = ZERO, len(series)
    while beyond - element > 1:
        middle = (element + beyond) // 2
        if value(series, middle, V, 0.0)[0] > v:
            beyond = middle
        else:
            element = middle
    low, half = 0.0, 0.5
    for _ in range(36):
        if value(series, element, V, low + half)[0] <= v:
            low += half
        half /= 2
    return value(series, element, N, low)[0]


@compiled
def _effect(
    D: float,
    log_heat: float,
    widths: NDArray,
    series: NDArray,
    others: NDArray,
    below: float,
    lingering: float,
) -> tuple[float, float]:
    """Return how far the miss of a curve moves if it takes the n of another at the same v.

    With h = qζ, a change δ in ln r moves ln h, at the same v, by η, where
    dη = (δ − ηh/|v′|)·d ln ζ. All changes are taken to add up. δ has a further part `lingering`,
    which fades where v is under `below`. The second result is for δ = 1.
    """
    effect = most = 0.0
    for e in range(len(widths) - 1, -1, -1):
        length = widths[e] / _POINTS
        for j in range(_POINTS):
            back, front = 1 - j / _POINTS, 1 - (j + 1) / _POINTS
            middle = (back + front) / 2
            v, n = value(series, e, V, middle)[0], max(value(series, e, N, middle)[0], 0.0)
            other = max(_n_at(others, v), 0.0) if len(others) else 0.0
            change = abs(math.log1p(D * n) - math.log1p(D * other)) + lingering
            log_zeta = value(series, e, LOG_ZETA, front)[0]
            rise = max(log_zeta - value(series, e, LOG_ZETA, back)[0], 0.0)
            fall = value(series, e, V, back)[0] - value(series, e, V, front)[0]
            gained = -math.exp(log_heat + log_zeta) * math.expm1(-rise)
            damping = gained * length / max(fall, 1e-300) + 1e-300
            weight = -rise * math.expm1(-damping) / damping
            effect = effect * math.exp(-damping) + weight * change
            most = most * math.exp(-damping) + weight
            if v < below:
                lingering *= math.exp(-length * (2 * n + 1 / D))
    return effect, most
