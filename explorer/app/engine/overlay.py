"""A wave of another kind to draw beside the present one: the weak wave, or the ZND limit."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from explorer.app.engine.scene import Scene
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.profile.wave import Profile

_NAMES = {"weak": "weak wave", "znd": "ZND limit"}
_NEAR_EDGE = 0.02  # of q_weak: from here on, the weak wave is shown unasked


class Overlay(NamedTuple):
    """`profile` is to be moved to x = `origin`. Without one, `remark` may say why."""

    name: str = ""
    profile: Profile | None = None
    origin: float = 0
    remark: str = ""


_solved = lru_cache(maxsize=4)(solve_profile)


def overlay_for(scene: Scene, choice: str) -> Overlay:
    """Return the wave that the view's `beside` asks for."""
    p, profile = scene.parameters, scene.analysis.profile
    if choice == "auto" and scene.edge and scene.has_bench and p.q > (1 - _NEAR_EDGE) * scene.edge:
        choice = "weak"
    if profile is None or choice not in _NAMES or choice == p.wave:
        return Overlay()
    name = _NAMES[choice]
    try:
        if choice == "weak":  # it does not depend on q, so a drag of q solves it once
            return Overlay(name, _solved(replace(p, q=0, wave=choice)))
        return Overlay(name, _solved(replace(profile.parameters, wave=choice)), _front(profile))
    except (NoProfileError, ValueError):
        return Overlay(remark=f"There is no {name} for these parameters.")
    except UnresolvedError:
        return Overlay(remark=f"Could not resolve the {name}.")


def _front(profile: Profile) -> float:
    """Return the middle of the viscous shock, where û first passes the sonic state."""
    x = np.append(profile.mesh, np.linspace(0, 20, 81)[1:])
    u = profile(x)[0] - profile.gas.sonic
    if not (u > 0).any():
        return profile.half_height
    i = np.flatnonzero(u > 0)[-1]
    return float(np.interp(0, u[i : i + 2][::-1], x[i : i + 2][::-1]))
