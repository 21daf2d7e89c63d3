"""The burning rate kφ and its slope, as compiled code evaluates them. φ is written only here.

A law is one array of floats: the entries named below, then a place and a width for each narrow turn
of φ, then a formula's program. A law with no program is the paper's.
"""

import math

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from explorer.core.formula import program as op
from explorer.core.formula.shape import MARGIN
from explorer.numerics.jit import compiled, helper

# k and E_A; u_off − u_ig and the spike less u_ig; `Ignition`'s onset, jump and rises_to; and the
# index at which the program starts.
K, ENERGY, WIDTH, SPAN, ONSET, JUMP, RISES_TO, PROGRAM, TURNS = range(9)

# Within this fraction of its onset, φ is still as at the threshold. There the paper's has
# underflowed, and its slope would be 0·∞.
COLD = 1e-3
# No wave reaches u_off, but a computed one with little heat can pass it by its own error.
_SPIKE_ERROR = 1e-6
# A tuple, since allocating an array would cost more than a formula does.
_EMPTY_STACK = (0.0, 0.0) * op.DEEPEST


@helper
def is_typed(law: NDArray) -> bool:
    return law[PROGRAM] < len(law)


@helper
def reaction_rate(law: NDArray, excess: float) -> tuple[float, float]:
    """Return kφ and kφ′ where u − u_ig = `excess`. The deltas of jumps are left out of φ′."""
    room = law[WIDTH] - excess
    if excess < 0 or room < -_SPIKE_ERROR:
        return 0.0, 0.0
    if is_typed(law):
        return _typed(law, excess)
    E_A = law[ENERGY]
    if E_A == 0:
        return law[K], 0.0
    if excess <= COLD * E_A or room <= COLD * E_A:
        return 0.0, 0.0
    lower, upper = 1 / excess, 1 / room
    rate = math.exp(math.log(law[K]) - E_A * (lower + upper))
    return rate, rate * E_A * (lower * lower - upper * upper)


@helper
def _typed(law: NDArray, excess: float) -> tuple[float, float]:
    """A formula is known to be valid only up to the spike, but a disturbed wave can pass that."""
    v = excess + MARGIN * (1 - 2 * excess / law[SPAN])
    if v >= law[WIDTH]:
        v = law[WIDTH] - MARGIN
    phi, slope = _interpret(law, v)
    if not math.isfinite(law[K] * phi + law[K] * slope):
        phi, slope = _interpret(law, law[SPAN] - MARGIN if v > law[SPAN] else v)[0], 0.0
    return (law[K] * phi, law[K] * slope) if phi > 0 else (0.0, 0.0)


@helper
def _times(a: float, b: float) -> float:
    """Multiply, with 0·∞ = 0, since the 0 may be an underflow."""
    return a * b if a != 0 and b != 0 else 0.0


@helper
def _interpret(law: NDArray, v: float) -> tuple[float, float]:
    """Run the program on pairs of a value and its slope. The top of the stack is x and dx."""
    x, dx, below = 0.0, 0.0, _EMPTY_STACK
    for i in range(int(law[PROGRAM]), len(law), 2):
        operation, c = law[i], law[i + 1]
        if operation <= op.CONSTANT:
            below = (x, dx) + below[:-2]  # noqa: RUF005, as Numba cannot unpack here
            x, dx = (v + c, 1.0) if operation == op.SHIFT else (c, 0.0)
        elif operation <= op.MULTIPLY:
            y, dy, below = below[0], below[1], below[2:] + (0.0, 0.0)  # noqa: RUF005
            if operation == op.ADD:
                x, dx = x + y, dx + dy
            else:
                x, dx = _times(x, y), _times(x, dy) + _times(dx, y)
        else:
            x, outer = _function(operation, c, x)
            dx = _times(outer, dx)
    return x, dx


@helper
def _function(operation: float, c: float, x: float) -> tuple[float, float]:
    """Return a function's value and derivative. NumPy's give NaN or inf where Python's raise."""
    if operation == op.OFFSET:
        return x + c, 1.0
    if operation == op.SCALE:
        return c * x, c
    if operation == op.POWER:
        if c == -1 or c == 2:
            return (1 / x, -1 / (x * x)) if c == -1 else (x * x, 2 * x)
        power = np.sqrt(x) if c == 0.5 else np.power(x, c)
        return power, c * (power / x if power != 0 else np.power(x, c - 1))
    if operation == op.EXP:
        return np.exp(x), np.exp(x)
    if operation == op.LOG:
        return np.log(x), 1 / x
    if operation == op.TANH:
        return min(max(np.tanh(x), -op.MOST_TANH), op.MOST_TANH), 1 / np.cosh(x) ** 2
    return np.sin(x), np.cos(x)


@helper
def turn_ratio(law: NDArray, low: float, high: float) -> float:
    """Return a range of v over the most that one element may span near a narrow extremum of φ.

    Above 1, the element's nodes could all miss the extremum.
    """
    worst = 0.0
    for i in range(TURNS, int(law[PROGRAM]), 2):
        away = max(low - law[i], law[i] - high)
        worst = max(worst, (high - low) / max(2 * law[i + 1], 3 * away))
    return worst


@compiled
def rate_at(law: NDArray, excess: float) -> float:
    """Return kφ at one place."""
    return reaction_rate(law, excess)[0]


@compiled
def tabulate(law: NDArray, excess: NDArray) -> NDArray:
    """Return kφ and kφ′ at each of `excess`."""
    table = np.empty((2, len(excess)))
    for i in range(len(excess)):
        table[0, i], table[1, i] = reaction_rate(law, excess[i])
    return table


@register_jitable
def steady_decay(rate: float, D: float) -> float:
    """Return the rate at which ẑ decays backwards where kφ = `rate`: the root of Dn² + n = kφ."""
    return 2 * rate / (1 + math.sqrt(1 + 4 * D * rate))
