"""Shooting: the orbits that leave a burned state, and the mismatch of each at ignition.

An orbit is integrated forwards in x until û = u_ig. A wave has ζ = 1 there, where ζ = ẑ + Dẑ′ is
the flux of fuel, so the *mismatch* is ln ζ. It is positive if the orbit releases too much heat.

One orbit leaves the weak state. It is given by `v_weak`, the value of v = û − u_ig there,
which also fixes q.

A one-parameter family leaves the strong state. Each of these orbits passes the sonic
point once, and the shooting parameter is its *depletion*, −ln ζ at that point: 0 if all the
fuel is still there. The orbit is solved from that point outwards, which is stable both ways. As the
depletion grows the orbit stays longer near the weak state, and tends to the weak orbit.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.core.errors import UnresolvedError
from explorer.core.gas import diffusivities, gas_of
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE, LOG_ZETA, Curve, N, V, at_front, constant_curve
from explorer.core.profile.equations import BURNED_OUT, equations_of
from explorer.core.profile.forward import Start, integrate_to_ignition
from explorer.core.profile.sweeps import iterate_sweeps
from explorer.core.rate_law import steady_decay

# The least a, as a share of its largest. With a smaller one, q would be within 10⁻¹¹ of q_max.
_LEAST_A = 3e-6
_STALL_RATE = 1e-3  # in units of `least_slope`/q_max; see `integrate_to_ignition`
_LEAST_DEPTH = 1e-3  # to which an orbit is solved behind the sonic point
_WAVE_MISMATCH = 1e-6  # the most that a wave may have
# At zero depletion the mismatch is positive, but slow burning makes it less than rounding.
_LEAST_FIRST_MISMATCH = 0.01


class Orbit(NamedTuple):
    """A solution of the profile equations, from the sonic point or the weak state to ignition.

    Attributes:
        mismatch: ln ζ at ignition.
        q: the heat release that its burned state belongs to.
        v_max: the highest v that affects its n: behind the sonic point, or at the weak state.
        log_heat: ln qζ where its curve ends, which is short of ignition if it stalls.
    """

    mismatch: float
    q: float
    v_max: float
    log_heat: float
    curve: Curve

    def as_wave(self) -> "Orbit":
        """Return this orbit, or raise an UnresolvedError if it stalls or has a mismatch."""
        v_end = at_front(self.curve.series[0, V]) if len(self.curve.widths) else math.inf
        if not (v_end < _WAVE_MISMATCH * self.v_max and abs(self.mismatch) < _WAVE_MISMATCH):
            raise UnresolvedError("the wave does not arrive at the unburned state")
        return self


def _shoot(p: Parameters, q: float, v_weak: float, start: Start, v_max: float, tol: float) -> Orbit:
    """Return the orbit from `start`, at the heat release q, whose weak state is `v_weak`."""
    equations = equations_of(p)._replace(v_end=v_weak)
    stall_rate = _STALL_RATE * least_slope(p) / p.q_max
    log_heat, widths, series = integrate_to_ignition(equations, start, stall_rate, tol)
    if math.isnan(log_heat):
        raise UnresolvedError("the march towards ignition stalled")
    mismatch = log_heat - math.log(q)
    if q > (slope := p.ignition_slope):  # a stalled orbit is the limit of those with û′(0) = 0
        mismatch = max(mismatch, math.log1p(-slope / q))
    return Orbit(mismatch, q, v_max, log_heat, Curve(widths.copy(), series[:, :3].copy()))


def least_slope(p: Parameters) -> float:
    """Return a wave's |û′(0)|, reduced by all that preheating can do."""
    return p.ignition_slope / (1 + diffusivities(p)[1] * gas_of(p).inflow)


def v_weak_at(p: Parameters, q: float) -> float:
    """Return v at the weak state of this q, kept just below the sonic point. `p.q` is ignored."""
    gas = gas_of(p)
    return gas.sonic - p.u_ig + gas.offset(-max(gas.a_at(q), _LEAST_A * gas.a_at(0)))


