"""Compiled sweeps of the profile equations (see `model`) behind x = 0, in the depth t = −x.

(v, ln ζ) is stable as t grows and n as x grows, so each is marched in its own direction with the
other held. `values` is one element's table: a row for each name in `elements`, and a column for
each node. `system` is Newton's [Jacobian | residual] for the nodes after the first.
"""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.core.ignition import RATE_FLOOR
from explorer.core.profile.elements import (
    DEGREE,
    HALVINGS,
    INTEGRATE,
    LOG_ZETA,
    MAX_ELEMENTS,
    NODES,
    OLD_N,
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
    locate,
    reverse,
    value,
)
from explorer.core.profile.model import (
    BURNED_OUT,
    COUPLING_SLACK,
    MAX_ATTEMPTS,
    NEWTON_MARGIN,
    REACTANT_SLACK,
    ROUNDING,
    Model,
    step_factor,
)
from explorer.core.profile.unseen import unseen_slope
from explorer.core.rate_law import ONSET, is_typed, leap, reaction_rate, steady_decay
from explorer.numerics.jit import compiled, helper

# How a march of the fluid ends.
FAILED, BURNED, TURNED = range(3)

_NEWTON_STEPS = 16
# A Newton step in v larger than this, twice the range of û, has gone astray.
_ASTRAY = 4.0
# A step that spans more e-folds of a growing disturbance would damp it, and prolong a bench.
_MOST_GROWTH = 2.5
# Past this log of the gain, rounding alone decides which way a bench ends.
_MOST_LOG_GAIN = 60.0
# ln ζ can be straight across a flame that falls between the nodes, so one step may lower it by
# only this much, and four times what it has fallen already.
_MOST_DROP = 6.0
_MOST_PIECES = 2**40
# The first step lowers a ZND wave's ln ζ by this much, or raises v by this share of φ's onset.
_FIRST_DROP, _STILL_COLD = 0.25, 0.05
# Tolerances allowed to the relative error of a small v.
_RELATIVE_SLACK = 10.0
# Over a step of this many viscous lengths 1/b, û follows the heat.
_LONG = 30.0
# Tolerances allowed to the relative error of φ, even where it is too small to burn anything.
_PHI_SLACK = 1e4
# And to b in an algebraic tail, below this b and with no fuel left, which hardly affects E.
_TAIL_SLACK, _SONIC = 1e3, 0.1


@helper
def _rate(m: Model, v: float) -> tuple[float, float]:
    rate, slope = reaction_rate(m.law, max(v, 0.0))
    return rate + RATE_FLOOR, slope


