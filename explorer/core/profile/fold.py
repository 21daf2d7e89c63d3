"""The edge: the q at which the strong waves that continue from small q end. See docs/method.md.

Below the least q_weak a wave always exists, since the miss runs from above 0 to the weak orbit's,
which is below. Where it dips lower on the way, waves run on past q_weak, to a fold.
"""

import math
from dataclasses import replace
from functools import cache, lru_cache, partial

from scipy.optimize import brentq, minimize_scalar

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.family import Family, weak_state
from explorer.core.profile.survey import FINE_TOLERANCE, NOISE, survey
from explorer.core.profile.weak_state import weak_heat_release, weak_waves
from explorer.core.rate_law import steady_decay

# How well an end of the waves is known. Closer to it than this, whether a wave exists is left open.
UNCERTAINTY = 1e-10
# A fold nearer than this to q_weak does not move the edge, though its waves are found if asked for.
LEAST_FOLD = 1e-6
# A dip needs the reactant to remember the strong state along the bench. It forgets at the rate
# 2n + 1/D, and û at a rate of up to 1 − u_ig. With a built-in φ, dips were found only where their
# ratio is under 1.25.
_FORGETFUL = 2.0
_FIRST_BURNT = [0.0, 0.5, 2.0, math.inf]
_MOST_ROUNDS = 30


def survey_family(p: Parameters, family: Family, q: float) -> dict[float, float]:
    """Return the misses at this q, by `burnt`, with a change of sign for each strong wave."""
    return survey(p, partial(family.orbit, q), _FIRST_BURNT)


def may_fold(p: Parameters, q: float) -> bool:
    """Whether the miss may dip at this q. Only for a built-in φ is there a measured limit."""
    ignition = ignition_of(p)
    if p.D == 0 or ignition.is_step:  # n is then a function of û, or a constant
        return False
    if p.phi:
        return True
    n = steady_decay(ignition.at(weak_state(p, q)), p.D)
    return 2 * n + 1 / p.D < _FORGETFUL * (1 - p.u_ig)


def last_heat_release(p: Parameters) -> float:
    """Return the edge: a fold, q_weak or q_max. `p.q` and `p.wave` are ignored."""
    if (q_weak := weak_heat_release(p)) is None:
        return p.q_max
    return _past_weak(replace(p, q=q_weak, wave="strong")) if may_fold(p, q_weak) else q_weak


@lru_cache(maxsize=256)
def _past_weak(p: Parameters) -> float:
    """From q_weak, follow each dip of the miss to its fold, until no wave is left beyond."""
    family, edge = Family(p), p.q
    for _ in range(_MOST_ROUNDS):
        q = min(edge + LEAST_FOLD, p.q_max)
        misses = survey_family(p, family, q) if edge < p.q_max else {}
        if not (short := [burnt for burnt, miss in misses.items() if miss < -NOISE]):
            return edge
        if short[-1] == math.inf:  # waves then last until the next weak wave
            edge = min((weak.q for weak in weak_waves(p, 1) if weak.q > q), default=p.q_max)
        else:
            places, burnt = list(misses), min(short, key=misses.__getitem__)
            dip = places[places.index(short[0]) - 1], places[places.index(short[-1]) + 1]
            edge = _fold(family, burnt, dip, q, p.q_max)
    raise UnresolvedError("the search for the fold of the strong waves does not settle")


def _fold(family: Family, burnt: float, dip: tuple[float, float], q: float, q_max: float) -> float:
    """Go by turns to the q at which an orbit is a wave, and to the bottom of the dip there."""
    for _ in range(_MOST_ROUNDS):
        q = _heat_release(family, burnt, q, q_max)
        bottom = minimize_scalar(
            lambda burnt, q=q: family.orbit(q, burnt, FINE_TOLERANCE).miss,
            bounds=(dip[0], min(dip[1], 2 * burnt + 1)),
            options={"xatol": 1e-5 * burnt},
        )
        if bottom.fun > -NOISE or q == q_max:
            break
        burnt = float(bottom.x)
    return q


def _heat_release(family: Family, burnt: float, low: float, q_max: float) -> float:
    """Return the first q from `low` up at which the orbit with this `burnt` is a wave, or q_max."""
    miss = cache(lambda q: family.orbit(q, burnt, FINE_TOLERANCE).miss)
    high = low
    while miss(high) < 0:
        if high == q_max:
            return q_max
        high = min(high + max(3 * (high - low), -miss(high) * high), q_max)
    return brentq(miss, low, high, xtol=UNCERTAINTY / 100) if high > low else low
