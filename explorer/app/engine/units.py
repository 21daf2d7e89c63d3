"""How large a flux's waves are beside Burgers', so that ranges, axes and colours can follow it."""

import math
from contextlib import suppress
from typing import NamedTuple

from explorer.core.gas import gas_of, gas_with
from explorer.core.parameters import Parameters


class Units(NamedTuple):
    """A flux's q_max, sonic state and spike over those of Burgers' flux, with u₊ = 0."""

    heat: float
    sonic: float
    height: float

    @property
    def fuel(self) -> float:
        """The round factor by which z is multiplied, to share an axis with u."""
        if 0.45 <= self.height <= 2:
            return 1.0
        decade = 10.0 ** math.floor(math.log10(1.01 * self.height))
        return max(step * decade for step in (1, 2, 5) if step * decade <= 1.01 * self.height)


def units_of(p: Parameters) -> Units:
    """Return the units. They do not move with u₊, unless the flux is not valid from u₊ = 0."""
    gas = gas_of(p)
    with suppress(ValueError):
        if math.isclose((widest := gas_with(p.flux, 0.0)).sonic, gas.sonic):
            gas = widest
    return Units(2 * gas.q_max, gas.sonic, gas.spike / 2)
