"""The compiled integration of one orbit forwards in x, from a point with b ≤ 0 to ignition.

While b < 0, all three profile equations are stable in that direction, so they are solved together,
by Radau collocation with adaptive steps. See `equations` for v = û − u_ig, ζ and n, and `elements`
for the arrays.

The equations involve q and ζ only as the product qζ. So the march carries `log_heat` = ln qζ, and
each element stores only its own rise of ln ζ until the end. `v_end` is the weak burned state's v.
"""

import math
from typing import NamedTuple

from numpy.typing import NDArray

from explorer.core.profile import elements
from explorer.core.profile.elements import DEGREE, INTEGRATE, LOG_ZETA, NODES, RATE, SLOPE, N, V
from explorer.core.profile.equations import REACTANT_SLACK, Equations, gas_slope, integrate_log_zeta
from explorer.core.profile.phi_error import slope_error
from explorer.core.rate_law import COLD, JUMP, ONSET, RISES_TO, reaction_rate, turn_ratio
from explorer.numerics.jit import compiled, helper

_SIZE = 2 * DEGREE  # Newton's unknowns are n at the nodes, and then v
_NEWTON_STEPS = 12
# Until kφ is this near its value at the threshold, a step may not take v below a fifth of itself.
# Otherwise the whole of a sharp onset of φ could lie between the last two nodes.
_AT_THRESHOLD = 1e-14
_ARRIVED = 1e-12  # ignition is reached when one step takes v to within this share of itself


class Start(NamedTuple):
    """Where a march begins: v, ln qζ and n there, v′, and the first step to try."""

    v: float
    log_heat: float
    n: float
    slope: float
    step: float


@helper
def _solve(
    eq: Equations, log_qz: float, h: float, tols: tuple, values: NDArray, system: NDArray
) -> bool:
    """Solve for n and v on one element by Newton's method; return whether that converged.

    The element starts with ln qζ = `log_qz`. `tols` are v's absolute and n's relative tolerance.
    """
    excess = math.inf  # the last correction, in tolerances
    for _ in range(_NEWTON_STEPS):
        integrate_log_zeta(eq, 0.0, h, values)
        if excess < elements.NEWTON_MARGIN / 10:  # q_weak needs a thousandth of the tolerance
            return values[N, DEGREE] > -0.5 / eq.D  # the other root for n is spurious
        for i in range(DEGREE):
            for j in range(DEGREE):
                system[i, DEGREE + j] = 0.0
        elements.differentiate(system, values, N, 1 / h, 0)
        elements.differentiate(system, values, V, 1 / h, DEGREE)
        largest = 0.0
        for i in range(DEGREE):
            n, row = values[N, i + 1], DEGREE + i
            system[i, _SIZE] += n * n + (n - values[RATE, i + 1] * (1 + eq.D * n)) / eq.D
            system[i, i] += 2 * n + 1 / eq.D
            system[i, row] = -values[SLOPE, i + 1] * (1 / eq.D + n)
            largest = max(largest, abs(n))
            divisor = 1 + eq.preheat * max(n, -0.5 / eq.D)
            heat = math.exp(min(log_qz + values[LOG_ZETA, i + 1], 99)) / divisor
            slope, b = gas_slope(eq, values[V, i + 1], heat)
            system[row, _SIZE] -= slope
            system[row, row] -= b
            for j in range(DEGREE):
                share = heat * h * INTEGRATE[i, j]
                system[row, DEGREE + j] += share * values[SLOPE, j + 1]
                system[row, j] = -share * values[RATE, j + 1] / (1 / eq.D + abs(values[N, j + 1]))
            system[row, i] -= heat * eq.preheat / divisor
        elements.eliminate(system, _SIZE)
        excess = elements.correct(system, values, N, 0) / (tols[1] * (largest + 1 / max(h, eq.D)))
        step = elements.correct(system, values, V, DEGREE)
        excess += step / tols[0]
        if not step < DEGREE * max(eq.v_end, values[V, 0]):
            break
    return False


