"""The interface of a wave's eigenvalue problem: the function to be counted, on any one mesh.

The *balanced* function is the Evans function divided by the growth of its solutions over the tail.
That factor has no zeros, and can overflow. A mesh cuts each of the profile's elements into `parts`
equal steps.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.ignition import SLOWEST_RATE
from explorer.core.profile.elements import Curve
from explorer.core.profile.wave import Profile
from explorer.numerics.collocation import STAGES

# At CJ the contour keeps this far from λ = 0, in units of the slowest rate if that is under 1.
CJ_APPROACH = 1e-6
# And this far if part of the wave is too slow to represent. Its length has no effect there.
SLOW_APPROACH = 1e-30


class Gap(NamedTuple):
    """The half-disc round λ = 0 that a count leaves out. Its radius is 0 for most waves."""

    radius: float
    why: str


class System(ABC):
    """One wave's eigenvalue problem, on meshes that cut each of its elements into equal parts.

    Attributes:
        zeros_at_origin: how many times λ has been divided out of the function.
    """

    zeros_at_origin = 0

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self._meshes: dict[tuple[Curve, int], tuple[NDArray, NDArray]] = {}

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

    @cached_property
    def gap(self) -> Gap:
        """How far a contour must keep from λ = 0, and why."""
        slowest = self.profile.slowest_rate
        if slowest < SLOWEST_RATE:
            why = f"as part of the wave burns at a rate below {SLOWEST_RATE:g}, the least resolved"
            return Gap(SLOW_APPROACH, why)
        if not self.profile.burned_speed:
            scale = min(self.profile.gas.inflow**2, slowest)
            radius = CJ_APPROACH * 10.0 ** math.ceil(math.log10(scale))
            return Gap(radius, "which is a branch point at CJ")
        return Gap(0.0, "")

    def mesh(self, parts: int) -> tuple[NDArray, NDArray]:
        """Return the steps, left to right, and the coefficients at their stages."""
        return self._mesh(parts, self.profile.curve, self.coefficients)

    def _mesh(self, parts: int, curve: Curve, coefficients: Callable) -> tuple[NDArray, NDArray]:
        if (curve, parts) not in self._meshes:
            table = curve.within(*_stages(len(curve.widths), parts))
            by_stage = np.array(coefficients(table)).transpose(1, 2, 0).copy()
            self._meshes[curve, parts] = curve.widths[::-1].repeat(parts) / parts, by_stage
        return self._meshes[curve, parts]


@lru_cache(maxsize=8)
def _stages(count: int, parts: int) -> tuple[NDArray, NDArray]:
    """Return the element of every stage, and its fraction of that: shape (steps, stages)."""
    elements, part = np.divmod(np.arange(parts * count)[::-1, None], parts)
    return elements.repeat(len(STAGES), 1), (part + (1 - STAGES)) / parts
