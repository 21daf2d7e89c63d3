"""Which waves the two checks take, and how much of the line their meshes must cover."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.kinds import kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile, gas_terms

FARTHEST = 1e9  # behind the front: beyond that, the rounding of x would blur a fire
_NEGLIGIBLE_RATE = 1e-7  # a rate of burning below the least |λ| that finite differences look for


def why_no_second_opinion(wave: Parameters | Profile) -> str | None:
    """Return why finite differences do not apply to this kind of wave, or None if they do."""
    return _why_not(wave, "Finite differences cannot cross")


def why_no_simulation(wave: Parameters | Profile) -> str | None:
    """Return why this kind of wave cannot be simulated, or None if it can."""
    return _why_not(wave, "The simulation has viscosity, which would smooth out")


def check_profile(profile: Profile, why_not: Callable[[Profile], str | None]) -> None:
    """Raise unless it is a profile that the check applies to."""
    if not isinstance(profile, Profile):
        raise TypeError(f"profile must be a Profile, not {type(profile).__name__}")
    if reason := why_not(profile):
        raise ValueError(reason)


def slope_and_speed(profile: Profile, u: NDArray, z: NDArray, y: NDArray) -> NDArray:
    """Return û′ and f′(û) − 1, from the values of the wave at some places."""
    p = profile.parameters
    heat = p.q * (z + (profile.diffusivity - profile.preheat) * y)
    return gas_terms(profile, u - p.u_ig, heat, np.zeros_like(u))[:2]


def front_length(profile: Profile) -> float:
    """Return the longest scale on which the wave relaxes ahead of ignition."""
    return max(profile.diffusivity, 1 / profile.gas.inflow)


def half_burned(profile: Profile) -> float:
    """Return how far behind ignition half of the fuel is gone, or 0 if no mesh can go so far.

    A square wave's fire is there.
    """
    x = profile.mesh
    distance = -float(x[np.flatnonzero(profile(x)[1] < 0.5).max(initial=0)])
    return distance if distance < FARTHEST else 0.0


def require_fire_in_reach(profile: Profile) -> None:
    """Raise UnresolvedError if fuel burns out of reach, fast enough to have modes of its own."""
    p, (u, z, _) = profile.parameters, profile(-FARTHEST)
    # x is too coarse out there to sample by.
    still_to_pass = sorted([float(u) - p.u_ig, profile.burned_excess])
    if z > 1e-3 and profile.ignition.extremes(*still_to_pass).max() > _NEGLIGIBLE_RATE:
        raise UnresolvedError(
            f"the fire lies more than {FARTHEST:.0e} behind the front, where finite differences "
            "cannot follow it: raise k"
        )


def _why_not(wave: Parameters | Profile, trouble: str) -> str | None:
    if (kind := kind_of(wave)).viscous:
        return None
    return (
        f"{trouble} the sharp shock of a {kind.label}. Use a strong wave with a small k instead: "
        "it tends to this one as k falls."
    )
