"""A limit on an analysis's work that does not depend on the clock, so that a verdict repeats."""

from explorer.core.errors import UnresolvedError
from explorer.numerics.lanes import WIDTH

# The unit is one Radau step for eight λ. An ordinary analysis takes about 200 of them, and the time
# of about 700.
ALLOWANCE = 260_000
# The most of what is left that may go to locating zeros, once they have been counted.
LOCATING = 100_000
# What a march costs besides its steps: once, and for each eight λ.
_CALL, _BATCH = 100, 3


class Budget:
    """The work that is left to one analysis."""

    def __init__(self, refinement: int) -> None:
        self._scale = refinement**2
        self.left = ALLOWANCE * self._scale

    def charge(self, points: int, steps: int) -> None:
        """Deduct the work of a march for `points` values of λ; raise if there is not enough."""
        self.left -= _CALL + -(-points // WIDTH) * (steps + _BATCH)
        if self.spent:
            raise UnresolvedError("the work that one analysis may take has run out")

    def start_locating(self) -> None:
        """Reduce what is left to LOCATING, if it is more."""
        self.left = min(self.left, LOCATING * self._scale)

    @property
    def spent(self) -> bool:
        return self.left < 0
