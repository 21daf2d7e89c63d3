"""The flux as compiled code evaluates it. Its variable d is u less the sonic state.

With F(u) = f(u) − f(u₊) − (u − u₊), a law holds P = F + q_max, which is 0 at d = 0 and so keeps its
relative accuracy near CJ. P′ is the speed b = f′ − 1. A law has one row for each piece of a spline:
its knot, and P's five Taylor coefficients there. The first and last rows go on for ever.
"""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.numerics.jit import compiled, helper, scalar

BURGERS = np.array([[0.0, 0.0, 0.0, 0.5, 0.0, 0.0]])  # P = d²/2
_AT_SONIC = 1e-7  # nearer than this, b/s is lost in rounding


@scalar
def is_burgers(law: NDArray) -> bool:
    return len(law) == 1


@scalar
def _piece(law: NDArray, d: float) -> int:
    low, beyond = 0, len(law)
    while beyond - low > 1:
        middle = (low + beyond) // 2
        low, beyond = (middle, beyond) if law[middle, 0] <= d else (low, middle)
    return low


@scalar
def _on_piece(law: NDArray, i: int, d: float) -> tuple[float, float, float]:
    t, c1, c2, c3, c4 = d - law[i, 0], law[i, 2], law[i, 3], law[i, 4], law[i, 5]
    height = law[i, 1] + t * (c1 + t * (c2 + t * (c3 + t * c4)))
    b = c1 + t * (2 * c2 + t * (3 * c3 + t * 4 * c4))
    return height, b, 2 * c2 + t * (6 * c3 + t * 12 * c4)


@scalar
def flux_at(law: NDArray, d: float) -> tuple[float, float, float]:
    """Return P, b and f″."""
    return _on_piece(law, _piece(law, d), d)


@scalar
def signed_root(law: NDArray, d: float) -> tuple[float, float]:
    """Return s = ±√(2P), with the sign of d, and ds/du. For Burgers' flux they are d and 1."""
    height, b, curvature = flux_at(law, d)
    s = math.copysign(math.sqrt(2 * max(height, 0.0)), d)
    return s, b / s if abs(s) > _AT_SONIC else math.sqrt(curvature)


@scalar
def rise_over(law: NDArray, d: float, step: float) -> tuple[float, float]:
    """Return P(d + step) − P(d), to a small relative error for any step; and b at its end."""
    i, j = _piece(law, d), _piece(law, d + step)
    (low, b_low, bend_low), (high, b, bend) = _on_piece(law, i, d), _on_piece(law, j, d + step)
    if abs(i - j) > 1:
        return high - low, b
    return step * ((b_low + b) / 2 + step * (bend_low - bend) / 12), b  # exact for a cubic b


@helper
def rises_over(
    law: NDArray, u: NDArray, sonic: float, steps: NDArray, rises: NDArray, b: NDArray
) -> None:
    """Fill in what `rise_over` gives for a step from each u."""
    for i in range(len(steps)):
        if is_burgers(law):  # the simulation spends much of its time here
            rises[i], b[i] = (u[i] + steps[i] / 2 - 1) * steps[i], u[i] + steps[i] - 1
        else:
            rises[i], b[i] = rise_over(law, u[i] - sonic, steps[i])


@compiled
def tabulate_flux(law: NDArray, d: NDArray) -> NDArray:
    """Return P, b and f″ at each of `d`."""
    table = np.empty((3, len(d)))
    for i in range(len(d)):
        table[0, i], table[1, i], table[2, i] = flux_at(law, d[i])
    return table
