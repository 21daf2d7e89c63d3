"""The flux as compiled code evaluates it. Its variable d is u less the sonic state.

A law holds P = F + q_max (see `gas`), which is 0 at d = 0 and so keeps its relative accuracy near
CJ. It has a row for each piece of a spline: the knot, and P's five Taylor coefficients there.
"""

import numpy as np
from numpy.typing import NDArray

from explorer.numerics.jit import compiled, scalar

BURGERS = np.array([[0.0, 0.0, 0.0, 0.5, 0.0, 0.0]])  # P = d²/2


@scalar
def flux_at(law: NDArray, d: float) -> tuple[float, float, float, int]:
    """Return P, b = P′ and f″; and the piece. The first and last pieces go on for ever."""
    i, beyond = 0, len(law)
    while beyond - i > 1:
        middle = (i + beyond) // 2
        i, beyond = (middle, beyond) if law[middle, 0] <= d else (i, middle)
    t, c1, c2, c3, c4 = d - law[i, 0], law[i, 2], law[i, 3], law[i, 4], law[i, 5]
    height = law[i, 1] + t * (c1 + t * (c2 + t * (c3 + t * c4)))
    b = c1 + t * (2 * c2 + t * (3 * c3 + t * 4 * c4))
    return height, b, 2 * c2 + t * (6 * c3 + t * 12 * c4), i


@scalar
def rise_over(law: NDArray, d: float, step: float) -> tuple[float, float]:
    """Return P(d + step) − P(d), to a small relative error for any step; and b at its end."""
    (low, b_low, bend_low, i), (high, b, bend, j) = flux_at(law, d), flux_at(law, d + step)
    if abs(i - j) > 1:
        return high - low, b
    return step * ((b_low + b) / 2 + step * (bend_low - bend) / 12), b  # exact for a cubic b


@compiled
def tabulate_gas(
    law: NDArray, kappa: float, end: float, side: float, d: NDArray, heat: NDArray, du: NDArray
) -> NDArray:
    """Return the rows of `profile.wave.gas_terms`. `end` is d at the end state."""
    table = np.empty((6, len(d)))
    far_height, far_b, _, _ = flux_at(law, end)
    for i in range(len(d)):
        height, b, curvature, _ = flux_at(law, d[i])
        skew = (b * b - 2 * kappa * height) - (far_b * far_b - 2 * kappa * far_height)
        excess = (skew if len(law) > 1 else 0.0) + 2 * kappa * heat[i]  # Burgers' has no skew
        B = side * np.sqrt(max(far_b * far_b + excess, 0.0))
        # Down the tail b − B is far below the rounding of b, but 2κû′ = b² − B² still gives it.
        gap = 2 * kappa * du[i] / (b + B) if side * b > abs(B) / 2 else b - B
        table[0, i], table[1, i], table[2, i] = height - far_height - heat[i], b, B
        table[3, i], table[4, i], table[5, i] = gap, excess / 4, (curvature - kappa) * du[i] / 2
    return table
