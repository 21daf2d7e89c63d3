"""The strong detonation, from q = 0 to CJ. If there are several, that with the shortest bench."""

import math
from contextlib import suppress
from functools import cache, lru_cache

from scipy.optimize import brentq

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.family import Family, weak_state
from explorer.core.profile.fold import (
    LEAST_FOLD,
    UNCERTAINTY,
    last_heat_release,
    may_fold,
    survey_family,
)
from explorer.core.profile.model import viscous_model
from explorer.core.profile.shooting import PROFILE_TOLERANCE, Shot, shoot
from explorer.core.profile.survey import FINE_TOLERANCE, crossings
from explorer.core.profile.wave import Profile
from explorer.core.profile.weak_state import weak_heat_release, weak_miss

# A shot with a larger gain is so near the edge that its outcome must be confirmed.
_DOUBTFUL_GAIN = 1e7
_ROUGH = 1e-4  # the tolerance of sweeps that only give a guess
_MOST_BURNT = 1e12
_TOO_CLOSE = "q is too close to an edge of the waves to tell which side it is on"


def solve_strong(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the strong detonation at `p`.

    The sweeps are the quick way to a wave. Whether there is one, or several, is for `find_waves`.
    """
    tol = PROFILE_TOLERANCE / refinement**DEGREE
    shot = _sweep(p, _guess(p, start), tol)
    sure = shot.curve if shot and shot.burned and shot.gain <= _DOUBTFUL_GAIN else None
    if sure and _is_alone(p):
        return Profile(p, sure).checked()
    try:
        waves = find_waves(p)
    except UnresolvedError as error:
        if not sure:
            raise
        remark = f"other strong waves could not be ruled out, as {error.message}"
        return Profile(p, sure, remark=remark).checked()
    if not waves:
        if sure:
            raise UnresolvedError("the sweeps and the family of orbits disagree on existence")
        raise NoProfileError(_why_none(p))
    if shot and shot.burned and len(waves) == 1:
        return Profile(p, shot.curve).checked()
    return Profile(p, wave_between(p, *waves[0], tol), remark=_others(len(waves) - 1)).checked()


def _guess(p: Parameters, start: Profile | None) -> Curve | None:
    """With a typed φ a start could lead to another wave, so rough sweeps take its place."""
    if p.phi is None:
        return start.curve if start else None
    if p.D:  # otherwise the first round is the last
        with suppress(UnresolvedError):
            return shoot(viscous_model(p), None, lambda _: _ROUGH).curve
    return None


def _sweep(p: Parameters, guess: Curve | None, tol: float) -> Shot | None:
    """Return where the sweeps settle, or None if they do not and the family may be asked."""
    model = viscous_model(p)
    try:
        return shoot(model, guess, lambda gain: tol * min(1, 10 / gain))
    except UnresolvedError:
        if guess:  # a poor start must not cost the answer
            return _sweep(p, None, tol)
        if not (p.phi and _has_family(p)):
            raise
    return None


def _has_family(p: Parameters) -> bool:
    """Whether heat is released below û = 1. If not, û cannot turn round, and a wave exists."""
    return p.q > 0 and p.u_ig < 1


def _is_alone(p: Parameters) -> bool:
    """Whether it is known without a survey that there is no second wave."""
    if not (_has_family(p) and may_fold(p, p.q)):
        return True
    # Measured: a built-in φ has a second wave only past q_weak.
    weak = weak_state(p, p.q)
    return p.phi is None and (weak <= 0 or weak_miss(p, weak) < 0)


@lru_cache(maxsize=16)
def find_waves(p: Parameters) -> list[tuple[float, float]]:
    """Return, for each strong wave, two values of `burnt` that it lies between."""
    if not _has_family(p):
        return [(0.0, math.inf)]
    if p.phi is None:  # measured: its waves fill one range of q
        q_weak = weak_heat_release(p)
        if q_weak is None or p.q < q_weak - UNCERTAINTY:
            return [(0.0, math.inf)]
        if p.q > last_heat_release(p) + (LEAST_FOLD if may_fold(p, q_weak) else UNCERTAINTY):
            return []
        if not may_fold(p, q_weak):
            raise UnresolvedError(_TOO_CLOSE)
    misses = survey_family(p, Family(p), p.q)
    if abs(min(misses.values())) < UNCERTAINTY:
        raise UnresolvedError(_TOO_CLOSE)
    return crossings(misses)


def wave_between(p: Parameters, low: float, high: float, tol: float) -> Curve:
    """Return the wave whose `burnt` is between these."""
    family, tol = Family(p), min(tol, FINE_TOLERANCE)
    miss = cache(lambda burnt: family.orbit(p.q, burnt, tol).miss)
    if high == math.inf:
        high = 2 * low + 0.25
        while miss(low) * miss(high) > 0 and high < _MOST_BURNT:
            low, high = high, 2 * high
    if not miss(low) * miss(high) < 0:
        raise UnresolvedError("the orbit that arrives at the unburned state was lost")
    return family.curve(p.q, brentq(miss, low, high, xtol=1e-12, rtol=1e-12), tol)


def _others(count: int) -> str:
    """Return what a verdict must say of the other waves."""
    if count > 1:
        return f"this is not the only strong wave: {count} others, with longer benches, also exist"
    second = "a second, unstable wave with a longer bench also exists"
    return f"this is not the only strong wave: {second}" if count else ""


def _why_none(p: Parameters) -> str:
    if p.phi:
        return (
            f"at q = {p.q:.10g} every orbit from the strong state releases too much heat before it "
            "reaches the unburned one"
        )
    q_weak, edge = weak_heat_release(p), last_heat_release(p)
    if edge != q_weak:
        return (
            f"q = {p.q:.10g} is past the edge at q = {edge:.10g}, where the branch of strong waves "
            f"folds back towards q_weak = {q_weak:.10g}"
        )
    return (
        f"q = {p.q:.10g} is past the edge q_weak = {q_weak:.10g}: the gas releases its heat so "
        "early that û turns round before it can reach the strong state"
    )
