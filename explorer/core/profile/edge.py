"""The edge of existence: the heat release q_weak at which strong waves end in a weak one."""

import math
from dataclasses import replace
from functools import lru_cache

from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import reaction_rates
from explorer.core.parameters import Parameters
from explorer.core.profile.shooting import Curve, Shot, shoot

# How well q_weak is known. Closer to it than this, whether a wave exists is left open.
UNCERTAINTY = 1e-10


def weak_heat_release(p: Parameters) -> float | None:
    """Return q_weak, beyond which no strong wave exists, or None if they reach q_max.

    `p.q` is ignored.

    Raises:
        UnresolvedError: if the solver fails.
    """
    if p.u_ig >= 1:
        return None
    if p.D == 0 or p.u_off < math.inf:
        raise UnresolvedError("this kind of wave is not supported yet")
    return _weak_heat_release(replace(p, q=p.q_max / 2, wave="strong"))


def last_heat_release(p: Parameters) -> float:
    """Return the q at which strong waves end: q_weak, or else q_max."""
    return weak_heat_release(p) or p.q_max


def _miss(p: Parameters, shot: Shot) -> float:
    """Return by how much a shot misses the weak state, carried back to the front.

    It is positive for a strong wave and close to linear in q near the edge.
    """
    if shot.burned:
        return p.a / shot.gain
    v, log_zeta, n = shot.curve(shot.curve.knots[-1:])[:3, 0]
    heat = p.q * math.exp(log_zeta)
    beta = math.sqrt(p.a**2 + 2 * heat)
    burning = reaction_rates(p, v)[0] / (1 + p.D * n)
    return -heat * burning / (beta * (beta + n) * shot.gain) - 1e-300


@lru_cache(maxsize=1024)
def _weak_heat_release(p: Parameters) -> float | None:
    guess: Curve | None = None

    @lru_cache
    def miss(q: float) -> float:
        nonlocal guess
        trial = replace(p, q=q)
        shot = shoot(trial, guess, lambda gain: max(1e-7 / gain, 1e-11))
        guess = shot.curve
        return _miss(trial, shot)

    # Here the weak state is u_ig itself. Below it û cannot turn round.
    low = (p.u_ig - p.u_plus) * (2 - p.u_ig - p.u_plus) / 2
    high = p.q_max * (1 - 1e-11)
    if low >= high or _never_turns(p) or miss(high) > 0:
        return None
    if miss(low) <= 0:
        raise UnresolvedError("the search for q_weak found no strong wave to start from")
    return brentq(miss, low, high, xtol=UNCERTAINTY / 20)


def _never_turns(p: Parameters) -> bool:
    """Whether too little burns to stop û before it passes 1. This spares marching a huge tail.

    Burgers' front gets there within 750/(1 − u₊), at a slope of at least (1 − u₊)(u_ig − u₊)/2.
    """
    return reaction_rates(p, 1 - p.u_ig)[0] < 1e-4 * (p.u_ig - p.u_plus)