@helper
def _solve_fluid(m: Model, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Newton's method for v on one element, with ln ζ by quadrature of RATE = kφ/(1 + Dn)."""
    step = math.inf
    for _ in range(_NEWTON_STEPS):
        for j in range(DEGREE + 1):
            rate, slope = _rate(m, values[V, j])
            r = 1 / (1 + m.D * values[N, j])
            values[RATE, j], values[SLOPE, j] = rate * r, slope * r
        integrate(values, -h)
        if step < NEWTON_MARGIN * tol:
            return True
        differentiate(system, values, V, m.viscosity / h, 0)
        for i in range(DEGREE):
            b = values[V, i + 1] - (1 - m.u_ig)
            heat = m.q * math.exp(min(values[LOG_ZETA, i + 1], 1.0))
            system[i, DEGREE] += (b - m.a) * (b + m.a) / 2 - heat
            system[i, i] += b
            for j in range(DEGREE):
                system[i, j] += heat * h * INTEGRATE[i, j] * values[SLOPE, j + 1]
        eliminate(system, DEGREE)
        step = correct(system, values, V, 0)
        if not step < _ASTRAY:
            break
    return False


@helper
def _solve_reactant(D: float, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Newton's method for n on one element, with RATE = kφ."""
    for _ in range(_NEWTON_STEPS):
        differentiate(system, values, N, 1 / h, 0)
        largest = 1e-300
        for i in range(DEGREE):
            n = values[N, i + 1]
            system[i, DEGREE] += n * n + (n - values[RATE, i + 1]) / D
            system[i, i] += 2 * n + 1 / D
            largest = max(largest, abs(n))
        eliminate(system, DEGREE)
        if correct(system, values, N, 0) < NEWTON_MARGIN * tol * largest:
            return values[N, DEGREE] > -0.5 / D  # the other root is not the wave
    return False


@helper
def _margin(m: Model, v: float, log_zeta: float) -> tuple[float, float]:
    """Return b + β, which is negative once û has turned round, and β."""
    beta = math.sqrt(m.a * m.a + 2 * m.q * math.exp(log_zeta))
    return v - (1 - m.u_ig) + beta, beta


@helper
def _advance(widths: NDArray, element: int, offset: float) -> tuple[int, float]:
    """Return the place that lies `offset` behind the front of an element, or the curve's end."""
    while offset > widths[element] and element < len(widths) - 1:
        offset, element = offset - widths[element], element + 1
    return element, min(offset, widths[element])


@helper
def _turning_point(m: Model, series: NDArray, element: int) -> float:
    """Return the fraction of an element at which û turns round."""
    high, half = 1.0, 0.5
    for _ in range(HALVINGS):
        v = value(series, element, V, high - half)[0]
        if _margin(m, v, value(series, element, LOG_ZETA, high - half)[0])[0] < 0:
            high -= half
        half /= 2
    return high


@helper
def _first_step(m: Model) -> tuple[float, float]:
    """Return the slope of v in t at x = 0, and a step to try."""
    b = m.first - (1 - m.u_ig)
    if not m.viscosity:
        rate = _rate(m, m.first)[0]
        return -m.q * rate / b, _FIRST_DROP / rate
    slope = (m.a * m.a - b * b) / 2 + m.q
    return slope, min(1.0, max(_STILL_COLD * m.law[ONSET], m.first) / abs(slope))


@helper
def _tolerances(
    m: Model, v: float, log_zeta: float, slope: float, h: float, tol: float
) -> tuple[float, float]:
    """Return the error allowed to v on an element that starts here, and to Newton's method."""
    b, (rate, sensitivity) = v - (1 - m.u_ig), _rate(m, v)
    # v needs relative accuracy where it is small, for φ, and so does b, near CJ.
    reach = _RELATIVE_SLACK * (v + abs(slope) * h)
    size = min(reach, max(abs(b), _margin(m, v, log_zeta)[1]))
    if 0 < b < _SONIC and math.exp(log_zeta) < BURNED_OUT * b * b:
        size *= _TAIL_SLACK
    # Near a threshold φ changes over a much shorter range of v.
    sharp = rate / abs(sensitivity) if sensitivity and b > 0 else math.inf
    v_tol = tol * min(size, _PHI_SLACK * sharp)
    v_tol = max(v_tol, ROUNDING * min(1.0, reach + h * m.viscosity))
    if h * b > _LONG:  # û follows the heat, and Newton's method is quadratic only on that range
        return v_tol, min(v_tol, max(tol * sharp, ROUNDING / 100))
    return v_tol, v_tol


@helper
def _fit_fluid(
    m: Model, values: NDArray, series: NDArray, e: int, h: float, v_tol: float, tol: float
) -> float:
    """Store a solved element, and return its error in tolerances: NaN if it has gone astray."""
    first, last = values[LOG_ZETA, 0], values[LOG_ZETA, DEGREE]
    fuel = math.exp(first) * h
    v_error = fit(values, V, series, e)
    # The Evans system needs kφ′ẑ, which for a short onset is far sharper than the wave.
    coupling_error = (fit(values, SLOPE, series, e) + unseen_slope(m, values, series, e)) * fuel
    error = max(
        v_error / v_tol,
        fit(values, LOG_ZETA, series, e) / (tol * (1 + abs(last))),
        coupling_error / (COUPLING_SLACK * tol * (1 + abs(series[e, SLOPE, 0]) * fuel)),
        ((first - last) / (_MOST_DROP - 4 * first)) ** DEGREE,
        leap(m.law, values[V].min(), values[V].max()) ** DEGREE,
    )
    return error if last - first < 1 or error > 1 else math.nan  # ζ cannot rise


@helper
def _log_gain(m: Model, values: NDArray, h: float) -> float:
    """Return the log of the factor by which an element with û < 1 magnifies an error in û."""
    total = 0.0
    for j in range(DEGREE):
        margin, beta = _margin(m, values[V, j + 1], values[LOG_ZETA, j + 1])
        total += h * INTEGRATE[DEGREE - 1, j] * (beta - margin / 2)
    return total


@helper
def _burned_out(m: Model, v: float, log_zeta: float) -> bool:
    """Whether the march has reached the burned state, or at CJ the end of its algebraic tail."""
    b = v - (1 - m.u_ig)
    settled = abs(b - m.a) < 10 * BURNED_OUT * m.a + ROUNDING
    if settled and math.exp(log_zeta) < BURNED_OUT * m.a**2:
        return True
    return max(abs(b), _margin(m, v, log_zeta)[1]) < m.sonic


@compiled
def sweep_fluid(
    m: Model, old_widths: NDArray, old_series: NDArray, tol: float
) -> tuple[int, NDArray, NDArray, NDArray, float]:
    """March v and ln ζ back from x = 0 on an adaptive mesh, with n from the old curve.

    Returns:
        How the march ended; the widths and series; at each knot, the log of the factor by which an
        error at x = 0 has grown; and the fraction of the last element that belongs to the wave.
    """
    widths, gain = np.empty(MAX_ELEMENTS), np.empty(MAX_ELEMENTS + 1)
    series = np.empty((MAX_ELEMENTS, ROWS, DEGREE + 1))
    values, system = np.empty((ROWS, DEGREE + 1)), np.empty((DEGREE, DEGREE + 1))
    v, log_zeta, depth, gain[0] = m.first, 0.0, 0.0, 0.0
    slope, h = _first_step(m)
    e, outcome, last = ZERO, FAILED, 1.0
    old, offset = ZERO, 0.0  # the same place on the old curve
    at, into = _advance(old_widths, old, m.far / 2)
    plateau = value(old_series, at, LOG_ZETA, into / old_widths[at])[0]
    for _ in range(MAX_ATTEMPTS):
        b, h = v - (1 - m.u_ig), min(h, 1.0001 * m.deepest - depth)
        if b < 0:
            h = min(h, -_MOST_GROWTH / b)
        # A distant fire moves by more than its thickness from round to round, so there the old n
        # is taken from the same ζ, not the same depth. With more fuel left than the old plateau
        # had, there is no such place, but then n is in balance with the local rate.
        balanced = depth > m.far and log_zeta >= plateau
        for j in range(DEGREE + 1):
            at, into = _advance(old_widths, old, offset + h * NODES[j])
            n = max(value(old_series, at, N, into / old_widths[at])[0], -0.5 / m.D)
            values[N, j] = steady_decay(_rate(m, v)[0], m.D) if balanced else n
            values[V, j] = v + slope * h * NODES[j]
        values[LOG_ZETA, 0] = log_zeta

        v_tol, newton_tol = _tolerances(m, v, log_zeta, slope, h, tol)
        if not _solve_fluid(m, h, newton_tol, values, system):
            h /= 3
            continue
        error = _fit_fluid(m, values, series, e, h, v_tol, tol)
        if not error <= 1:
            h *= step_factor(error)
            continue

        # Beside a steep φ, n can bend more than v and ζ do. If this mesh lost that, the rounds
        # would never seem to agree.
        lost = m.D * fit(values, N, series, e) / (1 + m.D * abs(values[N, 0])) * math.exp(log_zeta)
        if is_typed(m.law) and lost > REACTANT_SLACK * tol and h > old_widths[at]:
            h /= 2
            continue
        widths[e], depth = h, depth + h
        gain[e + 1] = gain[e] + (_log_gain(m, values, h) if b < 0 else 0.0)
        v, log_zeta = values[V, DEGREE], values[LOG_ZETA, DEGREE]
        slope, e = value(series, e, V, 1.0)[1] / h, e + 1
        if _burned_out(m, v, log_zeta):
            outcome = BURNED
        elif _margin(m, v, log_zeta)[0] < 0:
            outcome, last = TURNED, _turning_point(m, series, e - 1)
        elif gain[e] > _MOST_LOG_GAIN:
            outcome = TURNED
        elif depth > m.deepest:
            outcome = BURNED
        if outcome != FAILED or e == MAX_ELEMENTS:
            break
        old, offset = _advance(old_widths, old, offset + h)
        if depth > m.far:
            old, fraction = locate(old_series, LOG_ZETA, log_zeta, -1.0)
            offset = fraction * old_widths[old]
        h *= step_factor(error)
    return outcome, widths[:e], series[:e], gain[: e + 1], last


@compiled
def sweep_reactant(
    m: Model, widths: NDArray, series: NDArray, gain: NDArray, last: float, tol: float
) -> tuple[NDArray, NDArray, NDArray, float]:
    """March n from the end of what `sweep_fluid` returned to x = 0, splitting elements as needed.

    Returns:
        The new widths and series; the series of the old n on that mesh; and the largest change in
        the burning rate, weighted by its effect on the front. That is infinite if the march failed.
    """
    new_widths = np.empty(MAX_ELEMENTS)
    new_series = np.empty((MAX_ELEMENTS, ROWS, DEGREE + 1))
    values, system = np.empty((ROWS, DEGREE + 1)), np.empty((DEGREE, DEGREE + 1))
    e, left = len(widths) - 1, last  # `left` is the fraction of element e that is still to do
    n = steady_decay(_rate(m, value(series, e, V, left)[0])[0], m.D)
    first, change, pieces = MAX_ELEMENTS, 0.0, 1
    for _ in range(MAX_ATTEMPTS):
        h = widths[e] * left / pieces
        for j in range(DEGREE + 1):
            for row in range(3):
                values[row, j] = value(series, e, row, left * (1 - NODES[j] / pieces))[0]
            values[RATE, j], values[OLD_N, j] = _rate(m, values[V, j])[0], values[N, j]
        for j in range(DEGREE + 1):  # the old n, moved to start at the new one, is the guess
            values[N, j] = max(values[N, j] + n - values[OLD_N, 0], 0.0)
        values[N, 0] = n
        solved = _solve_reactant(m.D, h, tol, values, system)
        size = max(abs(n), abs(values[N, DEGREE])) + 1 / max(h, m.D, 1.0)
        error = fit(values, N, new_series, first - 1) / size
        if not (solved and error < REACTANT_SLACK * tol):
            if pieces > _MOST_PIECES:
                break
            pieces *= 2
            continue
        first -= 1
        new_widths[first] = h
        fit(values, V, new_series, first)
        fit(values, LOG_ZETA, new_series, first)
        fit(values, OLD_N, new_series, first)
        reverse(new_series, first)
        for j in range(DEGREE + 1):
            moved = m.D * abs(values[N, j] - values[OLD_N, j]) / (1 + m.D * abs(values[N, j]))
            weight = math.exp(values[LOG_ZETA, j] - gain[e + 1])
            change = max(change, moved * weight * min(1.0, values[RATE, j] * max(h, 1.0)))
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
