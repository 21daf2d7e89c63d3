"""The weak detonation, which ends at the weak burned state, and its heat release q_weak.

Only one orbit leaves that state, so a weak wave exists only at special values of q. The shooting
parameter is the state itself, as its v, called `v_weak`, which fixes q. Brent's method finds the
zeros of the mismatch (see `shooting`) in ln v_weak.
"""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from explorer.core.errors import NoProfileError
from explorer.core.gas import diffusivities, gas_of
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters, check_parameters
from explorer.core.profile.scan import Bracket, OrbitAt, brackets, find_wave, scan
from explorer.core.profile.shooting import Orbit, least_slope, v_weak_at, weak_orbit
from explorer.core.profile.sweeps import PROFILE_TOLERANCE
from explorer.core.profile.wave import Profile

_TRIALS = np.linspace(0, 1, 40)  # weak states to start from, as shares of their range in ln v
_orbit = lru_cache(maxsize=16)(weak_orbit)  # a root is one of the last few orbits tried


@dataclass(frozen=True, eq=False)
class WeakProfile(Profile):
    """A weak detonation; `parameters.q` is q_weak. Call it on any array of x for (û, ẑ, ŷ)."""

    excess: float = field(repr=False)  # v_weak, which can be too small to recover from q_weak
    wave = "weak"

    @property
    def burned_excess(self) -> float:
        return self.excess

    @property
    def burned_offset(self) -> float:
        return self.excess - (self.gas.sonic - self.parameters.u_ig)


def is_surveyed(p: Parameters) -> bool:
    """Whether limits on the number of waves were measured for such gases. Others are scanned."""
    return p.phi is None and p.flux is None and not diffusivities(p)[1]


def solve_weak(p: Parameters, start: Profile | None, tol: float) -> Profile:
    """Return the weak detonation at `p`. It needs no start."""
    waves = weak_waves(p, tol)
    if not waves:
        why = f"its burned state is below {(sonic := gas_of(p).sonic):.6g}, and so not above u_ig"
        why = "strong waves reach q_max" if p.u_ig < sonic else why
        raise NoProfileError(f"there is no weak detonation here: {why}")
    orbit, others = waves[0], " and ".join(f"{other.q:.6g}" for other in waves[1:])
    remark = f"this gas has other weak waves too, at q = {others}" if others else ""
    return WeakProfile(replace(p, q=orbit.q), orbit.curve, orbit.v_max, remark=remark)


def solve_weak_profile(p: Parameters) -> Profile:
    """Compute the weak detonation of a gas, and the heat release at which it exists.

    A weak wave ends at the lower of the two burned states. It exists only at a special heat
    release, q_weak. If there are several, this is the wave with the least.

    Args:
        p: The parameters. `p.q` and `p.wave` play no part.

    Returns:
        The wave, whose `parameters.q` is q_weak. Its parameters keep `p.wave`, so a slightly
            smaller q in them asks for a strong wave with a long bench.

    Raises:
        NoProfileError: If the gas has no weak wave. Its strong waves then reach `p.q_max`.
        UnresolvedError: If the solver fails, or the gas is beyond what it supports.
        TypeError: If `p` is not a `Parameters`.

    Examples:
        >>> from explorer import Parameters, solve_weak_profile
        >>> profile = solve_weak_profile(Parameters(E_A=0.125))
        >>> print(f"{profile.wave} {profile.parameters.q:.5f} {profile.u_burned:.4f}")
        weak 0.45636 0.7046
    """
    return solve_weak(check_parameters(p), None, PROFILE_TOLERANCE).checked()


def weak_heat_release(p: Parameters) -> float | None:
    """Find q_weak, the heat release at which a gas has a weak detonation.

    As q rises to q_weak, the strong wave grows a long flat stretch, the bench, and usually ceases
    to exist there. With a large `D` and a low `u_ig`, or with a steep `phi`, strong waves can go
    further. With no weak wave they reach `p.q_max`.

    Args:
        p: The parameters. `p.q` and `p.wave` play no part.

    Returns:
        q_weak, to about 1e-10, or `None` if there is no weak wave. With `phi` there can be several,
            and this is the least.

    Raises:
        UnresolvedError: If the solver fails, or the gas is beyond what it supports.
        TypeError: If `p` is not a `Parameters`.

    Examples:
        >>> from explorer import Parameters, weak_heat_release
        >>> round(weak_heat_release(Parameters(E_A=0)), 6)
        0.226135
        >>> print(weak_heat_release(Parameters(E_A=1)))
        None
    """
    waves = weak_waves(check_parameters(p))
    return waves[0].q if waves else None


def weak_waves(p: Parameters, tol: float = PROFILE_TOLERANCE) -> tuple[Orbit, ...]:
    """Return all the weak waves of a gas, by rising q."""
    return _weak_waves(replace(p, q=0.0, wave="weak"), tol) if p.u_ig < gas_of(p).sonic else ()


def may_be_wave(p: Parameters, v_weak: float) -> bool:
    """Whether the orbit from this weak state can be as steep at ignition as a wave is."""
    rate, slope = ignition_of(p).highest(v_weak), least_slope(p)
    speed = -gas_of(p).at(p.u_ig + v_weak - gas_of(p).sonic)[1]
    # |û′| gains at most kφ for each unit by which û falls, and never exceeds qζ·kφ/|b|.
    return rate * v_weak > slope / 10 and rate * p.q_max > speed * slope


@lru_cache(maxsize=256)
def _weak_waves(p: Parameters, tol: float) -> tuple[Orbit, ...]:
    def orbit_at(log_v: float, tol: float) -> Orbit:
        return _orbit(p, math.exp(log_v), tol)

    places = (find_wave(orbit_at, bracket, tol) for bracket in _weak_brackets(p, orbit_at))
    return tuple(orbit_at(log_v, tol).as_wave() for log_v in places if log_v is not None)


def _weak_brackets(p: Parameters, orbit_at: OrbitAt) -> list[Bracket]:
    """Return ranges of ln v_weak that hold all the weak waves, and one each at most."""
    ignition, slope = ignition_of(p), least_slope(p)
    low, high = slope / (10 * (1 + ignition.fastest)), v_weak_at(p, p.q_max)
    if high <= low or not may_be_wave(p, high):
        return []
    # Start from the last state that burns too slowly for `may_be_wave`.
    states = low * (high / low) ** _TRIALS
    cold = (ignition(states)[0] * states <= slope / 10) & (states <= ignition.rises_to)
    low = states[cold].max(initial=low)
    if is_surveyed(p):  # it has one weak wave at most
        return [{math.log(low): -1.0, math.log(high): math.nan}]
    return brackets(scan(p, orbit_at, np.log(np.linspace(low, high, 5)).tolist()))
