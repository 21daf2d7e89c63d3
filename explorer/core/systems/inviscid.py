"""The Lopatinski determinant Δ(λ) of a ZND wave. docs/model.md has the derivation.

The unknowns are V = −kφ·w, U = qz − λw and Y = z, each over ẑ·exp(τλx), so that they tend to
constants at −∞. U follows from the others, but only as a small difference of them.
"""

import numpy as np
from numpy.typing import NDArray

from explorer.core.models import MODELS
from explorer.core.profile.wave import gas_terms
from explorer.core.systems.base import System
from explorer.numerics.collocation import in_batches, lay_out, step
from explorer.numerics.jit import compiled
from explorer.numerics.lanes import inverse, load, store

V, U, Y = range(3)
_AT, _COUNT, _BLOCKS, _PLAN, _STATE = lay_out({V: (V, U), U: (U, Y), Y: (Y, U, V)})
_LAM = _STATE + 3
# The columns of the table are the coefficients in
#     V′ = VV·V + VU·U      U′ = (VV − λ·SLOWNESS)·U + UY·Y      Y′ = YU·U + λ·YV·V + YY·Y
# Where φ′ < 0, Y decays, so its equation has U = λV/kφ + qY put in, to avoid a cancellation.
VV, SLOWNESS, VU, UY, YU, YV, YY = range(7)


@compiled
def _integrate_znd(work: NDArray, steps: NDArray, table: NDArray) -> None:
    lam, far = load(work, _LAM), table[0, 0]
    balance = far[UY] * inverse(lam * far[SLOWNESS] - far[VV])
    store(work, _STATE + V, -far[VU] / far[VV] * balance)
    store(work, _STATE + U, balance)
    store(work, _STATE + Y, 1.0)
    for i in range(len(steps)):
        for stage in range(3):
            first, at = stage * _COUNT, table[i, stage]
            store(work, first + _AT[V, V], at[VV])
            store(work, first + _AT[V, U], at[VU])
            store(work, first + _AT[U, U], at[VV] - lam * at[SLOWNESS])
            store(work, first + _AT[U, Y], at[UY])
            store(work, first + _AT[Y, U], at[YU])
            store(work, first + _AT[Y, V], lam * at[YV])
            store(work, first + _AT[Y, Y], at[YY])
        step(work, _BLOCKS, _PLAN, _COUNT, _STATE, 1 / steps[i])


class Inviscid(System):
    """Δ(λ), which needs no balancing."""

    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        p, z = self.profile.parameters, np.exp(table[1])
        rate, slope = self.profile.ignition.floored(table[0])
        b = gas_terms(self.profile, table[0], p.q * z, table[3])[2]  # B, as it is precise near CJ
        coupling, slowness = slope * z / b, MODELS[p.model].tau + 1 / b
        negative = np.minimum(coupling, 0)
        fluid = p.q * coupling - rate, slowness, -slowness * rate, p.q * rate
        return *fluid, coupling - negative, negative / rate, p.q * negative

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        rows = np.broadcast_to(lam, (4, len(lam)))  # the march sets the first three
        at_shock = in_batches(_integrate_znd, rows, _STATE, _LAM + 1, *self.mesh(parts))
        jump = self.profile.gas.spike - self.profile.gas.u_plus
        return at_shock[V] + jump * at_shock[Y], np.zeros_like(lam)

    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        """Nothing: Δ belongs to the shock, wherever x is measured from."""
        return np.zeros_like(lam)
