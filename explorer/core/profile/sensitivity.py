"""How far the shooting mismatch can vary between two neighbouring orbits of a family.

The flux of fuel ζ obeys (ln ζ)′ = kφ·r, where r = 1/(1 + Dn) and n = ẑ′/ẑ. If r were the same
function of v = û − u_ig on every orbit, as it is for D = 0, the mismatch (see `shooting`) would
change sign once at most. But n lags behind kφ, so it depends on where an orbit has been.

This module linearises the equations about each of two orbits, to estimate its *deviation*: the
change in its mismatch if it had the other's r.
"""

import math
from itertools import pairwise

from numpy.typing import NDArray

from explorer.core.gas import diffusivities
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import LOG_ZETA, N, V, locate, value
from explorer.core.profile.shooting import Orbit
from explorer.numerics.jit import compiled

_SAFETY = 2.0  # a factor on the estimate, which is only linear
_POINTS = 4  # on each element, at which two orbits are compared


def deviation_between(p: Parameters, one: Orbit, other: Orbit) -> tuple[float, float]:
    """Return the larger of two orbits' deviations, and their weighted mean difference in ln r."""
    (low, high), (D, preheat) = sorted([one.v_max, other.v_max]), diffusivities(p)
    # An orbit between them may stay long at any v in this range, where n then becomes steady.
    rates = ignition_of(p).extremes(low, high).tolist()
    steady = [math.log(1 + math.sqrt(1 + 4 * D * rate)) for rate in rates]
    variation = sum(abs(b - a) for a, b in pairwise(steady))
    deviation = difference = 0.0
    for orbit, (*_, curve) in (one, other), (other, one):
        own = orbit.log_heat, orbit.curve.widths, orbit.curve.series
        effect, unit_effect = _linear_effect(D, preheat, *own, curve.series, low, variation)
        # The mismatch of an orbit that stalls does not change until ln qζ has risen by this much.
        shortfall = orbit.mismatch + math.log(orbit.q) - orbit.log_heat
        if (moved := _SAFETY * effect - shortfall) > deviation:
            deviation, difference = moved, effect / max(unit_effect, effect, 1e-300)
    return deviation, difference


@compiled
def _linear_effect(
    D: float,
    preheat: float,
    log_heat: float,
    widths: NDArray,
    series: NDArray,
    others: NDArray,
    below: float,
    variation: float,
) -> tuple[float, float]:
    """Return how far a curve's mismatch moves if it takes the n of `others` at the same v.

    A change δ in ln r moves ln qζ, at the same v, by η, where dη = (δ − (η + σδ)·heat/|v′|)·d ln ζ.
    Here δ is the modulus of the curves' difference, plus `variation`, which decays once v is under
    `below`. The two terms in δ are added as moduli. The second result is η for δ = 1.
    """
    effect = unit_effect = 0.0
    for e in range(len(widths) - 1, -1, -1):
        length = widths[e] / _POINTS
        for j in range(_POINTS):
            back, front = 1 - j / _POINTS, 1 - (j + 1) / _POINTS
            middle = (back + front) / 2
            v, n = value(series, e, V, middle)[0], max(value(series, e, N, middle)[0], 0.0)
            other = 0.0
            if len(others):
                element, fraction = locate(others, V, v, 1.0, 20)
                other = max(value(others, element, N, fraction)[0], 0.0)
            change = abs(math.log1p(D * n) - math.log1p(D * other)) + variation
            log_zeta = value(series, e, LOG_ZETA, front)[0]
            rise = max(log_zeta - value(series, e, LOG_ZETA, back)[0], 0.0)
            fall = value(series, e, V, back)[0] - value(series, e, V, front)[0]
            released = -math.exp(log_heat + log_zeta) * math.expm1(-rise) / (1 + preheat * n)
            damping = released * length / max(fall, 1e-300) + 1e-300
            weight = -math.expm1(-damping) * (rise / damping + (preheat > 0))
            effect = effect * math.exp(-damping) + weight * change
            unit_effect = unit_effect * math.exp(-damping) + weight
            if v < below:
                variation *= math.exp(-length * (2 * n + 1 / D))
    return effect, unit_effect
