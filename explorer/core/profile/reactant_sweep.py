"""The compiled sweep of the reactant: n = ẑ′/ẑ is integrated forwards in x, with v and ζ held.

The equation is n′ = (kφ − n)/D − n², which is stable in that direction. It starts at the burned end
from its steady value. See `equations` for v and ζ, `elements` for the arrays, and `sweeps` for the
iteration of which this is one half.
"""

import math

from numpy.typing import NDArray

from explorer.core.profile import elements
from explorer.core.profile.elements import DEGREE, LOG_ZETA, NODES, OLD_N, RATE, N, V
from explorer.core.profile.equations import REACTANT_SLACK, Equations, floored_rate
from explorer.core.rate_law import steady_decay
from explorer.numerics.jit import compiled, helper

_NEWTON_STEPS = 16
_MOST_PIECES = 2**40  # into which one of the fluid's elements may be cut


@helper
def _solve(D: float, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Solve for n on one element, where RATE is kφ, by Newton's method; return if it converged."""
    for _ in range(_NEWTON_STEPS):
        elements.differentiate(system, values, N, 1 / h, 0)
        largest = 1e-300
        for i in range(DEGREE):
            n = values[N, i + 1]
            system[i, DEGREE] += n * n + (n - values[RATE, i + 1]) / D
            system[i, i] += 2 * n + 1 / D
            largest = max(largest, abs(n))
        elements.eliminate(system, DEGREE)
        if elements.correct(system, values, N, 0) < elements.NEWTON_MARGIN * tol * largest:
            return values[N, DEGREE] > -0.5 / D  # the other root for n is spurious
    return False


@compiled
def sweep_reactant(
    eq: Equations, widths: NDArray, series: NDArray, growth: NDArray, last: float, tol: float
) -> tuple[NDArray, NDArray, NDArray, float]:
    """Integrate n from the burned end to x = 0, on the fluid's mesh, cutting elements as needed.

    The arguments between `eq` and `tol` are the results of `sweep_fluid`.

    Returns:
        The new widths and series; the series of the old n on that mesh; and the largest relative
        change in 1 + Dn, weighted by its effect on the front. That is inf after a failure.
    """
    new_widths, new_series, values, system = elements.allocate(1)
    e, left = len(widths) - 1, last  # `left` is the fraction of element e that is still to do
    n = steady_decay(floored_rate(eq, elements.value(series, e, V, left)[0])[0], eq.D)
    first, change, pieces = len(new_widths), 0.0, 1  # the new arrays fill from their ends
    for _ in range(elements.MAX_ATTEMPTS):
        h = widths[e] * left / pieces
        for j in range(DEGREE + 1):
            for row in range(3):
                values[row, j] = elements.value(series, e, row, left * (1 - NODES[j] / pieces))[0]
            values[RATE, j], values[OLD_N, j] = floored_rate(eq, values[V, j])[0], values[N, j]
        for j in range(DEGREE + 1):  # the guess is the old n, shifted to start at the new one
            values[N, j] = max(values[N, j] + n - values[OLD_N, 0], 0.0)
        values[N, 0] = n
        solved = _solve(eq.D, h, tol, values, system)
        size = max(abs(n), abs(values[N, DEGREE])) + 1 / max(h, eq.D, 1.0)
        error = elements.fit(values, N, new_series, first - 1) / size
        if not (solved and error < REACTANT_SLACK * tol):
            if pieces > _MOST_PIECES:
                break
            pieces *= 2
            continue
        first -= 1
        new_widths[first] = h
        for row in V, LOG_ZETA, OLD_N:
            elements.fit(values, row, new_series, first)
        elements.reverse(new_series, first)
        for j in range(DEGREE + 1):
            moved = eq.D * abs(values[N, j] - values[OLD_N, j]) / (1 + eq.D * abs(values[N, j]))
            weight = math.exp(values[LOG_ZETA, j] - growth[e + 1])
            if not eq.preheat * eq.q:  # n then matters only where fuel burns
                weight *= min(1.0, values[RATE, j] * max(h, 1.0))
            change = max(change, moved * weight)
        n = values[N, DEGREE]
        if pieces > 1:
            left, pieces = left * (1 - 1 / pieces), pieces - 1
            if error < tol / 50:  # twice the step would do
                pieces = (pieces + 1) // 2
        else:
            e, left = e - 1, 1.0
        if e < 0 or first == 0:
            break
    done = new_series[first:]
    change = change if e < 0 else math.inf
    return new_widths[first:].copy(), done[:, :3].copy(), done[:, OLD_N].copy(), change
