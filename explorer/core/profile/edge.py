"""The edge of existence: the heat release q_weak at which strong waves end in a weak one."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from scipy.optimize import brentq

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import reaction_rates
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.elements import DEGREE, Curve
from explorer.core.profile.model import viscous_model
from explorer.core.profile.orbit import march_orbit
from explorer.core.profile.shooting import TOLERANCE

# How well q_weak is known. Closer to it than this, whether a wave exists is left open.
UNCERTAINTY = 1e-10
# A weak state nearer to the sonic value than this share of 1 − u₊ is not told from it: its q would
# be within 10⁻¹¹ of q_max.
_LEAST_GAP = 3e-6
# An orbit that burns this slowly, in units of the slope that it needs at ignition, has stalled.
_STALLED = 1e-3


class Edge(NamedTuple):
    """A weak wave: its heat release, its burned state's û − u_ig, and its curve."""

    q: float
    burned: float
    curve: Curve


def weak_heat_release(p: Parameters) -> float | None:
    """Return q_weak, beyond which no viscous strong wave exists, or None if they reach q_max.

    `p.q` and `p.wave` are ignored.

    Raises:
        UnresolvedError: if the solver fails.
    """
    edge = find_edge(check_parameters(p), 1)
    return edge.q if edge else None


def last_heat_release(p: Parameters) -> float:
    """Return the q at which viscous strong waves end: q_weak, or else q_max."""
    return weak_heat_release(p) or p.q_max


def find_edge(p: Parameters, refinement: int) -> Edge | None:
    """Return the weak wave, or None if there is none."""
    return _find_edge(replace(p, q=0.0, wave="weak"), refinement) if p.u_ig < 1 else None


@lru_cache(maxsize=256)
def _find_edge(p: Parameters, refinement: int) -> Edge | None:
    """Find the weak state whose orbit reaches ignition with ζ = 1."""
    model, sonic, slope = viscous_model(p), 1 - p.u_ig, p.ignition_slope
    stalled, tol = _STALLED * slope / p.q_max, TOLERANCE / refinement**DEGREE

    @lru_cache
    def orbit(log_burned: float) -> tuple[float, Edge]:
        """Return ln ζ at ignition, which rises with the weak state, and the orbit."""
        burned = math.exp(log_burned)
        needed, a = burned * (sonic - burned / 2), sonic - burned
        heat, widths, series = march_orbit(model._replace(a=a), burned, stalled, tol)
        if math.isnan(heat):
            raise UnresolvedError("the march from the weak state stalled")
        # An orbit that stalls is the limit of those that arrive with no slope.
        miss = math.log(max(heat, needed) / (needed + slope))
        return miss, Edge(needed + slope, burned, Curve(widths.copy(), series[:, :3].copy()))

    high = sonic - _LEAST_GAP * (1 - p.u_plus)
    # qζ gains at most kφ for each unit by which û falls, and the viscosity only adds to the fall.
    low = slope / (10 * (1 + p.k))
    if high <= low or reaction_rates(p, high)[0] * high < slope / 10:
        return None
    if orbit(math.log(high))[0] < 0:
        return None
    low = max(low, p.E_A / math.log(10 * p.k * high / slope))
    if orbit(math.log(low))[0] >= 0:
        raise UnresolvedError("the search for q_weak found no state to start from")
    root = brentq(lambda at: orbit(at)[0], math.log(low), math.log(high), xtol=UNCERTAINTY / 100)
    edge = orbit(root)[1]
    if not len(edge.curve.widths):
        raise UnresolvedError("the weak wave does not arrive at the unburned state")
    return edge
