"""The ZND detonation (Zeldovich, von Neumann, Döring): the wave with no viscosity or diffusion.

A shock at x = 0 takes û from u₊ to the spike. Behind it, F(û) = q(ẑ − 1) and ẑ′ = kφẑ.
These are the profile equations with no viscosity and D = 0 (see `equations`), for the same sweeps.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.equations import equations_of
from explorer.core.profile.sweeps import iterate_sweeps
from explorer.core.profile.wave import Profile


@dataclass(frozen=True, eq=False)
class ZndProfile(Profile):
    """A ZND detonation. Call it on any array of x for (û, ẑ, ŷ); x = 0 is ahead of the shock."""

    wave = "znd"
    viscosity = 0.0
    ahead = None

    def _ahead(self, x: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        return np.full_like(x, self.parameters.u_plus), np.ones_like(x), np.zeros_like(x)

    @property
    def mesh(self) -> NDArray:
        """Increasing x < 0 that resolve the wave, from the end of its tail to the spike."""
        return np.minimum(super().mesh, -1e-300)

    @property
    def half_height(self) -> float:
        return 0.0


def solve_znd(p: Parameters, start: Profile | None, tol: float) -> Profile:
    """Return the ZND detonation at `p`. It needs no start."""
    solution = iterate_sweeps(equations_of(p, viscous=False), None, tol)
    if not solution.is_wave:
        raise UnresolvedError("the march behind the shock left the strong branch")
    return ZndProfile(p, solution.curve)
