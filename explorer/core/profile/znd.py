"""The ZND detonation: a shock at x = 0, and behind it the profile with no viscosity."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import DEGREE
from explorer.core.profile.model import inviscid_model
from explorer.core.profile.shooting import PROFILE_TOLERANCE, shoot
from explorer.core.profile.wave import Profile


@dataclass(frozen=True, eq=False)
class ZndProfile(Profile):
    """A ZND detonation. Call it on any array of x for (û, ẑ, ŷ); x = 0 is ahead of the shock."""

    wave: ClassVar[str] = "znd"
    viscosity: ClassVar[float] = 0.0

    def _ahead(self, x: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        return np.full_like(x, self.parameters.u_plus), np.ones_like(x), np.zeros_like(x)

    @property
    def mesh(self) -> NDArray:
        """Increasing x < 0 that resolve the wave, from the end of its tail to the spike."""
        return np.minimum(super().mesh, -1e-300)

    @property
    def half_height(self) -> float:
        return 0.0

    @property
    def bench_length(self) -> float:
        return 0.0


def solve_znd(p: Parameters, start: Profile | None, refinement: int) -> Profile:
    """Return the ZND detonation at `p`. It needs no start."""
    shot = shoot(inviscid_model(p), None, lambda _: PROFILE_TOLERANCE / refinement**DEGREE)
    if not shot.burned:
        raise UnresolvedError("the march behind the shock left the strong branch")
    return ZndProfile(p, shot.curve).checked()
