"""The weak wave's heat release q_weak, at which the bench of strong waves grows without end."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import reaction_rates, steady_decay
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.model import BURNED_OUT, viscous_model
from explorer.core.profile.orbit import Start, march_orbit
from explorer.core.profile.shooting import PROFILE_TOLERANCE

# How well an end of the waves is known. Closer to it than this, whether a wave exists is left open.
UNCERTAINTY = 1e-10
# A weak state nearer to the sonic value than this share of 1 − u₊ is not told from it: its q would
# be within 10⁻¹¹ of q_max.
_LEAST_GAP = 3e-6
# An orbit that burns this slowly, in units of the slope that it needs at ignition, has stalled.
_STALLED = 1e-3


class Orbit(NamedTuple):
    """A solution of the profile equations, as far as ignition.

    Attributes:
        miss: ln ζ there. The orbit is a wave if that is 0.
        q: the heat release that its burned state belongs to.
        weak: û − u_ig at the weak state.
    """

    miss: float
    q: float
    weak: float
    curve: Curve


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
    """Return the one orbit that leaves a weak state. Its miss rises with that state."""
    a, n = 1 - p.u_ig - weak, steady_decay(float(reaction_rates(p, weak)[0]), p.D)
    fall = BURNED_OUT * min(weak, a + n)
    return orbit_from(p, weak, Start(weak - fall, fall * (a + n), n, -n * fall, 3 / n), tol)


def _highest_weak(p: Parameters) -> float:
    return 1 - p.u_ig - _LEAST_GAP * (1 - p.u_plus)


def _may_arrive(p: Parameters, weak: float) -> bool:
    """Whether the orbit from this weak state can be as steep at ignition as a wave is."""
    rate, a, slope = reaction_rates(p, weak)[0], 1 - p.u_ig - weak, p.ignition_slope
    # qζ gains at most kφ for each unit by which û falls, and |û′| never exceeds qζ·kφ/a.
    return rate * weak > slope / 10 and rate * p.q_max > a * slope


def is_past_weak(p: Parameters) -> bool:
    """Whether q > q_weak, at the cost of one march or none."""
    weak = min(p.u_weak - p.u_ig, _highest_weak(p))
    return _may_arrive(p, weak) and _weak_orbit(p, weak, PROFILE_TOLERANCE).miss > 0


def weak_heat_release(p: Parameters) -> float | None:
    """Return q_weak, the heat release of the weak wave, or None if there is none.

    Viscous strong waves end there, unless their branch folds a little beyond it. With no weak wave
    they reach q_max. `p.q` and `p.wave` are ignored.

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
    """Find the weak state whose orbit reaches ignition with ζ = 1."""
    slope, tol = p.ignition_slope, PROFILE_TOLERANCE / refinement**DEGREE
    orbit = lru_cache(lambda log_weak: _weak_orbit(p, math.exp(log_weak), tol))
    low, high = slope / (10 * (1 + p.k)), _highest_weak(p)  # `_may_arrive` is false below `low`
    if high <= low or not _may_arrive(p, high) or orbit(math.log(high)).miss < 0:
        return None
    low = max(low, p.E_A / math.log(10 * p.k * high / slope))
    if orbit(math.log(low)).miss >= 0:
        raise UnresolvedError("the search for q_weak found no state to start from")
    root = brentq(lambda at: orbit(at).miss, math.log(low), math.log(high), xtol=UNCERTAINTY / 100)
    if not len(orbit(root).curve.widths):
        raise UnresolvedError("the weak wave does not arrive at the unburned state")
    return orbit(root)