@compiled
def integrate_to_ignition(
    eq: Equations, start: Start, stall_rate: float, tol: float
) -> tuple[float, NDArray, NDArray]:
    """Integrate from `start` until v = 0, or until the orbit stalls.

    An orbit stalls when it burns so slowly that û would take almost for ever to fall to u_ig: kφ is
    under `stall_rate`·|b|, qζ is too small to bring û down, and φ is no larger further on.

    Returns:
        ln qζ where the orbit ignites or stalls, or NaN if the integration fails; and the widths and
        series of the curve so far, scaled to ζ = 1 at its end.
    """
    widths, series, values, system = elements.allocate(2)
    v, log_heat, n, slope, h = start
    rate = reaction_rate(eq.law, v)[0]
    log_needed = math.log(max(gas_slope(eq, 0.0, 0.0)[0], 1e-300))  # for û′ < 0 at v = 0
    first, arrived = len(widths), False  # the arrays fill from their ends
    for _ in range(elements.MAX_ATTEMPTS):
        speed = -gas_slope(eq, v, 0.0)[1]
        stalls = rate < stall_rate * speed and log_heat < log_needed and v <= eq.law[RISES_TO]
        if arrived or stalls:
            log_zeta = 0.0
            for e in range(first, len(widths)):
                log_zeta -= elements.value(series, e, LOG_ZETA, 0.0)[0]
                series[e, LOG_ZETA, 0] += log_zeta
            return log_heat, widths[first:], series[first:]
        if first == 0:
            break
        in_onset = v > COLD * eq.law[ONSET] and abs(rate - eq.law[JUMP]) > _AT_THRESHOLD
        if slope < 0:
            h = min(h, (0.7 if in_onset else 1.2) * v / -slope)
        for j in range(DEGREE + 1):
            values[V, j], values[N, j] = v + slope * h * NODES[j], n
        values[LOG_ZETA, 0], e = 0.0, first - 1
        v_tol = max(tol * min(v, eq.v_sonic - v + n), elements.ROUNDING * v)
        solved = _solve(eq, log_heat, h, (v_tol, tol), values, system)
        for _landing in range(_NEWTON_STEPS if values[V, DEGREE] < 0 and not in_onset else 0):
            if not solved or abs(values[V, DEGREE]) < _ARRIVED * v:
                break
            # The step went past ignition. Newton's method finds the length that ends at v = 0.
            elements.fit(values, V, series, e)
            share = 1 - values[V, DEGREE] / elements.value(series, e, V, 1.0)[1]
            if solved := 0 < share < 2:
                for j in range(1, DEGREE + 1):
                    values[V, j] = elements.value(series, e, V, share * NODES[j])[0]
                h *= share
                solved = _solve(eq, log_heat, h, (v_tol, tol), values, system)
        end = values[V, DEGREE]
        if not solved or end < (v / 5 if in_onset else -_ARRIVED * v):
            h /= 2.5
            continue
        # ζ is known only at the end of the march, so an upper bound stands in for it.
        fuel = h * math.exp(min(0.0, log_heat + values[LOG_ZETA, DEGREE] - log_needed))
        n_size = max(abs(n), abs(values[N, DEGREE])) + 1 / max(h, eq.D, 1.0)
        error = max(
            elements.fit(values, V, series, e) / v_tol,
            elements.fit(values, LOG_ZETA, series, e) / tol,
            elements.fit(values, N, series, e) / (REACTANT_SLACK * tol * n_size),
            slope_error(eq, values, series, e, fuel, tol),
            turn_ratio(eq.law, end, v) ** DEGREE,
        )
        if error <= 1:
            slope, arrived = elements.value(series, e, V, 1.0)[1] / h, end < _ARRIVED * v
            widths[e], first = h, e
            elements.reverse(series, e)
            v, log_heat, n = end, log_heat + values[LOG_ZETA, DEGREE], values[N, DEGREE]
            rate = values[RATE, DEGREE] * (1 + eq.D * n)
        h *= elements.step_factor(error)
    return math.nan, widths[:0], series[:0]
