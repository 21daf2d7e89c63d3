"""How far a difference between two orbits' n can move the miss. See docs/method.md."""

import math
from itertools import pairwise

from numpy.typing import NDArray

from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import LOG_ZETA, N, V, locate, value
from explorer.core.profile.family import Orbit
from explorer.numerics.jit import compiled

# The estimate is linear, so it is taken this many times.
_SAFETY = 2.0
_POINTS = 4  # on each element, at which two orbits are compared


def stray_between(p: Parameters, one: Orbit, other: Orbit) -> tuple[float, float]:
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
            other = 0.0
            if len(others):
                element, fraction = locate(others, V, v, 1.0)
                other = max(value(others, element, N, fraction)[0], 0.0)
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
