"""What a kind of wave supplies to the third step: its function on any one mesh."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from explorer.core.numerics.collocation import STAGES
from explorer.core.profile.wave import Profile

# At CJ the contour keeps this far from λ = 0, in units of the slowest rate if that is under 1.
CJ_APPROACH = 1e-6


class System(ABC):
    """One wave's eigenvalue problem, on meshes that cut each of its elements into equal parts.

    Attributes:
        zeros_at_origin: how many times λ has been divided out of the function.
    """

    zeros_at_origin = 0

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self._meshes: dict[int, tuple[NDArray, NDArray]] = {}

    @abstractmethod
    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        """Return the balanced function, and the log of the factor that balancing took out."""

    @abstractmethod
    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        """Return what moving the origin to x = `origin` adds to the log, up to a constant."""

    @abstractmethod
    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        """Return what the march needs, from a table of the profile's curve."""

    @property
    def finest(self) -> float:
        """The smallest |λ| at which the function may have structure."""
        return abs(self.profile.burned_speed) * self.profile.slowest_rate

    @property
    def inner(self) -> float:
        """How far a contour must keep from λ = 0, which at CJ is a branch point."""
        if self.profile.burned_speed:
            return 0.0
        p = self.profile.parameters
        scale = min((1 - p.u_plus) ** 2, self.profile.slowest_rate)
        return CJ_APPROACH * 10.0 ** np.floor(np.log10(scale))

    def mesh(self, parts: int) -> tuple[NDArray, NDArray]:
        """Return the steps, left to right, and the coefficients at their stages."""
        if parts not in self._meshes:
            steps, table = self.profile.curve.steps(parts, STAGES)
            self._meshes[parts] = steps, np.stack(self.coefficients(table), axis=-1)
        return self._meshes[parts]
