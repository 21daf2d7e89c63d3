"""The compiled march of an orbit forwards in x, from a point with û ≤ 1 to ignition.

All three of the profile equations (see `model`) are stable that way while û < 1, so they are solved
together. The orbit depends on qζ alone, so each element keeps only its own rise of ln ζ until the
end.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.profile.elements import (
    DEGREE,
    INTEGRATE,
    LOG_ZETA,
    MAX_ELEMENTS,
    NODES,
    RATE,
    ROWS,
    SLOPE,
    ZERO,
    N,
    V,
    correct,
    differentiate,
    eliminate,
    fit,
    integrate,
    reverse,
    value,
)
from explorer.core.profile.model import (
    COUPLING_SLACK,
    MAX_ATTEMPTS,
    NEWTON_MARGIN,
    REACTANT_SLACK,
    ROUNDING,
    Model,
    step_factor,
)
from explorer.core.profile.unseen import unseen_slope
from explorer.core.rate_law import COLD, JUMP, ONSET, RISES_TO, leap, reaction_rate
from explorer.numerics.jit import compiled, helper

# Newton's unknowns are n at the nodes, and then v.
_SIZE = 2 * DEGREE
_NEWTON_STEPS = 12
# Until kφ is this near its value at the threshold, a step may not take v below a fifth: with a
# short onset, the whole change of φ could lie between its last two nodes.
_SETTLED = 1e-14
# The march has arrived when v is within this share of its last step's fall.
_ARRIVED = 1e-12


class Start(NamedTuple):
    """Where a march begins: v, ln qζ and n there, v′, and the first step to try."""

    v: float
    log_heat: float
    n: float
    slope: float
    step: float


@helper
def _solve(
    m: Model,
    burned: float,
    log_heat: float,
    h: float,
    tols: tuple[float, float],
    values: NDArray,
    system: NDArray,
) -> bool:
    """Newton's method for n and v on one element, which starts with ln qζ = `log_heat`."""
    excess = math.inf
    for _ in range(_NEWTON_STEPS):
        for j in range(DEGREE + 1):
            rate, slope = reaction_rate(m.law, max(values[V, j], 0.0))
            r = 1 / (1 + m.D * max(values[N, j], -0.5 / m.D))
            values[RATE, j], values[SLOPE, j] = rate * r, slope * r
        integrate(values, h)
        if excess < NEWTON_MARGIN / 10:  # q_weak is wanted to a thousandth of the tolerance
            return values[N, DEGREE] > -0.5 / m.D
        for i in range(DEGREE):
            for j in range(DEGREE):
                system[i, DEGREE + j] = 0.0
        differentiate(system, values, N, 1 / h, 0)
        differentiate(system, values, V, 1 / h, DEGREE)
        largest = 0.0
        for i in range(DEGREE):
            n, row = values[N, i + 1], DEGREE + i
            system[i, _SIZE] += n * n + (n - values[RATE, i + 1] * (1 + m.D * n)) / m.D
            system[i, i] += 2 * n + 1 / m.D
            system[i, row] = -values[SLOPE, i + 1] * (1 / m.D + n)
            largest = max(largest, abs(n))
            fall = burned - values[V, i + 1]
            here = math.exp(min(log_heat + values[LOG_ZETA, i + 1], 99))
            system[row, _SIZE] += here - fall * (fall / 2 + m.a)
            system[row, row] += fall + m.a
            for j in range(DEGREE):
                share = here * h * INTEGRATE[i, j]
                system[row, DEGREE + j] += share * values[SLOPE, j + 1]
                system[row, j] = -share * values[RATE, j + 1] / (1 / m.D + abs(values[N, j + 1]))
        eliminate(system, _SIZE)
        excess = correct(system, values, N, 0) / (tols[1] * (largest + 1 / max(h, m.D)))
        step = correct(system, values, V, DEGREE)
        excess += step / tols[0]
        if not step < DEGREE * max(burned, values[V, 0]):
            break
    return False


