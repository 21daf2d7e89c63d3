"""The orbits that leave a burned state, and by how much each misses the unburned one.

One orbit leaves the weak state, and a family of them the strong state. Each of those passes û = 1
once, and is named by `burnt`, which is −ln ζ there. It is solved from that point outwards: a stable
problem in both directions. As `burnt` grows the bench lengthens, and the orbit tends to the weak
one.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.core.errors import UnresolvedError
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters, sonic_distance
from explorer.core.profile.elements import DEGREE, LOG_ZETA, Curve, N, V, at_front
from explorer.core.profile.model import BURNED_OUT, viscous_model
from explorer.core.profile.orbit import Start, march_orbit
from explorer.core.profile.shooting import shoot
from explorer.core.rate_law import steady_decay

# A weak state nearer to the sonic value than this share of 1 − u₊ is not told from it: its q would
# be within 10⁻¹¹ of q_max.
_LEAST_GAP = 3e-6
# An orbit that burns this slowly, in units of the slope that it needs at ignition, has stalled.
_STALLED = 1e-3
_LEAST_DEPTH = 1e-3
_WORST_MISS = 1e-6
# With nothing burnt the miss is positive. Slow burning makes it less than rounding, so it is given
# at least this size.
_FIRST_MISS = 0.01


class Orbit(NamedTuple):
    """A solution of the profile equations, from û = 1 or the weak state as far as ignition.

    Attributes:
        miss: ln ζ there. The orbit is a wave if that is 0.
        q: the heat release that its burned state belongs to.
        top: the highest û − u_ig that it remembers: at its spike, or at the weak state.
        log_heat: ln qζ where its curve ends, which is short of ignition if it stalls.
    """

    miss: float
    q: float
    top: float
    log_heat: float
    curve: Curve

    def as_wave(self) -> "Orbit":
        """Return this orbit, or raise an UnresolvedError if it stalls or misses."""
        lit = len(self.curve.widths) and at_front(self.curve.series[0, V]) < _WORST_MISS * self.top
        if not (lit and abs(self.miss) < _WORST_MISS):
            raise UnresolvedError("the wave does not arrive at the unburned state")
        return self


def _march(p: Parameters, q: float, weak: float, start: Start, top: float, tol: float) -> Orbit:
    """March to ignition, for the q whose weak state has û − u_ig = `weak`."""
    model = viscous_model(p)._replace(a=1 - p.u_ig - weak)
    stalled = _STALLED * p.ignition_slope / p.q_max
    log_heat, widths, series = march_orbit(model, weak, start, stalled, tol)
    if math.isnan(log_heat):
        raise UnresolvedError("the march towards ignition stalled")
    miss = log_heat - math.log(q)
    if q > p.ignition_slope:  # an orbit that stalls is the limit of those that arrive with no slope
        miss = max(miss, math.log1p(-p.ignition_slope / q))
    return Orbit(miss, q, top, log_heat, Curve(widths.copy(), series[:, :3].copy()))


def highest_weak_state(p: Parameters) -> float:
    """Return û − u_ig at the weak state that stands for the sonic one."""
    return 1 - p.u_ig - _LEAST_GAP * (1 - p.u_plus)


def weak_state(p: Parameters, q: float) -> float:
    """Return û − u_ig at the weak state of this q. `p.q` is ignored."""
    return min(1 - p.u_ig - sonic_distance(q, p.q_max), highest_weak_state(p))


def weak_orbit(p: Parameters, weak: float, tol: float) -> Orbit:
    """Return the orbit that leaves the weak state with û − u_ig = `weak`. `p.q` is ignored."""
    a, n = 1 - p.u_ig - weak, steady_decay(ignition_of(p).at(weak), p.D)
    fall = BURNED_OUT * min(weak, a + n)
    start = Start(weak - fall, math.log(fall * (a + n)), n, -n * fall, 3 / n)
    return _march(p, weak * (weak / 2 + a) + p.ignition_slope, weak, start, weak, tol)


class Family:
    """The orbits from the strong state of one gas, for any q > 0."""

    def __init__(self, p: Parameters) -> None:
        self._p, self._model = p, viscous_model(p)._replace(first=1 - p.u_ig)
        # The part behind û = 1 of each orbit so far, as a guess for those with more `burnt`. The
        # first guess has the largest n: if a steep φ lets two orbits share a `burnt`, that leads to
        # the one that burns more slowly, and so has the lesser miss.
        hot = np.zeros((1, 3, DEGREE + 1))
        hot[0, N, 0] = steady_decay(ignition_of(p).fastest, p.D)
        self._behind = {-1.0: Curve(np.ones(1), hot)}

    def orbit(self, q: float, burnt: float, tol: float) -> Orbit:
        """Return an orbit. With an infinite `burnt` it is the weak one."""
        p = self._p
        if burnt < math.inf:
            # n forgets at a rate of at least 1/D, so what lies deeper plays no part.
            orbit = self._through_sonic(q, burnt, tol, max(-p.D * math.log(tol), _LEAST_DEPTH))
            return orbit if burnt else orbit._replace(miss=max(orbit.miss, _FIRST_MISS))
        weak, top = weak_state(p, q), 1 - p.u_ig + sonic_distance(q, p.q_max)
        if weak <= 0:  # there is no bench, and the miss falls without end
            nothing = Curve(np.empty(0), np.empty((0, 3, DEGREE + 1)))
            return Orbit(-1e100, q, top, -math.inf, nothing)
        return weak_orbit(p, weak, tol)._replace(top=top)

    def curve(self, q: float, burnt: float, tol: float) -> Curve:
        """Return the whole of an orbit that is a wave."""
        ahead = self._through_sonic(q, burnt, tol, math.inf).as_wave()
        behind = self._behind[burnt]
        series = behind.series.copy()
        series[:, LOG_ZETA, 0] -= burnt + ahead.miss
        widths = np.append(ahead.curve.widths, behind.widths)
        return Curve(widths, np.concatenate([ahead.curve.series, series]))

    def _through_sonic(self, q: float, burnt: float, tol: float, deepest: float) -> Orbit:
        p, sonic, heat = self._p, self._model.first, q * math.exp(-burnt)
        a = sonic_distance(q, p.q_max)
        model = self._model._replace(q=heat, a=a, deepest=deepest)
        guess = self._behind[max(known for known in self._behind if known <= burnt)]
        behind = self._behind[burnt] = shoot(model, guess, lambda _: tol).curve
        n = at_front(behind.series[0, N])
        start = Start(sonic, math.log(q) - burnt, n, -a * a / 2 - heat, 1 / (1 + n))
        top = behind.at(np.arange(0, len(behind.widths) + 0.1, 0.25))[0].max()
        return _march(p, q, sonic - a, start, top, tol)
