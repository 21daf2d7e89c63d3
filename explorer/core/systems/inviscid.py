"""The Lopatinski determinant Δ(λ) of a ZND wave. docs/model.md has the derivation.

The unknowns are V = −kφ·w, U = qz − λw and Y = z, each over ẑ·exp(λx), so that they tend to
constants at −∞. U follows from the others, but only as a small difference of them.
"""

import numpy as np
from numpy.typing import NDArray

from explorer.core.systems.base import System
from explorer.numerics.collocation import in_batches, lay_out, step
from explorer.numerics.jit import compiled
from explorer.numerics.lanes import inverse, load, store

V, U, Y = range(3)
_AT, _COUNT, _BLOCKS, _PLAN, _STATE = lay_out({V: (V, U), U: (U, Y), Y: (Y, U, V)})
_LAM = _STATE + 3
# The columns of the table, with which
#     V′ = DAMPING·V + HEAT·U      U′ = (DAMPING − λ·SLOWNESS)·U + FUEL·Y
#     Y′ = FEED·U + λ·PUSH·V + STARVE·Y
# Y is fed by U where φ′ > 0. Elsewhere it dwindles, and would be a small difference that way.
DAMPING, SLOWNESS, HEAT, FUEL, FEED, PUSH, STARVE = range(7)


@compiled
def _march(work: NDArray, steps: NDArray, table: NDArray) -> None:
    lam, far = load(work, _LAM), table[0, 0]
    balance = far[FUEL] * inverse(lam * far[SLOWNESS] - far[DAMPING])
    store(work, _STATE + V, -far[HEAT] / far[DAMPING] * balance)
    store(work, _STATE + U, balance)
    store(work, _STATE + Y, 1.0)
    for i in range(len(steps)):
        for stage in range(3):
            first, at = stage * _COUNT, table[i, stage]
            store(work, first + _AT[V, V], at[DAMPING])
            store(work, first + _AT[V, U], at[HEAT])
            store(work, first + _AT[U, U], at[DAMPING] - lam * at[SLOWNESS])
            store(work, first + _AT[U, Y], at[FUEL])
            store(work, first + _AT[Y, U], at[FEED])
            store(work, first + _AT[Y, V], lam * at[PUSH])
            store(work, first + _AT[Y, Y], at[STARVE])
        step(work, _BLOCKS, _PLAN, _COUNT, _STATE, 1 / steps[i])


class Inviscid(System):
    """Δ(λ), which needs no balancing."""

    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        p, z = self.profile.parameters, np.exp(table[1])
        rate, slope = self.profile.ignition.lit(table[0])
        b = np.sqrt(p.a**2 + 2 * p.q * z)
        feed, slowness = slope * z / b, 1 + 1 / b
        falling = np.minimum(feed, 0)
        fluid = p.q * feed - rate, slowness, -slowness * rate, p.q * rate
        return *fluid, feed - falling, falling / rate, p.q * falling

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        rows = np.broadcast_to(lam, (4, len(lam)))  # the march sets the first three
        at_shock = in_batches(_march, rows, _STATE, _LAM + 1, *self.mesh(parts))
        jump = 2 * (1 - self.profile.parameters.u_plus)
        return at_shock[V] + jump * at_shock[Y], np.zeros_like(lam)

    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        """Nothing: Δ belongs to the shock, wherever x is measured from."""
        return np.zeros_like(lam)
