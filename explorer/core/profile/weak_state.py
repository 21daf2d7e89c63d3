"""The q at which weak waves exist, and at which the bench of strong waves grows without end."""

import math
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.elements import DEGREE
from explorer.core.profile.family import Orbit, highest_weak_state, weak_orbit
from explorer.core.profile.shooting import PROFILE_TOLERANCE
from explorer.core.profile.survey import crossings, survey

_TRIALS = np.linspace(0, 1, 40)  # weak states to start from, as shares of their range in ln v


def weak_heat_release(p: Parameters) -> float | None:
    """Return q_weak, the heat release of the weak wave, or None if there is none.

    Viscous strong waves end there, unless their branch folds beyond it. With no weak wave they
    reach q_max. A typed φ can have several, and this is the least. `p.q` and `p.wave` are ignored.

    Raises:
        UnresolvedError: if the solver fails.
    """
    waves = weak_waves(check_parameters(p), 1)
    return waves[0].q if waves else None


def weak_waves(p: Parameters, refinement: int) -> tuple[Orbit, ...]:
    """Return all the weak waves of a gas, by rising q."""
    return _weak_waves(replace(p, q=0.0, wave="weak"), refinement) if p.u_ig < 1 else ()


def weak_miss(p: Parameters, weak: float) -> float:
    """Return the miss of the orbit from this weak state, or −1 if it plainly falls short."""
    return weak_orbit(p, weak, PROFILE_TOLERANCE).miss if _may_arrive(p, weak) else -1.0


def _may_arrive(p: Parameters, weak: float) -> bool:
    """Whether the orbit from this weak state can be as steep at ignition as a wave is."""
    rate, a, slope = ignition_of(p).highest(weak), 1 - p.u_ig - weak, p.ignition_slope
    # qζ gains at most kφ for each unit by which û falls, and |û′| never exceeds qζ·kφ/a.
    return rate * weak > slope / 10 and rate * p.q_max > a * slope


@lru_cache(maxsize=256)
def _weak_waves(p: Parameters, refinement: int) -> tuple[Orbit, ...]:
    tol = PROFILE_TOLERANCE / refinement**DEGREE
    orbit = cache(lambda log_weak: weak_orbit(p, math.exp(log_weak), tol))

    def miss(log_weak: float) -> float:
        return orbit(log_weak).miss if _may_arrive(p, math.exp(log_weak)) else -1.0

    waves = []
    for low, high in _brackets(p):
        if miss(low) * miss(high) > 0:
            if p.phi or miss(low) > 0:
                raise UnresolvedError("the search for q_weak lost its way")
            continue  # even the highest state of a built-in φ falls short
        waves.append(orbit(brentq(miss, low, high, xtol=1e-12)).as_wave())
    return tuple(waves)


def _brackets(p: Parameters) -> list[tuple[float, float]]:
    """Return ranges of ln(û − u_ig) at the weak state that hold one wave each at most, and all."""
    ignition = ignition_of(p)
    low, high = p.ignition_slope / (10 * (1 + ignition.fastest)), highest_weak_state(p)
    if high <= low or not _may_arrive(p, high):
        return []
    # Start from the last state whose orbit plainly cannot arrive.
    states = low * (high / low) ** _TRIALS
    cold = (ignition(states)[0] * states <= p.ignition_slope / 10) & (states <= ignition.rises_to)
    low = states[cold].max(initial=low)
    if p.phi is None:  # measured: a built-in φ has one weak wave at most
        return [(math.log(low), math.log(high))]
    places = np.log(np.linspace(low, high, 5)).tolist()
    misses = survey(p, lambda at, tol: weak_orbit(p, math.exp(at), tol), places)
    return crossings(misses)
