"""Compiled sweeps of the profile equations behind the ignition point, in the depth t = −x.

With v = û − u_ig, b = û − 1, ζ = ẑ + Dŷ, n = ŷ/ẑ and β² = a² + 2qζ, the wave solves

    dv/dt = (β² − b²)/2      d(ln ζ)/dt = −kφ/(1 + Dn)      dn/dx = (kφ − n)/D − n²

(v, ln ζ) is stable as t grows and n as x grows, so each is marched in its own direction with the
other held. A curve is `knots`, shape (m + 1,), and `series`, shape (m, 3, DEGREE + 1): on each
element, the Chebyshev coefficients of v, ln ζ and n.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from explorer.core.ignition import reaction_rate
from explorer.core.numerics.jit import compiled, helper
from explorer.core.numerics.radau import radau

DEGREE = 8
MAX_ELEMENTS = 2000
V, LOG_ZETA, N = 0, 1, 2
FAILED, BURNED, TURNED = 0, 1, 2

_STAGES, _INTEGRATE, _DIFFERENTIATE = radau(DEGREE)
_NODES = np.append(0.0, _STAGES)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, DEGREE))
_ROUNDING = 4e-15


class Model(NamedTuple):
    """The parameters, in a form that compiled code takes."""

    q: float
    E_A: float
    k: float
    D: float
    u_ig: float
    a: float


@helper
def _value(series: NDArray, element: int, field: int, fraction: float) -> tuple[float, float]:
    """Clenshaw's sum: a field and its derivative with respect to `fraction` of the element."""
    s = 4 * fraction - 2
    b1 = b2 = d1 = d2 = 0.0
    for j in range(DEGREE, 0, -1):
        d1, d2 = 2 * b1 + s * d1 - d2, d1
        b1, b2 = series[element, field, j] + s * b1 - b2, b1
    return series[element, field, 0] + s * b1 / 2 - b2, 2 * b1 + s * d1 - 2 * d2


@helper
def _locate(knots: NDArray, t: float) -> tuple[int, float]:
    """Return the element that holds t and the fraction of it, clamped to the mesh."""
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if t < knots[middle]:
            high = middle
        else:
            low = middle
    return low, min(max((t - knots[low]) / (knots[high] - knots[low]), 0.0), 1.0)


@helper
def _fit(values: NDArray, row: int, series: NDArray, element: int) -> float:
    """Store the series through a row of node values; return the size of its last terms."""
    for i in range(DEGREE + 1):
        total = 0.0
        for j in range(1, DEGREE + 1):
            total += _TO_SERIES[i, j] * (values[row, j] - values[row, 0])
        series[element, row, i] = total
    series[element, row, 0] += values[row, 0]
    return abs(series[element, row, DEGREE]) + abs(series[element, row, DEGREE - 1]) / 8


@helper
def _newton_update(system: NDArray, values: NDArray, row: int) -> float:
    """Solve [Jacobian | residual], correct a row of node values and return the step's size.

    There is no pivoting: Radau's matrix is accretive, and a step that spoils this is retried.
    """
    for i in range(DEGREE):
        pivot = 1 / system[i, i]
        for j in range(i + 1, DEGREE + 1):
            system[i, j] *= pivot
        for m in range(i + 1, DEGREE):
            factor = system[m, i]
            for j in range(i + 1, DEGREE + 1):
                system[m, j] -= factor * system[i, j]
    size = 0.0
    for i in range(DEGREE - 1, -1, -1):
        for j in range(i + 1, DEGREE):
            system[i, DEGREE] -= system[i, j] * system[j, DEGREE]
        values[row, i + 1] -= system[i, DEGREE]
        size += abs(system[i, DEGREE])
    return size


@helper
def _differentiate(system: NDArray, values: NDArray, row: int, h: float) -> None:
    """Start [Jacobian | residual] with the derivative's share of each."""
    per_length = 1 / h
    for i in range(DEGREE):
        total = 0.0
        for j in range(DEGREE):
            system[i, j] = _DIFFERENTIATE[i, j] * per_length
            total += system[i, j] * (values[row, j + 1] - values[row, 0])
        system[i, DEGREE] = total


