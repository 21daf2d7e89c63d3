"""The balanced Evans function as the count sees it: every value is confirmed, or refused."""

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
_MOST_TWINNED = 24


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
        # Where E needs a fine mesh it is a small difference of large terms, and could settle on
        # an error that comes from the profile.
        for parts in sorted(set(values.parts.tolist()) - {2 * self.parts}):
            delicate = np.flatnonzero(values.parts == parts)[::-1]
            delicate = delicate[:: -(-len(delicate) // _MOST_TWINNED)]
            again = self._twin.balanced(lam[delicate], int(parts))
            change = abs(wrap(again - values.balanced[delicate]))
            self._require(change, lam[delicate], "as the profile is refined")
        self.growth.update(zip(lam.tolist(), values.growth.tolist(), strict=True))
        return values.balanced

    @cached_property
    def _twin(self) -> EvansFunction:
        profile, level = self.evans.profile, self._level + 1 if self._level < 4 else 3
        twin = solve_profile(profile.parameters, profile, refinement=level)
        return EvansFunction(twin, self.evans.poll, self.evans.budget)

    def _require(self, errors: NDArray, lam: NDArray, when: str) -> None:
        if not errors.max() < COUNT_TOLERANCE:
            raise UnresolvedError(f"E does not settle {when}, at λ = {lam[errors.argmax()]:.6g}")
        self.error = max(self.error, float(errors.max()))
