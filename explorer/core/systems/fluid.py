"""The gas's coefficients in the eigenvalue problem, free of cancellation down a long tail.

They rest on a speed B with B² = b² − 2κû′, which is |b| wherever the wave is flat. The gas's κ
keeps it from 0 inside the front. For Burgers' flux κ = 1, and B is the β of `profile.fluid_sweep`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.core.flux_law import flux_at
from explorer.core.profile.wave import Profile
from explorer.numerics.jit import compiled


def fluid_terms(
    profile: Profile, v: NDArray, du: NDArray, heat: NDArray, side: float = 1.0
) -> NDArray:
    """Return B; b − B; a quarter of B² less its limit; and (f″ − κ)û′/2, where û − u_ig = v.

    With `side` = −1 the limit is that at +∞, B is negative, and `heat` is less its limit q.
    """
    gas = profile.gas
    end = profile.burned_offset if side > 0 else gas.u_plus - gas.sonic
    d = v.ravel() - (gas.sonic - profile.parameters.u_ig)
    table = _fluid_terms(gas.law, gas.kappa, end, side, d, du.flatten(), heat.flatten())
    return table.reshape(4, *v.shape)


@compiled
def _fluid_terms(
    law: NDArray, kappa: float, end: float, side: float, d: NDArray, du: NDArray, heat: NDArray
) -> NDArray:
    table = np.empty((4, len(d)))
    far_height, far_b, _, _ = flux_at(law, end)
    for i in range(len(d)):
        height, b, curvature, _ = flux_at(law, d[i])
        skew = (b * b - 2 * kappa * height) - (far_b * far_b - 2 * kappa * far_height)
        excess = (skew if len(law) > 1 else 0.0) + 2 * kappa * heat[i]  # Burgers' has no skew
        B = side * math.sqrt(max(far_b * far_b + excess, 0.0))
        # Down the tail b − B is far below the rounding of b, but 2κû′ = b² − B² still gives it.
        gap = 2 * kappa * du[i] / (b + B) if side * b > abs(B) / 2 else b - B
        table[0, i], table[1, i], table[2, i] = B, gap, excess / 4
        table[3, i] = (curvature - kappa) * du[i] / 2
    return table
