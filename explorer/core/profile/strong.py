"""The strong detonation, which ends at the upper burned state, for any q from 0 to q_max.

The sweeps (see `sweeps`) are tried first, since they are quick. Their result is enough if it is a
well-conditioned wave and no second wave can exist. Otherwise shooting decides which waves exist:
each is a zero of the mismatch, at some depletion (see `shooting`). Of several, the answer is that
with the least depletion, which has the shortest bench and continues from small q.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache, partial

from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.gas import diffusivities, gas_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import Curve
from explorer.core.profile.equations import equations_of
from explorer.core.profile.fold import LEAST_FOLD, UNCERTAINTY, last_heat_release, may_fold
from explorer.core.profile.scan import FINE_TOLERANCE, Bracket, brackets, find_wave, scan_family
from explorer.core.profile.shooting import Family, v_weak_at, weak_orbit
from explorer.core.profile.sweeps import iterate_sweeps
from explorer.core.profile.wave import Profile, count_parity
from explorer.core.profile.weak import is_surveyed, may_be_wave, weak_heat_release

# Sweeps that amplify errors more than this are so near the edge that shooting must confirm them.
_MOST_AMPLIFICATION = 1e7
_MOST_DEPLETION, _ANYWHERE = 1e12, {0.0: math.nan, math.inf: math.nan}
_TOO_CLOSE = "q is too close to an edge of the waves to tell which side it is on"


def solve_strong(p: Parameters, start: Profile | None, tol: float) -> Profile:
    """Return the strong detonation at `p`, or raise a NoProfileError or an UnresolvedError."""
    # With a typed φ a start could lead to another wave, which only a scan would notice.
    guess = start.curve if start and (_has_family(p) or not p.phi) else None
    # Preheated gas creeps along the weak branch for a length D, over which errors grow backwards.
    # Where that slows the sweeps, shooting is quicker.
    hasty = diffusivities(p)[1] > 0 and p.u_ig < p.u_weak
    if guess or hasty:
        with suppress(UnresolvedError):  # either may be the cause
            return _solve(p, guess, tol, hasty)
    return _solve(p, None, tol, hasty=False)


def _solve(p: Parameters, guess: Curve | None, tol: float, hasty: bool) -> Profile:
    swept = None
    try:
        swept = iterate_sweeps(equations_of(p), guess, tol, tighten=True, hasty=hasty)
    except UnresolvedError:
        if is_surveyed(p) or not _has_family(p):  # otherwise shooting may succeed
            raise
    found = swept.curve if swept and swept.is_wave else None
    reliable = found if swept and swept.amplification <= _MOST_AMPLIFICATION else None
    if reliable and _is_unique(p, tol):
        return Profile(p, reliable)
    try:
        waves = bracket_waves(p)
    except UnresolvedError as error:
        if guess or not reliable:  # the answer must not depend on a guess
            raise
        remark = f"other strong waves could not be ruled out, as {error.message}"
        return Profile(p, reliable, remark=remark)
    if not waves:
        if reliable:
            raise UnresolvedError("the sweeps and the family of orbits disagree on existence")
        raise NoProfileError(_why_none(p))
    if found and len(waves) == 1:
        return Profile(p, found)
    profile = Profile(p, wave_between(p, waves[0], tol))
    return replace(profile, remark=_others(len(waves) - 1, count_parity(profile)))


def _has_family(p: Parameters) -> bool:
    """Whether heat is released where b < 0. If not, a wave exists, and there is no shooting."""
    return p.q > 0 and p.u_ig < gas_of(p).sonic


def _is_unique(p: Parameters, tol: float) -> bool:
    """Whether it is known without a scan that there is no second wave."""
    if not (_has_family(p) and may_fold(p, p.q)):
        return True
    # Measured: a surveyed gas has a second wave only past q_weak, where this mismatch is positive.
    v = v_weak_at(p, p.q)
    return is_surveyed(p) and (not may_be_wave(p, v) or weak_orbit(p, v, tol).mismatch < 0)


@lru_cache(maxsize=16)
def bracket_waves(p: Parameters) -> list[Bracket]:
    """Return, for each strong wave, two depletions that it lies between."""
    if not _has_family(p):
        return [_ANYWHERE]
    if is_surveyed(p):  # its waves fill one range of q
        q_weak = weak_heat_release(p)
        if q_weak is None or p.q < q_weak - UNCERTAINTY:
            return [_ANYWHERE]
        if p.q > last_heat_release(p) + (LEAST_FOLD if may_fold(p, q_weak) else UNCERTAINTY):
            return []
        if not may_fold(p, q_weak):
            raise UnresolvedError(_TOO_CLOSE)
    mismatches = scan_family(Family(p), p.q)
    if abs(min(mismatches.values())) < UNCERTAINTY:
        raise UnresolvedError(_TOO_CLOSE)
    return brackets(mismatches)


def wave_between(p: Parameters, bracket: Bracket, tol: float) -> Curve:
    """Return the wave whose depletion is in this bracket."""
    family, tol = Family(p), min(tol, FINE_TOLERANCE)
    orbit_at, (low, high) = cache(partial(family.orbit, p.q)), bracket
    while low < _MOST_DEPLETION:  # an endless bracket is tried a piece at a time
        ends = low, high if high < math.inf else 2 * low + 0.25
        trial = {place: bracket.get(place, math.nan) for place in ends}
        if (depletion := find_wave(orbit_at, trial, tol)) is not None:
            return family.curve(p.q, depletion, tol)
        low = ends[1] if high == math.inf else math.inf
    raise UnresolvedError("the orbit that arrives at the unburned state was lost")


def _others(count: int, parity: int | None) -> str:
    """Return what a verdict must say of the other waves. The second has the other parity."""
    if count > 1:
        return f"this is not the only strong wave: {count} others, with longer benches, also exist"
    second = f"a second{'' if parity else ', unstable'} wave with a longer bench also exists"
    return f"this is not the only strong wave: {second}" if count else ""


def _why_none(p: Parameters) -> str:
    if not is_surveyed(p):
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
