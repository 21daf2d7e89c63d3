"""Where strong waves end, and the waves that the sweeps cannot reach. See docs/method.md.

The orbits that leave the strong state form a family. Each is named by `burnt`, which is −ln ζ where
û = 1, and is solved from that point outwards: a stable problem in both directions. As `burnt` grows
the bench lengthens, and the orbit tends to the weak one. Its miss at ignition starts above 0 and
usually falls steadily to the weak orbit's, so that waves end at q_weak. Where it dips lower on the
way, the branch of waves runs on past q_weak and folds back.
"""

import math
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import LOG_ZETA, Curve, N, at_front
from explorer.core.profile.model import viscous_model
from explorer.core.profile.orbit import Start
from explorer.core.profile.shooting import PROFILE_TOLERANCE, shoot
from explorer.core.profile.weak_state import UNCERTAINTY, Orbit, find_weak, orbit_from, weak_miss
from explorer.core.rate_law import steady_decay

# A dip needs the reactant to remember the strong state along the bench. It forgets at the rate
# 2n + 1/D, and û at a rate of up to 1 − u_ig. Dips were found only where their ratio is under 1.25.
_FORGETFUL = 2.0
# At this tolerance, q times a miss is known to `_NOISE`.
_FAMILY_TOLERANCE, _NOISE = PROFILE_TOLERANCE / 10, UNCERTAINTY / 100
# The search for a dip starts at this `burnt`. A step at most doubles it, and divides the miss by
# about this much, so that a shallow dip is not stepped over.
_FIRST_BURNT, _MOST_FALL = 0.25, 100.0
_MOST_BURNT = 100.0  # the reactant has then forgotten the strong state by a factor of e⁻²⁰⁰
_SCAN = 1.4  # the ratio of neighbouring `burnt`, where nothing is known of the miss
_MOST_ROUNDS = 12


class Fold(NamedTuple):
    """The last strong wave: its heat release, and its place in the family."""

    q: float
    burnt: float


class Family:
    """The orbits from the strong state, for one gas and any q. Each is the next one's guess."""

    def __init__(self, p: Parameters, tol: float = _FAMILY_TOLERANCE) -> None:
        self._p, self._tol = p, tol
        self._behind: Curve | None = None

    def miss(self, q: float, burnt: float) -> float:
        """Return ln ζ at ignition."""
        return self._halves(q, burnt)[0].miss

    def curve(self, q: float, burnt: float) -> Curve:
        """Return the whole of an orbit, scaled to ζ = 1 at ignition."""
        ahead, behind = self._halves(q, burnt)
        if not len(ahead.curve.widths):
            raise UnresolvedError("the wave does not arrive at the unburned state")
        series = behind.series.copy()
        series[:, LOG_ZETA, 0] -= burnt + ahead.miss
        widths = np.append(ahead.curve.widths, behind.widths)
        return Curve(widths, np.concatenate([ahead.curve.series, series]))

    def _halves(self, q: float, burnt: float) -> tuple[Orbit, Curve]:
        p = replace(self._p, q=q, wave="strong")
        heat, sonic = q * math.exp(-burnt), 1 - p.u_ig
        model = viscous_model(p)._replace(q=heat, first=sonic)
        behind = self._behind = shoot(model, self._behind, lambda _: self._tol).curve
        n = at_front(behind.series[0, N])
        start = Start(sonic, heat, n, -(p.a**2) / 2 - heat, 1 / (1 + n))
        return orbit_from(p, sonic - p.a, start, self._tol), behind


def last_heat_release(p: Parameters) -> float:
    """Return the q at which viscous strong waves end: at a fold, q_weak or q_max."""
    end = find_fold(p) or find_weak(p, 1)
    return end.q if end else p.q_max


def overshoots(p: Parameters) -> bool:
    """Whether the branch folds, and `p.q` is past q_weak. For most waves this costs nothing."""
    return _remembers(p, p.u_weak - p.u_ig) and weak_miss(p) > 0 and bool(find_fold(p))


