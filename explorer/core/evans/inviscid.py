"""The Lopatinski determinant Δ(λ) of a ZND wave. docs/method.md has the derivation.

Its two unknowns are V = kφ·W·exp(−λx)/ẑ and Z = z·exp(−λx)/ẑ, which tend to constants at −∞.
"""

import numpy as np
from numpy.typing import NDArray

from explorer.core.evans.system import System
from explorer.core.ignition import reaction_rates
from explorer.core.numerics.collocation import in_batches, lay_out, step
from explorer.core.numerics.jit import compiled
from explorer.core.numerics.lanes import inverse, load, store

V, Z = range(2)
_AT, _COUNT, _BLOCKS, _PLAN, _STATE = lay_out({V: (V, Z), Z: (V, Z)})
_LAM = _STATE + 2
# The columns of the table: V′ = (DAMPING − λ·SLOWNESS)·V + HEAT·Z and Z′ = λ·PUSH·V + FEED·Z.
DAMPING, SLOWNESS, HEAT, PUSH, FEED = range(5)


@compiled
def _march(work: NDArray, steps: NDArray, table: NDArray) -> None:
    lam, far = load(work, _LAM), table[0, 0]
    store(work, _STATE + V, far[HEAT] * inverse(lam * far[SLOWNESS] - far[DAMPING]))
    store(work, _STATE + Z, 1.0)
    for i in range(len(steps)):
        for stage in range(3):
            first, at = stage * _COUNT, table[i, stage]
            store(work, first + _AT[V, V], at[DAMPING] - lam * at[SLOWNESS])
            store(work, first + _AT[V, Z], at[HEAT])
            store(work, first + _AT[Z, V], lam * at[PUSH])
            store(work, first + _AT[Z, Z], at[FEED])
        step(work, _BLOCKS, _PLAN, _COUNT, _STATE, 1 / steps[i])


class Inviscid(System):
    """Δ(λ), which needs no balancing."""

    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        p, z = self.profile.parameters, np.exp(table[1])
        rate, slope = reaction_rates(p, table[0])
        b = np.sqrt(p.a**2 + 2 * p.q * z)
        feed, slowness = p.q * slope * z / b, 1 + 1 / b
        return feed - rate, slowness, -p.q * slowness * rate, slope / rate * z / b, feed

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        at_shock = in_batches(_march, lam, range(_STATE, _LAM), _LAM + 1, *self.mesh(parts))
        jump = 2 * (1 - self.profile.parameters.u_plus)
        return at_shock[V] + jump * at_shock[Z], np.zeros_like(lam)

    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        """Nothing: Δ belongs to the shock, wherever x is measured from."""
        return np.zeros_like(lam)
