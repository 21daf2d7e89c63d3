"""The weak wave's heat release q_weak, at which the bench of strong waves grows without end."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import Ignition, ignition_of
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.model import BURNED_OUT, viscous_model
from explorer.core.profile.orbit import Start, march_orbit
from explorer.core.profile.shooting import PROFILE_TOLERANCE
from explorer.core.rate_law import steady_decay

# How well an end of the waves is known. Closer to it than this, whether a wave exists is left open.
UNCERTAINTY = 1e-10
# A weak state nearer to the sonic value than this share of 1 − u₊ is not told from it: its q would
# be within 10⁻¹¹ of q_max.
_LEAST_GAP = 3e-6
# An orbit that burns this slowly, in units of the slope that it needs at ignition, has stalled.
_STALLED = 1e-3
_TRIALS = np.linspace(0, 1, 40)  # weak states to choose from, as shares of their range in ln v


class Orbit(NamedTuple):
    """A solution of the profile equations, as far as ignition.

    Attributes:
        miss: ln ζ there. The orbit is a wave if that is 0.
        q: the heat release that its burned state belongs to.
        weak: û − u_ig at the weak state.
        alone: for a weak wave, False if the gas has others at larger q.
    """

    miss: float
    q: float
    weak: float
    curve: Curve
    alone: bool = True


def orbit_from(p: Parameters, weak: float, start: Start, tol: float) -> Orbit:
    """March to ignition, for the q whose weak state has û − u_ig = `weak`."""
    sonic, slope = 1 - p.u_ig, p.ignition_slope
    model, stalled = viscous_model(p)._replace(a=sonic - weak), _STALLED * slope / p.q_max
    heat, widths, series = march_orbit(model, weak, start, stalled, tol)
    if math.isnan(heat):
        raise UnresolvedError("the march towards ignition stalled")
    # An orbit that stalls is the limit of those that arrive with no slope.
    needed = weak * (sonic - weak / 2)
    miss = math.log(max(heat, needed) / (needed + slope))
    return Orbit(miss, needed + slope, weak, Curve(widths.copy(), series[:, :3].copy()))


def _weak_orbit(p: Parameters, weak: float, tol: float) -> Orbit:
    """Return the one orbit that leaves a weak state."""
    a, n = 1 - p.u_ig - weak, steady_decay(ignition_of(p).at(weak), p.D)
    fall = BURNED_OUT * min(weak, a + n)
    return orbit_from(p, weak, Start(weak - fall, fall * (a + n), n, -n * fall, 3 / n), tol)


def _highest_weak(p: Parameters) -> float:
    return 1 - p.u_ig - _LEAST_GAP * (1 - p.u_plus)


def _may_arrive(p: Parameters, weak: float) -> bool:
    """Whether the orbit from this weak state can be as steep at ignition as a wave is."""
    rate, a, slope = ignition_of(p).highest(weak), 1 - p.u_ig - weak, p.ignition_slope
    # qζ gains at most kφ for each unit by which û falls, and |û′| never exceeds qζ·kφ/a.
    return rate * weak > slope / 10 and rate * p.q_max > a * slope


def weak_miss(p: Parameters) -> float:
    """Return the miss of the weak orbit at `p.q`, or −1 if it plainly falls short."""
    weak = min(p.u_weak - p.u_ig, _highest_weak(p))
    possible = weak > 0 and _may_arrive(p, weak)
    return _weak_orbit(p, weak, PROFILE_TOLERANCE).miss if possible else -1.0


def rises_to_sonic(p: Parameters) -> bool:
    """Whether φ never falls below u = 1. The weak orbit's miss then rises with q."""
    return ignition_of(p).rises_to >= 1 - p.u_ig


def weak_heat_release(p: Parameters) -> float | None:
    """Return q_weak, the heat release of the weak wave, or None if there is none.

    Viscous strong waves end there, unless their branch folds a little beyond it. With no weak wave
    they reach q_max. A φ that falls can have several, and this is the least. `p.q` and `p.wave` are
    ignored.

    Raises:
        UnresolvedError: if the solver fails.
    """
    wave = find_weak(check_parameters(p), 1)
    return wave.q if wave else None


def find_weak(p: Parameters, refinement: int) -> Orbit | None:
    """Return the weak wave, or None if there is none."""
    return _find_weak(replace(p, q=0.0, wave="weak"), refinement) if p.u_ig < 1 else None


@lru_cache(maxsize=256)
def _find_weak(p: Parameters, refinement: int) -> Orbit | None:
    """Find the lowest weak state whose orbit reaches ignition with ζ = 1."""
    tol, ignition = PROFILE_TOLERANCE / refinement**DEGREE, ignition_of(p)
    orbit = cache(lambda log_weak: _weak_orbit(p, math.exp(log_weak), tol))

    def miss(log_weak: float) -> float:
        return orbit(log_weak).miss if _may_arrive(p, math.exp(log_weak)) else -1.0

    low, high = p.ignition_slope / (10 * (1 + ignition.fastest)), _highest_weak(p)
    if high <= low or not _may_arrive(p, high):
        return None
    states = low * (high / low) ** _TRIALS
    if rises_to_sonic(p):  # start from the last state whose orbit plainly cannot arrive
        low = states[ignition(states)[0] * states <= p.ignition_slope / 10].max(initial=low)
        trials = [math.log(low), math.log(high)]
    else:
        trials = _trials(miss, ignition, states)
    arrives = [miss(trial) >= 0 for trial in trials]
    if not any(arrives):
        return None
    if arrives[0]:
        raise UnresolvedError("the search for q_weak found no state to start from")
    first = arrives.index(True)
    root = brentq(miss, trials[first - 1], trials[first], xtol=UNCERTAINTY / 100)
    if not len(orbit(root).curve.widths):
        raise UnresolvedError("the weak wave does not arrive at the unburned state")
    return orbit(root)._replace(alone=all(arrives[first:]))


def _trials(miss: Callable[[float], float], ignition: Ignition, states: NDArray) -> list[float]:
    """Return logs of weak states that part the zeros of the miss, which rises and falls with φ."""
    low, high = states[[0, -1]]
    sides = ignition.widths.clip(max=high)[:, None] * np.array([-2, -1, 0, 1, 2, 4])
    spread = [states[::-3], np.linspace(low, high, 12), (ignition.turns[:, None] + sides).ravel()]
    trials = np.log(np.unique(np.concatenate(spread).clip(low, high))).tolist()
    for before, here, after in list(zip(trials, trials[1:], trials[2:], strict=False)):
        if max(miss(before), miss(after)) < miss(here) < 0:  # a peak that may reach 0
            peak = minimize_scalar(lambda at: -miss(at), bounds=(before, after))
            trials.append(float(peak.x))
    return sorted(trials)