def weak_orbit(p: Parameters, v_weak: float, tol: float) -> Orbit:
    """Return the orbit that leaves this weak state. `p.q` is ignored."""
    gas, (D, preheat) = gas_of(p), diffusivities(p)
    n, d = steady_decay(ignition_of(p).at(v_weak), D), v_weak - (gas.sonic - p.u_ig)
    speed = -gas.at(d)[1]
    fall = BURNED_OUT * min(v_weak, speed + n)  # of v, along the state's unstable direction
    heat = fall * (speed + n) * (1 + preheat * n)
    start = Start(v_weak - fall, math.log(heat), n, -n * fall, 3 / n)
    return _shoot(p, gas.rise(d, -v_weak) + p.ignition_slope, v_weak, start, v_weak, tol)


class Family:
    """The orbits from the strong state of one gas, for any q > 0 and any depletion."""

    def __init__(self, p: Parameters) -> None:
        self.p, self._gas, self._D = p, gas_of(p), diffusivities(p)[0]
        self._equations = equations_of(p)._replace(v_start=self._gas.sonic - p.u_ig)
        # The part of each orbit behind the sonic point, by depletion: a guess for those with more.
        # With a steep φ two orbits can share a depletion. Starting from the largest n leads to the
        # one that burns more slowly, and so has the lesser mismatch.
        self._behind = {-1.0: constant_curve(steady_decay(ignition_of(p).fastest, self._D))}

    def orbit(self, q: float, depletion: float, tol: float) -> Orbit:
        """Return an orbit. With an infinite depletion it is the weak one."""
        p = self.p
        if depletion < math.inf:
            # A change in n decays at a rate of at least 1/D, so what lies deeper has no effect.
            depth = max(-self._D * math.log(tol), _LEAST_DEPTH)
            orbit = self._through_sonic(q, depletion, tol, depth)
            least = -math.inf if depletion else _LEAST_FIRST_MISMATCH
            return orbit._replace(mismatch=max(orbit.mismatch, least))
        v_weak, v_strong = v_weak_at(p, q), self._gas.state(self._gas.a_at(q)) - p.u_ig
        if v_weak <= 0:  # nothing burns at the weak state, and the mismatch tends to −∞
            empty = Curve(np.empty(0), np.empty((0, 3, DEGREE + 1)))
            return Orbit(-1e100, q, v_strong, -math.inf, empty)
        return weak_orbit(p, v_weak, tol)._replace(v_max=v_strong)

    def curve(self, q: float, depletion: float, tol: float) -> Curve:
        """Return the whole of an orbit that is a wave, from ignition to the burned state."""
        ahead = self._through_sonic(q, depletion, tol, math.inf).as_wave()
        behind = self._behind[depletion]
        series = behind.series.copy()
        series[:, LOG_ZETA, 0] -= depletion + ahead.mismatch
        widths = np.append(ahead.curve.widths, behind.widths)
        return Curve(widths, np.concatenate([ahead.curve.series, series]))

    def _through_sonic(self, q: float, depletion: float, tol: float, max_depth: float) -> Orbit:
        """Sweep backwards from the sonic point, which gives n there, and then shoot forwards."""
        p, v_sonic, heat = self.p, self._equations.v_start, q * math.exp(-depletion)
        a = self._gas.a_at(q)
        v_weak, v_strong = (v_sonic + self._gas.offset(s) for s in (-a, a))
        equations = self._equations._replace(q=heat, v_end=v_strong, a=a, max_depth=max_depth)
        guess = self._behind[max(known for known in self._behind if known <= depletion)]
        behind = self._behind[depletion] = iterate_sweeps(equations, guess, tol).curve
        n = at_front(behind.series[0, N])
        slope = -a * a / 2 - heat / (1 + equations.preheat * n)
        start = Start(v_sonic, math.log(q) - depletion, n, slope, 1 / (1 + n))
        v_max = behind.at(np.arange(0, len(behind.widths) + 0.1, 0.25))[V].max()
        return _shoot(p, q, v_weak, start, v_max, tol)
