"""Steps of a typed φ that fall between an element's nodes, where no error estimate sees them."""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.core.profile.elements import DEGREE, RATE, SLOPE, N, V, line_integral, value
from explorer.core.profile.model import ROUNDING, Model
from explorer.core.rate_law import is_typed, reaction_rate
from explorer.numerics.jit import helper

# A step by less than this share of φ may go unseen, as may the rounding of a formula.
_SLIGHT = 1e-6
# And by less than this, if only the very top of the spike passes it.
_SLIGHT_AT_TOP = 1e-3


@helper
def unseen_slope(m: Model, values: NDArray, series: NDArray, e: int) -> float:
    """Return the part of an element's mean SLOPE that its nodes miss. Its V must be fitted."""
    if not is_typed(m.law):
        return 0.0
    rates, slopes = np.empty(DEGREE + 1), np.empty(DEGREE + 1)
    slight = 0.0
    for j in range(DEGREE + 1):
        divisor = 1 + m.D * values[N, j]  # the rows hold kφ and its slope divided by this
        rates[j], slopes[j] = values[RATE, j] * divisor, values[SLOPE, j] * divisor
        slight = max(slight, _SLIGHT * rates[j] + 100 * ROUNDING * abs(slopes[j] * values[V, j]))
    # The slopes at the nodes must add up to the change of φ.
    unseen = abs(rates[DEGREE] - rates[0] - line_integral(slopes, values, V))
    low, high = values[V].min(), values[V].max()
    if value(series, e, V, 0.0)[1] > 0 > value(series, e, V, 1.0)[1]:
        unseen += _step_below(m, high, _top(series, e))
    return unseen / (high - low) / (1 + m.D * values[N, 0]) if unseen > slight else 0.0


@helper
def _top(series: NDArray, e: int) -> float:
    """Return the greatest v on an element in which it rises and then falls."""
    fraction, half = 0.5, 0.25
    for _ in range(20):
        fraction += math.copysign(half, value(series, e, V, fraction)[1])
        half /= 2
    return value(series, e, V, fraction)[0]


@helper
def _step_below(m: Model, node: float, top: float) -> float:
    """Return the size of any step of kφ between the highest node and the top of the spike."""
    (rate, slope), (last_rate, last_slope) = reaction_rate(m.law, node), reaction_rate(m.law, top)
    step = abs(last_rate - rate - (top - node) * (slope + last_slope) / 2)
    return step if step > _SLIGHT_AT_TOP * rate else 0.0
