"""Which waves the two checks take, and how much of the line their meshes must cover."""

import numpy as np

from explorer.core.kinds import kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile


def why_no_second_opinion(wave: Parameters | Profile) -> str | None:
    """Return why finite differences do not apply to this kind of wave, or None if they do."""
    return _why_not(wave, "Finite differences cannot cross")


def why_no_simulation(wave: Parameters | Profile) -> str | None:
    """Return why this kind of wave cannot be simulated, or None if it can."""
    return _why_not(wave, "The simulation has viscosity, which would smooth out")


def half_burnt(profile: Profile) -> float:
    """Return how far behind ignition half of the fuel is gone. A square wave's fire is there."""
    x = profile.mesh
    return -float(x[np.flatnonzero(profile(x)[1] < 0.5).max(initial=0)])


def _why_not(wave: Parameters | Profile, trouble: str) -> str | None:
    if (kind := kind_of(wave)).viscous:
        return None
    return (
        f"{trouble} the sharp shock of a {kind.label}. Use a strong wave with a small k instead: "
        "it tends to this one as k falls."
    )
