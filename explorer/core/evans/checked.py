"""The balanced Evans function for the count: each value agrees on two meshes, or is refused."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.core.count.winding import wrap
from explorer.core.errors import UnresolvedError
from explorer.core.evans.function import EvansFunction
from explorer.core.kinds import solve_profile

# Two functions that agree this well at every point of the contour have the same count (Rouché).
COUNT_TOLERANCE = 0.02
_MOST_PARTS = 32
# An error from the profile varies slowly with λ, so this many points of a long run will show it.
_MOST_RECHECKED = 24


class CheckedEvans:
    """Call it on an array of λ for the balanced logarithm.

    Args:
        level: the refinement with which the wave was solved.
        parts: steps an element on the first mesh.

    Attributes:
        error: the largest disagreement seen so far.
        growth: the growth integral at each λ so far.
    """

    def __init__(self, evans: EvansFunction, level: int, parts: int) -> None:
        self.evans, self.parts, self._level = evans, parts, level
        self.error = 0.0
        self.growth: dict[complex, complex] = {}

    def __call__(self, lam: NDArray) -> NDArray:
        values = self.evans(lam, COUNT_TOLERANCE, self.parts, _MOST_PARTS)
        self._require(values.error, lam, "as the mesh is refined")
        # Where E needs a fine mesh it is a small difference of large terms, and could converge to
        # an error that comes from the profile.
        for parts in sorted(set(values.parts.tolist()) - {2 * self.parts}):
            chosen = np.flatnonzero(values.parts == parts)[::-1]
            chosen = chosen[:: -(-len(chosen) // _MOST_RECHECKED)]
            again = self._second.balanced(lam[chosen], int(parts))
            change = abs(wrap(again - values.balanced[chosen]))
            self._require(change, lam[chosen], "as the profile is refined")
        self.growth.update(zip(lam.tolist(), values.growth.tolist(), strict=True))
        return values.balanced

    @cached_property
    def _second(self) -> EvansFunction:
        """The same function, on a profile that is solved with another refinement."""
        profile, level = self.evans.profile, self._level + 1 if self._level < 4 else 3
        second = solve_profile(profile.parameters, profile, refinement=level)
        return EvansFunction(second, self.evans.poll, self.evans.budget)

    def _require(self, errors: NDArray, lam: NDArray, when: str) -> None:
        if not errors.max() < COUNT_TOLERANCE:
            raise UnresolvedError(f"E does not settle {when}, at λ = {lam[errors.argmax()]:.6g}")
        self.error = max(self.error, float(errors.max()))