@helper
def _solve_fluid(m: Model, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Newton's method for v on one element, with ln ζ by quadrature.

    Rows 3 and 4 of `values` receive −d(ln ζ)/dt and its derivative in v.
    """
    step = math.inf
    for _ in range(10):
        for j in range(DEGREE + 1):
            rate, slope = reaction_rate(max(values[V, j], 0.0), m.k, m.E_A)
            r = 1 / (1 + m.D * values[N, j])
            values[3, j], values[4, j] = rate * r, slope * r
        for i in range(DEGREE):
            total = 0.0
            for j in range(DEGREE):
                total += _INTEGRATE[i, j] * values[3, j + 1]
            values[LOG_ZETA, i + 1] = values[LOG_ZETA, 0] - h * total
        if step < 1e3 * tol:  # convergence is quadratic, so what is left is far below tol
            return True
        _differentiate(system, values, V, h)
        for i in range(DEGREE):
            b = values[V, i + 1] - (1 - m.u_ig)
            heat = m.q * math.exp(values[LOG_ZETA, i + 1])
            system[i, DEGREE] += (b - m.a) * (b + m.a) / 2 - heat
            system[i, i] += b
            for j in range(DEGREE):
                system[i, j] += heat * h * _INTEGRATE[i, j] * values[4, j + 1]
        step = _newton_update(system, values, V)
        if not step < 4:
            break
    return False


@helper
def _solve_reactant(D: float, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Newton's method for n on one element, with kφ in row 3 of `values`."""
    for _ in range(16):
        _differentiate(system, values, N, h)
        largest = 1e-300
        for i in range(DEGREE):
            n = values[N, i + 1]
            system[i, DEGREE] += n * n + (n - values[3, i + 1]) / D
            system[i, i] += 2 * n + 1 / D
            largest = max(largest, abs(n))
        if _newton_update(system, values, N) < 1e3 * tol * largest:
            return values[N, DEGREE] > -0.5 / D  # the other root is not the wave
    return False


@helper
def _margin(m: Model, v: float, log_zeta: float) -> tuple[float, float]:
    """Return b + β, which is negative once û has turned round, and β."""
    beta = math.sqrt(m.a * m.a + 2 * m.q * math.exp(log_zeta))
    return v - (1 - m.u_ig) + beta, beta


@compiled
def sweep_fluid(
    m: Model, old_knots: NDArray, old_series: NDArray, tol: float
) -> tuple[int, NDArray, NDArray, NDArray, float]:
    """March v and ln ζ back from ignition on an adaptive mesh, with n from the old curve.

    Returns:
        How the march ended; the knots and series; at each knot, the log of the factor by which an
        error at x = 0 has grown; and the depth at which the wave ends or û turns round.
    """
    knots, gain = np.empty(MAX_ELEMENTS + 1), np.empty(MAX_ELEMENTS + 1)
    series = np.empty((MAX_ELEMENTS, 5, DEGREE + 1))
    values, system = np.empty((5, DEGREE + 1)), np.empty((DEGREE, DEGREE + 1))
    knots[0] = gain[0] = values[V, 0] = values[LOG_ZETA, 0] = 0.0
    b = m.u_ig - 1
    slope = (m.a * m.a - b * b) / 2 + m.q
    h = min(1.0, m.E_A / (20 * slope)) if m.E_A > 0 else 1.0
    e, outcome, depth = 0, FAILED, 0.0
    for _ in range(3 * MAX_ELEMENTS):
        if b < 0:  # a long step would damp the slow growth that ends a bench
            h = min(h, -2.5 / b)
        for j in range(DEGREE + 1):
            element, fraction = _locate(old_knots, knots[e] + h * _NODES[j])
            values[N, j] = max(_value(old_series, element, N, fraction)[0], -0.5 / m.D)
            values[V, j] = values[V, 0] + slope * h * _NODES[j]
        # v needs relative accuracy where it is small, for φ, and so does b, near CJ.
        reach = 10 * (values[V, 0] + abs(slope) * h)
        size = min(reach, max(abs(b), _margin(m, 0.0, values[LOG_ZETA, 0])[1]))
        v_tol = max(tol * size, _ROUNDING * min(1.0, reach + h))
        if not _solve_fluid(m, h, v_tol, values, system):
            h /= 3
            continue
        zeta = math.exp(values[LOG_ZETA, 0])
        drop = values[LOG_ZETA, 0] - values[LOG_ZETA, DEGREE]
        # The Evans system needs kφ′ẑ, which for small E_A is far sharper than the wave.
        coupling_error = _fit(values, 4, series, e) * zeta * h
        error = max(
            _fit(values, V, series, e) / v_tol,
            _fit(values, LOG_ZETA, series, e) / (tol * (1 + abs(values[LOG_ZETA, DEGREE]))),
            coupling_error / (30 * tol * (1 + abs(series[e, 4, 0]) * zeta * h)),
            # ln ζ can be straight across a flame that falls between the nodes.
            (drop / (6 - 4 * values[LOG_ZETA, 0])) ** DEGREE,
        )
        if not (error <= 1 and drop > -1):
            h *= max(0.25, 0.8 * error ** (-1 / DEGREE)) if error > 1 else 0.25
            continue
        _fit(values, N, series, e)
        knots[e + 1], gain[e + 1] = knots[e] + h, gain[e]
        for j in range(DEGREE):
            margin, beta = _margin(m, values[V, j + 1], values[LOG_ZETA, j + 1])
            if b < 0:
                gain[e + 1] += h * _INTEGRATE[DEGREE - 1, j] * (beta - margin / 2)
        v = values[V, 0] = values[V, DEGREE]
        log_zeta = values[LOG_ZETA, 0] = values[LOG_ZETA, DEGREE]
        b, slope = v - (1 - m.u_ig), _value(series, e, V, 1.0)[1] / h
        e += 1
        depth = knots[e]
        if _margin(m, v, log_zeta)[0] < 0:
            low, high = 0.0, 1.0
            for _halving in range(45):
                middle = (low + high) / 2
                v = _value(series, e - 1, V, middle)[0]
                if _margin(m, v, _value(series, e - 1, LOG_ZETA, middle)[0])[0] < 0:
                    high = middle
                else:
                    low = middle
            outcome, depth = TURNED, knots[e - 1] + high * h
            break
        if math.exp(log_zeta) < 1e-10 * m.a * m.a and abs(b - m.a) < 1e-9 * m.a + _ROUNDING:
            outcome = BURNED
            break
        if gain[e] > 60:  # rounding alone decides which way such a bench ends
            outcome = TURNED
            break
        if e == MAX_ELEMENTS:
            break
        h *= min(3.0, 0.85 * (error + 1e-9) ** (-1 / DEGREE))
    return outcome, knots[: e + 1], series[:e], gain[: e + 1], depth


@compiled
def sweep_reactant(
    m: Model, knots: NDArray, series: NDArray, gain: NDArray, depth: float, tol: float
) -> tuple[NDArray, NDArray, float]:
    """March n from `depth` to ignition, splitting elements where it needs that.

    Returns:
        The new knots and series, and the largest change in the burning rate, weighted by its
        effect on the front. The change is infinite if the march failed.
    """
    new_knots = np.empty(MAX_ELEMENTS + 1)
    new_series = np.empty((MAX_ELEMENTS, 3, DEGREE + 1))
    values, system = np.empty((5, DEGREE + 1)), np.empty((DEGREE, DEGREE + 1))
    e, fraction = _locate(knots, depth)
    rate = reaction_rate(_value(series, e, V, fraction)[0], m.k, m.E_A)[0]
    n = 2 * rate / (1 + math.sqrt(1 + 4 * m.D * rate))  # the burned gas's own decay rate
    first, change, pieces = MAX_ELEMENTS, 0.0, 1
    t = new_knots[first] = depth
    for _ in range(3 * MAX_ELEMENTS):
        h = (t - knots[e]) / pieces
        for j in range(DEGREE + 1):
            fraction = (t - knots[e] - h * _NODES[j]) / (knots[e + 1] - knots[e])
            for field in range(3):
                values[field, j] = _value(series, e, field, fraction)[0]
            values[3, j] = reaction_rate(max(values[V, j], 0.0), m.k, m.E_A)[0]
            values[4, j] = values[N, j]
        for j in range(DEGREE, -1, -1):  # the old n, moved to start at the new one, is the guess
            values[N, j] = max(values[N, j] + n - values[4, 0], 0.0)
        values[N, 0] = n
        solved = _solve_reactant(m.D, h, tol, values, system)
        size = max(abs(n), abs(values[N, DEGREE]))
        error = _fit(values, N, new_series, first - 1) / (size + 1 / max(h, m.D, 1.0))
        if not (solved and error < 10 * tol):
            pieces = min(2 * pieces, 2**40)
            continue
        first -= 1
        _fit(values, V, new_series, first)
        _fit(values, LOG_ZETA, new_series, first)
        for field in range(3):  # series run with t, against this march
            for j in range(1, DEGREE + 1, 2):
                new_series[first, field, j] *= -1
        for j in range(DEGREE + 1):
            moved = m.D * abs(values[N, j] - values[4, j]) / (1 + m.D * abs(values[N, j]))
            weight = math.exp(values[LOG_ZETA, j] - gain[e + 1])
            change = max(change, moved * weight * min(1.0, values[3, j] * max(h, 1.0)))
        n = values[N, DEGREE]
        if pieces > 1:
            t, pieces = t - h, pieces - 1
            if error < tol / 50:
                pieces = (pieces + 1) // 2
        else:
            t, e = knots[e], e - 1
        new_knots[first] = t
        if e < 0:
            return new_knots[first:].copy(), new_series[first:].copy(), change
        if first == 0:
            break
    return new_knots, new_series, math.inf


@compiled
def evaluate(knots: NDArray, series: NDArray, t: NDArray) -> NDArray:
    """Return v, ln ζ, n and then their derivatives in x, shape (6, len(t))."""
    table = np.empty((6, len(t)))
    for i in range(len(t)):
        e, fraction = _locate(knots, t[i])
        for field in range(3):
            table[field, i], slope = _value(series, e, field, fraction)
            table[3 + field, i] = slope / (knots[e] - knots[e + 1])
    return table
