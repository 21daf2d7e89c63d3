"""The essential spectrum: the rates of ripples exp(iξx) on the two end states."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.core.models import MODELS
from explorer.core.profile.wave import Profile


def _parabola(height: NDArray, diffusivity: float, speed: float) -> NDArray:
    """Return Re λ on λ = −diffusivity·ξ² + i·speed·ξ, which at CJ closes to the real axis."""
    return -diffusivity * height**2 / max(speed**2, 1e-30)


def essential_bands(profile: Profile, height: ArrayLike) -> list[tuple[NDArray, NDArray]]:
    """Return the essential spectrum at each Im λ, as ranges of Re λ that may overlap.

    The reactant's lies between its curves at the two ends. So does the fluid's, if it leaves the
    wave behind; where it enters from both sides, its band has no left end. A reactant that adjusts
    at once has no band.
    """
    p, height = profile.parameters, np.asarray(height, float)
    viscosity, behind = profile.viscosity, profile.burned_speed
    left = _parabola(height, viscosity, behind) if behind < 0 else np.full_like(height, -np.inf)
    fluid = left, _parabola(height, viscosity, max(profile.gas.inflow, behind))
    if not MODELS[p.model].tau:
        return [fluid]
    burning = profile.ignition(profile.u_burned - p.u_ig)[0]
    reactant = _parabola(height, profile.diffusivity, 1)
    return [(reactant - burning, reactant), fluid]


def essential_edge(profile: Profile, height: ArrayLike) -> NDArray:
    """Return the largest Re λ of the essential spectrum at each Im λ.

    To its left, a zero of E is an eigenvalue only in a weighted norm.
    """
    return np.max([right for _, right in essential_bands(profile, height)], axis=0)


def branch_point(profile: Profile) -> float:
    """Return the λ ≤ 0 at which E's cut along the negative real axis begins."""
    if not profile.viscosity:
        return -math.inf
    speed, D = min(abs(profile.burned_speed), profile.gas.inflow), profile.diffusivity
    return -min(speed**2, 1 / D if D else math.inf) / 4
