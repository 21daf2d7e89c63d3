"""How well one element resolves the ignition function φ.

The eigenvalue problem has the coefficient kφ′ẑ, which can be far sharper than the wave itself. So
its error limits the step too. A typed φ may also have a steep step that falls between two nodes,
where the usual estimate from the last Chebyshev terms cannot detect it. Such a step shows as a
difference between the change of kφ across the element and the integral of kφ′.

v is û − u_ig. See `elements` for `values`, `series` and the rows.
"""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from explorer.core.profile import elements
from explorer.core.profile.elements import DEGREE, RATE, ROUNDING, SLOPE, N, V
from explorer.core.profile.equations import Equations
from explorer.core.rate_law import is_typed, reaction_rate
from explorer.numerics.jit import helper

_SLACK = 30.0  # the error allowed in kφ′ẑ, in tolerances
# A step is ignored under this share of φ, or under the second if only the peak of v reaches it.
_NEGLIGIBLE, _NEGLIGIBLE_AT_PEAK = 1e-6, 1e-3


@helper
def slope_error(
    eq: Equations, values: NDArray, series: NDArray, e: int, fuel: float, tol: float
) -> float:
    """Fit SLOPE on element e, whose V is fitted, and return the error of kφ′ẑ in tolerances.

    `fuel` is the element's length times the largest ζ on it.
    """
    error = elements.fit(values, SLOPE, series, e)
    if is_typed(eq.law):
        error += _slope_between_nodes(eq, values, series, e)
    return error * fuel / (_SLACK * tol * (1 + abs(series[e, SLOPE, 0]) * fuel))


@helper
def _slope_between_nodes(eq: Equations, values: NDArray, series: NDArray, e: int) -> float:
    """Return the part of the element's mean SLOPE that its values at the nodes leave out."""
    rates, slopes = np.empty(DEGREE + 1), np.empty(DEGREE + 1)
    noise = 0.0
    for j in range(DEGREE + 1):
        divisor = 1 + eq.D * values[N, j]  # the rows hold kφ and its slope divided by this
        rates[j], slopes[j] = values[RATE, j] * divisor, values[SLOPE, j] * divisor
        noise = max(noise, _NEGLIGIBLE * rates[j] + 100 * ROUNDING * abs(slopes[j] * values[V, j]))
    step = abs(rates[DEGREE] - rates[0] - elements.line_integral(slopes, values, V))
    low, high = values[V].min(), values[V].max()
    if _is_rising(0.0, series, e) and not _is_rising(1.0, series, e):  # v peaks above every node
        before, after = elements.bisect(_is_rising, (series, e), 20)
        step += _step_between(eq, high, elements.value(series, e, V, (before + after) / 2)[0])
    return step / (high - low) / (1 + eq.D * values[N, 0]) if step > noise else 0.0


@register_jitable
def _is_rising(fraction: float, series: NDArray, e: int) -> bool:
    return elements.value(series, e, V, fraction)[1] > 0


@helper
def _step_between(eq: Equations, node: float, peak: float) -> float:
    """Return the size of any step of kφ between two close values of v, by the trapezoidal rule."""
    rate, slope = reaction_rate(eq.law, node)
    last_rate, last_slope = reaction_rate(eq.law, peak)
    step = abs(last_rate - rate - (peak - node) * (slope + last_slope) / 2)
    return step if step > _NEGLIGIBLE_AT_PEAK * rate else 0.0
