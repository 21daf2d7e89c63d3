"""The discretisation: piecewise polynomials, and Radau collocation on one piece.

The independent variable is the depth t = −x behind ignition. The mesh cuts it into intervals called
elements, whose ends are knots. A place in an element is a fraction, from 0 at its front (the end
nearer to x = 0) to 1 at its back. The unknowns are v = û − u_ig, ln ζ and n; see `equations`.

    widths   shape (m,): the elements' lengths, from x = 0 backwards. Depths are not stored, because
             a distant flame can be thinner than the rounding error of its depth.
    series   shape (m, rows, DEGREE + 1): each row's Chebyshev coefficients on each element
    values   shape (rows, DEGREE + 1): the element being solved, at its NODES. The first node holds
             the initial value, and the others are the collocation points.
    system   the augmented matrix [Jacobian | residual] of Newton's method on that element
"""

from collections.abc import Callable
from functools import cached_property
from typing import cast

import numpy as np
from numba.extending import register_jitable
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from explorer.numerics.jit import compiled, helper
from explorer.numerics.radau import radau

DEGREE = 8
MAX_ELEMENTS = 2000
MAX_ATTEMPTS = 3 * MAX_ELEMENTS  # steps that one march may try, rejected ones included
ROUNDING = 4e-15  # the absolute error of a value near 1 after a Newton solve
# A Newton step under this many tolerances ends the iteration: what is left is about its square.
NEWTON_MARGIN = 1e3
# The rows: the three unknowns, a burning rate, its derivative in v, and the last iteration's n.
# These are NumPy integers, because Numba compiles a helper again for each Python int constant.
V, LOG_ZETA, N, RATE, SLOPE, OLD_N = _ROWS = cast(list[int], np.arange(6))
ZERO = V  # an index starts from this, for the same reason

_STAGES, INTEGRATE, _DIFFERENTIATE = radau(DEGREE)
NODES = np.append(0.0, _STAGES)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, DEGREE))
_AT_FRONT = (-1.0) ** np.arange(DEGREE + 1)


@helper
def allocate(unknowns: int) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Return empty `widths`, `series`, `values` and `system`, for a march of this many unknowns."""
    shape, size = (len(_ROWS), DEGREE + 1), unknowns * DEGREE
    series = np.empty((MAX_ELEMENTS, *shape))
    return np.empty(MAX_ELEMENTS), series, np.empty(shape), np.empty((size, size + 1))


@helper
def value(series: NDArray, element: int, row: int, fraction: float) -> tuple[float, float]:
    """Return a row and its derivative with respect to `fraction`, by Clenshaw's recurrence."""
    s = 4 * fraction - 2
    b1 = b2 = d1 = d2 = 0.0
    for j in range(DEGREE, 0, -1):
        d1, d2 = 2 * b1 + s * d1 - d2, d1
        b1, b2 = series[element, row, j] + s * b1 - b2, b1
    return series[element, row, 0] + s * b1 / 2 - b2, 2 * b1 + s * d1 - 2 * d2


@helper
def bisect(holds: Callable[..., bool], args: tuple, halvings: int) -> tuple[float, float]:
    """Return two close fractions between which `holds(fraction, *args)` turns from true to false.

    Decorate `holds` with `register_jitable`. Code that passes a `helper` cannot be cached.
    """
    low, width = 0.0, 1.0
    for _ in range(halvings):
        width /= 2
        if holds(low + width, *args):
            low += width
    return low, low + width


@register_jitable
def _is_short(at: float, series: NDArray, e: int, row: int, level: float, sign: float) -> bool:
    return sign * (value(series, e, row, at)[0] - level) <= 0


@helper
def locate(
    series: NDArray, row: int, level: float, sign: float, halvings: int
) -> tuple[int, float]:
    """Return the element and the fraction at which a row reaches `level`, or the nearer end.

    `sign` is 1 for a row that rises with the depth, and −1 for one that falls.
    """
    element, beyond = ZERO, len(series)
    while beyond - element > 1:
        middle = (element + beyond) // 2
        if _is_short(0.0, series, middle, row, level, sign):
            element = middle
        else:
            beyond = middle
    return element, bisect(_is_short, (series, element, row, level, sign), halvings)[0]


@helper
def fit(values: NDArray, row: int, series: NDArray, element: int) -> float:
    """Store the series that interpolates a row; return its last terms' size, an error estimate."""
    for i in range(DEGREE + 1):
        total = 0.0
        for j in range(1, DEGREE + 1):
            total += _TO_SERIES[i, j] * (values[row, j] - values[row, 0])
        series[element, row, i] = total
    series[element, row, 0] += values[row, 0]
    return abs(series[element, row, DEGREE]) + abs(series[element, row, DEGREE - 1]) / 8