def lowest_orbit(p: Parameters) -> tuple[float, float]:
    """Search the family at `p.q` alone, assuming nothing of φ. Return a miss and its `burnt`.

    That is the first miss below 0 if there is one, and otherwise the least.
    """
    limit = weak_miss(p)
    if p.D == 0:  # orbits in a plane cannot cross, so the miss falls steadily
        return limit, _FIRST_BURNT
    miss = cache(partial(Family(p).miss, p.q))
    places, least = [0.0, _FIRST_BURNT / 8], (limit, _FIRST_BURNT)
    while places[-1] < _MOST_BURNT:
        places.append(_SCAN * places[-1])
        before, here, after = places[-3:]
        if miss(before) > miss(here) < miss(after) and miss(here) > 0:
            here = minimize_scalar(miss, bounds=(before, after)).x
        if miss(here) < 0:
            return miss(here), here
        least = min(least, (miss(here), here))
        if max(abs(miss(at) - limit) for at in places[-2:]) < abs(limit) / 100 + _NOISE / p.q:
            break
    return least


def wave_in_family(p: Parameters, tol: float, burnt: float | None = None) -> Curve:
    """Return the wave with the shortest bench. `burnt` is that of an orbit which falls short."""
    family = Family(p, min(tol, _FAMILY_TOLERANCE))
    miss = cache(partial(family.miss, p.q))
    if burnt is None:
        burnt = fold.burnt if (fold := find_fold(p)) else _FIRST_BURNT
    low, high = 0.0, burnt
    while miss(high) >= 0:
        low, high = high, 2 * high
        if high > _MOST_BURNT:
            raise UnresolvedError("no orbit from the strong state arrives at the unburned one")
    return family.curve(p.q, brentq(miss, low, high, xtol=_NOISE, rtol=_NOISE))


def find_fold(p: Parameters) -> Fold | None:
    """Return the last wave, if strong waves outlast q_weak. `p.q` and `p.wave` are ignored."""
    weak = find_weak(p, 1)
    if weak is None or not _remembers(p, weak.weak):
        return None
    return _find_fold(replace(p, q=weak.q, wave="strong"))


def _remembers(p: Parameters, weak: float) -> bool:
    """Whether n can still differ from the weak orbit's at the front of a bench at this û − u_ig."""
    ignition = ignition_of(p)
    if p.D == 0 or ignition.is_step or weak <= 0:  # n is then a function of û, or a constant
        return False
    n = steady_decay(ignition.at(weak), p.D)
    return 2 * n + 1 / p.D < _FORGETFUL * (1 - p.u_ig)


@lru_cache(maxsize=256)
def _find_fold(p: Parameters) -> Fold | None:
    """From q_weak, go by turns to the bottom of the dip, and to the q at which that is a wave."""
    family, q = Family(p), p.q
    if (dip := _find_dip(family, q)) is None:
        return None
    for _ in range(_MOST_ROUNDS):
        bottom = minimize_scalar(
            lambda burnt, q=q: family.miss(q, burnt), bounds=dip, options={"xatol": 1e-5 * dip[1]}
        )
        last, q = q, _heat_release(family, float(bottom.x), q, p.q_max)
        if q - last < UNCERTAINTY / 10:
            return Fold(q, float(bottom.x)) if q - p.q > _NOISE else None
    raise UnresolvedError("the search for the fold of the strong waves does not settle")


def _find_dip(family: Family, q_weak: float) -> tuple[float, float] | None:
    """Return two values of `burnt` between which the miss has a minimum below 0, if it has one."""
    places, misses = [0.0], [family.miss(q_weak, 0.0)]
    step, noise = _FIRST_BURNT, _NOISE / q_weak
    while places[-1] < 2 * _MOST_BURNT:
        places.append(places[-1] + step)
        misses.append(family.miss(q_weak, places[-1]))
        before, now = misses[-2:]
        if before < -noise and now > before:
            return places[-3], places[-1]
        if abs(now) < noise:
            return None
        if places[-1] >= _MOST_BURNT and 0 < now < before:  # near CJ the miss falls only slowly
            return None
        decay = math.log(before / now) / step if 0 < now < before else 0.0
        step = min(places[-1], _MOST_BURNT / 4, math.log(_MOST_FALL) / decay if decay else math.inf)
    raise UnresolvedError("the orbits from the strong state do not tend to the weak one")


def _heat_release(family: Family, burnt: float, low: float, q_max: float) -> float:
    """Return the first q from `low` up at which the orbit with this `burnt` is a wave, or q_max."""
    miss = cache(lambda q: family.miss(q, burnt))
    high = low
    while miss(high) < 0:
        if high == q_max:
            return q_max
        high = min(high + max(3 * (high - low), -miss(high)), q_max)
    return brentq(miss, low, high, xtol=UNCERTAINTY / 100) if high > low else low
