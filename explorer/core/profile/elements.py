"""Piecewise polynomials of the depth t = −x, and the collocation algebra on one piece.

A curve is `widths`, shape (m,), and `series`, shape (m, 3, DEGREE + 1): on each element, from the
front backwards, the Chebyshev coefficients of the rows V, LOG_ZETA and N. Widths are kept, not
depths, because a square wave's fire can be thinner than the rounding of its depth.
"""

from functools import cached_property
from typing import cast

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from explorer.numerics.jit import compiled, helper
from explorer.numerics.radau import radau

DEGREE = 8
MAX_ELEMENTS = 2000
HALVINGS = 45  # of an element, to find a place in it
# The rows of a table of node values: v = û − u_ig, ln ζ and n = ŷ/ẑ; then a reaction rate and its
# derivative in v; then n before it was corrected. For a Python int, Numba would compile a helper
# once a row.
V, LOG_ZETA, N, RATE, SLOPE, OLD_N = cast(list[int], np.arange(6))
ROWS = 6
# For the same reason, indices of elements start from this.
ZERO = V

_STAGES, INTEGRATE, _DIFFERENTIATE = radau(DEGREE)
NODES = np.append(0.0, _STAGES)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, DEGREE))
_AT_FRONT = (-1.0) ** np.arange(DEGREE + 1)


@helper
def value(series: NDArray, element: int, row: int, fraction: float) -> tuple[float, float]:
    """Clenshaw's sum: a row and its derivative with respect to `fraction` of the element."""
    s = 4 * fraction - 2
    b1 = b2 = d1 = d2 = 0.0
    for j in range(DEGREE, 0, -1):
        d1, d2 = 2 * b1 + s * d1 - d2, d1
        b1, b2 = series[element, row, j] + s * b1 - b2, b1
    return series[element, row, 0] + s * b1 / 2 - b2, 2 * b1 + s * d1 - 2 * d2


@helper
def locate(series: NDArray, row: int, level: float, sign: float) -> tuple[int, float]:
    """Return the element and the fraction at which a row reaches `level`, or the nearer end.

    `sign` is 1 for a row that rises with the depth, and −1 for one that falls.
    """
    element, beyond = ZERO, len(series)
    while beyond - element > 1:
        middle = (element + beyond) // 2
        if sign * (value(series, middle, row, 0.0)[0] - level) > 0:
            beyond = middle
        else:
            element = middle
    low, half = 0.0, 0.5
    for _ in range(HALVINGS):
        if sign * (value(series, element, row, low + half)[0] - level) <= 0:
            low += half
        half /= 2
    return element, low


@helper
def fit(values: NDArray, row: int, series: NDArray, element: int) -> float:
    """Store the series through a row of node values; return the size of its last terms."""
    for i in range(DEGREE + 1):
        total = 0.0
        for j in range(1, DEGREE + 1):
            total += _TO_SERIES[i, j] * (values[row, j] - values[row, 0])
        series[element, row, i] = total
    series[element, row, 0] += values[row, 0]
    return abs(series[element, row, DEGREE]) + abs(series[element, row, DEGREE - 1]) / 8


@helper
def reverse(series: NDArray, element: int) -> None:
    """Turn the series of an element that was marched with x, so that they run with t."""
    for row in range(ROWS):
        for j in range(1, DEGREE + 1, 2):
            series[element, row, j] *= -1


@helper
def integrate(values: NDArray, h: float) -> None:
    """Fill in ln ζ from its first value, as the integral of the row RATE over a length h."""
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            total += INTEGRATE[i, j] * values[RATE, j + 1]
        values[LOG_ZETA, i + 1] = values[LOG_ZETA, 0] + h * total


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
    """Start the block of [Jacobian | residual] from index `at` with the derivative's share."""
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            entry = system[at + i, at + j] = _DIFFERENTIATE[i, j] * per_length
            total += entry * (values[row, j + 1] - values[row, 0])
        system[at + i, -1] = total


@helper
def eliminate(system: NDArray, size: int) -> None:
    """Solve [Jacobian | residual], leaving Newton's correction in the last column.

    There is no pivoting: Radau's matrix is accretive, and a step that spoils this is retried.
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


class Curve:
    """v, ln ζ and n behind the front. A table of it has those and then their derivatives in x."""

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

    def steps(self, parts: int, stages: NDArray) -> tuple[NDArray, NDArray]:
        """Cut every element into equal steps, taken from left to right.

        Returns:
            Their lengths, and the table at `stages` of each: shape (6, steps, stages).
        """
        elements, part = np.divmod(np.arange(parts * len(self.widths))[::-1, None], parts)
        table = self.within(elements.repeat(len(stages), 1), (part + (1 - stages)) / parts)
        return self.widths[elements[:, 0]] / parts, table