@compiled
def march_orbit(
    m: Model, burned: float, start: Start, stalled: float, tol: float
) -> tuple[float, NDArray, NDArray]:
    """March from `start` until v = 0.

    Args:
        burned: v at the weak state, where b = −m.a.
        stalled: give up if kφ falls under this multiple of |b| while qζ is too small to bring û
            down to u_ig, unless φ is larger further on.

    Returns:
        ln qζ where the orbit ignites or stalls, or NaN if the march fails; and the widths and
        series of the curve so far, with ζ = 1 at its end.
    """
    widths, series = np.empty(MAX_ELEMENTS), np.empty((MAX_ELEMENTS, ROWS, DEGREE + 1))
    values, system = np.empty((ROWS, DEGREE + 1)), np.empty((_SIZE, _SIZE + 1))
    v, log_heat, n, slope, h = start
    rate = reaction_rate(m.law, v)[0]
    log_needed = math.log(max(burned * (burned / 2 + m.a), 1e-300))
    first, arrived = ZERO + MAX_ELEMENTS, False
    for _ in range(MAX_ATTEMPTS):
        b = burned - v + m.a
        if arrived or (rate < stalled * b and log_heat < log_needed and v <= m.law[RISES_TO]):
            log_zeta = 0.0
            for e in range(first, MAX_ELEMENTS):
                log_zeta -= value(series, e, LOG_ZETA, 0.0)[0]
                series[e, LOG_ZETA, 0] += log_zeta
            return log_heat, widths[first:], series[first:]
        if first == 0:
            break
        warm = v > COLD * m.law[ONSET] and abs(rate - m.law[JUMP]) > _SETTLED
        if slope < 0:
            h = min(h, (0.7 if warm else 1.2) * v / -slope)
        for j in range(DEGREE + 1):
            values[V, j], values[N, j] = v + slope * h * NODES[j], n
        values[LOG_ZETA, 0], e = 0.0, first - 1
        v_tol = max(tol * min(v, b + n), ROUNDING * v)
        solved = _solve(m, burned, log_heat, h, (v_tol, tol), values, system)
        for _landing in range(_NEWTON_STEPS if values[V, DEGREE] < 0 and not warm else 0):
            if not solved or abs(values[V, DEGREE]) < _ARRIVED * v:
                break
            # Newton's method for the step that ends at ignition, from the same polynomial.
            fit(values, V, series, e)
            share = 1 - values[V, DEGREE] / value(series, e, V, 1.0)[1]
            if solved := 0 < share < 2:
                for j in range(1, DEGREE + 1):
                    values[V, j] = value(series, e, V, share * NODES[j])[0]
                h *= share
                solved = _solve(m, burned, log_heat, h, (v_tol, tol), values, system)
        end = values[V, DEGREE]
        if not solved or end < (v / 5 if warm else -_ARRIVED * v):
            h /= 2.5
            continue
        # The share of the fuel that is left, which is only known at the end, is at most this.
        fuel = h * math.exp(min(0.0, log_heat + values[LOG_ZETA, DEGREE] - log_needed))
        n_size = max(abs(n), abs(values[N, DEGREE])) + 1 / max(h, m.D, 1.0)
        v_error = fit(values, V, series, e)
        coupling_error = (fit(values, SLOPE, series, e) + unseen_slope(m, values, series, e)) * fuel
        error = max(
            v_error / v_tol,
            fit(values, LOG_ZETA, series, e) / tol,
            fit(values, N, series, e) / (REACTANT_SLACK * tol * n_size),
            coupling_error / (COUPLING_SLACK * tol * (1 + abs(series[e, SLOPE, 0]) * fuel)),
            leap(m.law, end, v) ** DEGREE,
        )
        if error <= 1:
            slope, arrived = value(series, e, V, 1.0)[1] / h, end < _ARRIVED * v
            widths[e], first = h, e
            reverse(series, e)
            v, log_heat, n = end, log_heat + values[LOG_ZETA, DEGREE], values[N, DEGREE]
            rate = values[RATE, DEGREE] * (1 + m.D * n)
        h *= step_factor(error)
    return math.nan, widths[:0], series[:0]