@helper
def reverse(series: NDArray, element: int) -> None:
    """Reflect the series of an element that was integrated forwards in x, to run with the depth."""
    for row in range(len(_ROWS)):
        for j in range(1, DEGREE + 1, 2):
            series[element, row, j] *= -1


@helper
def line_integral(f: NDArray, values: NDArray, row: int) -> float:
    """Return the integral of f, given at the nodes, with respect to a row, across the element."""
    total = 0.0
    for i in range(DEGREE):
        for j in range(DEGREE):
            change = _DIFFERENTIATE[i, j] * (values[row, j + 1] - values[row, 0])
            total += INTEGRATE[DEGREE - 1, i] * f[i + 1] * change
    return total


@helper
def differentiate(system: NDArray, values: NDArray, row: int, per_length: float, at: int) -> None:
    """Write the terms of a row's derivative into `system`, as the diagonal block from index `at`.

    The derivative is multiplied by `per_length`. The caller then adds the equation's other terms.
    """
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            entry = system[at + i, at + j] = _DIFFERENTIATE[i, j] * per_length
            total += entry * (values[row, j + 1] - values[row, 0])
        system[at + i, -1] = total


@helper
def eliminate(system: NDArray, size: int) -> None:
    """Solve [Jacobian | residual], leaving Newton's correction in the last column.

    There is no pivoting. Radau's matrix does not need it, and a step that fails is retried shorter.
    """
    for i in range(size):
        pivot = 1 / system[i, i]
        for j in range(i + 1, size + 1):
            system[i, j] *= pivot
        for m in range(i + 1, size):
            factor = system[m, i]
            for j in range(i + 1, size + 1):
                system[m, j] -= factor * system[i, j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            system[i, size] -= system[i, j] * system[j, size]


@helper
def correct(system: NDArray, values: NDArray, row: int, at: int) -> float:
    """Apply Newton's correction, from index `at`, to a row; return its size."""
    size = 0.0
    for i in range(DEGREE):
        values[row, i + 1] -= system[at + i, -1]
        size += abs(system[at + i, -1])
    return size


@helper
def step_factor(error: float) -> float:
    """Return the factor for the next step's length, after an error of `error` tolerances."""
    if not error <= 1:
        return max(0.25, 0.8 * error ** (-1 / DEGREE)) if error > 1 else 0.25
    return min(3.0, 0.85 * (error + 1e-9) ** (-1 / DEGREE))


@compiled
def _evaluate(widths: NDArray, series: NDArray, elements: NDArray, fractions: NDArray) -> NDArray:
    table = np.empty((6, len(elements)))
    for i in range(len(elements)):
        for row in range(3):
            table[row, i], slope = value(series, elements[i], row, fractions[i])
            table[3 + row, i] = -slope / widths[elements[i]]
    return table


def at_front(series: NDArray) -> float:
    """Return the value of one row's series where its element begins."""
    return float(series @ _AT_FRONT)


def constant_curve(n: float) -> "Curve":
    """Return a curve with the same n at every depth, as a first guess."""
    series = np.zeros((1, 3, DEGREE + 1))
    series[0, N, 0] = n
    return Curve(np.ones(1), series)


class Curve:
    """v, ln ζ and n on x ≤ 0, as piecewise polynomials.

    Its methods return a table of six rows: these three, and then their derivatives in x.
    """

    def __init__(self, widths: NDArray, series: NDArray) -> None:
        self.widths, self.series = widths, series

    @cached_property
    def knots(self) -> NDArray:
        """The depths of the elements' ends."""
        return np.append(0.0, self.widths.cumsum())

    def __call__(self, t: NDArray) -> NDArray:
        """Return the table at depths t ≥ 0, shape (6, *t.shape). Past the end it is constant."""
        elements = self.knots[1:-1].searchsorted(t, "right")
        widths = self.widths[elements]
        return self.within(elements, np.minimum(t - self.knots[elements], widths) / widths)

    def within(self, elements: NDArray, fractions: NDArray) -> NDArray:
        """Return the table at fractions of elements, in arrays of one shape."""
        table = _evaluate(self.widths, self.series, elements.flatten(), fractions.flatten())
        return table.reshape(6, *np.shape(elements))

    def at(self, places: NDArray) -> NDArray:
        """Return the table at places counted in elements: 2.5 is the middle of the third."""
        elements = np.minimum(places.astype(np.intp), len(self.widths) - 1)
        return self.within(elements, places - elements)
