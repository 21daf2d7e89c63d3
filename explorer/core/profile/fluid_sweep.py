"""The compiled sweep of the fluid: v = û − u_ig and ln ζ are integrated backwards, with n held.

Their equations (see `equations`) are stable as the depth t = −x grows, provided that b > 0. Where
b < 0, as on a bench, an error in û grows, and the sweep records by how much. If s falls below −β,
where β = √(a² + 2·heat), then û has passed a maximum and falls for ever: it has *turned round*.

See `elements` for the arrays, and `sweeps` for the iteration of which this is one half.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from explorer.core.flux_law import flux_at
from explorer.core.ignition import RATE_FLOOR
from explorer.core.profile import elements, equations
from explorer.core.profile.elements import DEGREE, INTEGRATE, LOG_ZETA, NODES, ROUNDING, SLOPE, N, V
from explorer.core.profile.equations import BURNED_OUT, Equations, floored_rate, gas_slope, heat_at
from explorer.core.profile.phi_error import slope_error
from explorer.core.rate_law import ONSET, is_typed, steady_decay, turn_ratio
from explorer.numerics.jit import compiled, helper, scalar

# How a sweep ends: with no result, at the burned state, or where û turns round.
FAILED, BURNED, TURNED = range(3)

_NEWTON_STEPS = 16
_DIVERGED = 4.0  # a Newton step in v of twice the range of û
# Over more e-folds of a growing error than this, a Radau step would damp it, and prolong a bench.
_MOST_STEP_GROWTH = 2.5
_MOST_GROWTH = 60.0  # after this many e-folds, rounding alone decides which way a bench ends
# A flame between two nodes can leave ln ζ looking straight. So one step may lower ln ζ by only
# this much, plus four times what it has fallen already.
_MOST_DROP = 6.0
# The first step lowers a ZND wave's ln ζ by this much, or raises v by this share of φ's onset.
_FIRST_DROP, _FIRST_RISE = 0.25, 0.05
_STIFF = 30.0  # over this many viscous lengths 1/b, û is in equilibrium with ζ
# The relative errors allowed, in tolerances: in a small v; and in φ, even where nothing burns.
_V_SLACK, _PHI_SLACK = 10.0, 1e4
# And in a b under `_NEAR_SONIC` where no fuel is left. Such a tail hardly affects the eigenvalues.
_TAIL_SLACK, _NEAR_SONIC = 1e3, 0.1
_AT_SONIC = 1e-7  # for a smaller s, b/s is lost in rounding


@helper
def _solve(eq: Equations, h: float, tol: float, values: NDArray, system: NDArray) -> bool:
    """Solve for v and ln ζ on one element by Newton's method; return whether that converged."""
    step = math.inf
    for _ in range(_NEWTON_STEPS):
        equations.integrate_log_zeta(eq, RATE_FLOOR, -h, values)
        if step < elements.NEWTON_MARGIN * tol:
            return True
        elements.differentiate(system, values, V, eq.viscosity / h, 0)
        for i in range(DEGREE):
            heat = heat_at(eq, min(values[LOG_ZETA, i + 1], 1.0), values[N, i + 1])
            slope, b = gas_slope(eq, values[V, i + 1], heat)
            system[i, DEGREE] += slope
            system[i, i] += b
            for j in range(DEGREE):
                system[i, j] += heat * h * INTEGRATE[i, j] * values[SLOPE, j + 1]
        elements.eliminate(system, DEGREE)
        step = elements.correct(system, values, V, 0)
        if not step < _DIVERGED * eq.scale:
            break
    return False


class _Point(NamedTuple):
    v: float
    log_zeta: float
    b: float
    s: float
    stretch: float  # ds/dv
    beta: float


@scalar
def _point(eq: Equations, v: float, log_zeta: float, n: float) -> _Point:
    height, b, curvature, _ = flux_at(eq.flux, eq.side * (v - eq.v_sonic))
    b, s = eq.side * b, math.copysign(math.sqrt(2 * max(height, 0.0)), v - eq.v_sonic)
    stretch = b / s if abs(s) > _AT_SONIC else math.sqrt(curvature)
    return _Point(v, log_zeta, b, s, stretch, math.sqrt(eq.a**2 + 2 * heat_at(eq, log_zeta, n)))


@register_jitable
def _has_not_turned(fraction: float, eq: Equations, series: NDArray, e: int) -> bool:
    v, n = elements.value(series, e, V, fraction)[0], elements.value(series, e, N, fraction)[0]
    at = _point(eq, v, elements.value(series, e, LOG_ZETA, fraction)[0], n)
    return at.s + at.beta >= 0


@helper
def _advance(widths: NDArray, element: int, offset: float) -> tuple[int, float]:
    """Return the element that is `offset` behind this one's front, and the offset within it."""
    while offset > widths[element] and element < len(widths) - 1:
        offset, element = offset - widths[element], element + 1
    return element, min(offset, widths[element])


@helper
def _first_step(eq: Equations, n: float) -> tuple[float, float]:
    """Return dv/dt at x = 0, and the first step to try."""
    slope, b = gas_slope(eq, eq.v_start, heat_at(eq, 0.0, n))
    if not eq.viscosity:
        rate = floored_rate(eq, eq.v_start)[0]
        return -eq.q * rate / b, _FIRST_DROP / rate
    return -slope, min(1.0, max(_FIRST_RISE * eq.law[ONSET], eq.v_start) / abs(slope))


@helper
def _tolerances(
    eq: Equations, at: _Point, slope: float, h: float, tol: float
) -> tuple[float, float]:
    """Return the errors allowed in v on an element that starts here: in all, and from Newton."""
    b, (rate, sensitivity) = at.b, floored_rate(eq, at.v)
    # v needs relative accuracy where it is small, for φ, and so does s, near CJ.
    reach = _V_SLACK * (at.v + abs(slope) * h)
    size = min(reach, max(abs(at.s), at.beta) / at.stretch)
    if 0 < b < _NEAR_SONIC and math.exp(at.log_zeta) < BURNED_OUT * b * b:
        size *= _TAIL_SLACK
    # Near a threshold φ changes over a much shorter range of v.
    sharp = rate / abs(sensitivity) if sensitivity and b > 0 else math.inf
    v_tol = tol * min(size, _PHI_SLACK * sharp)
    v_tol = max(v_tol, ROUNDING * min(eq.scale, reach + h * eq.viscosity))
    if h * b > _STIFF:  # Newton's method then converges quadratically only within that range
        return v_tol, min(v_tol, max(tol * sharp, ROUNDING / 100))
    return v_tol, v_tol


@helper
def _fit(
    eq: Equations, values: NDArray, series: NDArray, e: int, h: float, v_tol: float, tol: float
) -> float:
    """Store a solved element, and return its error in tolerances: NaN if it is spurious."""
    first, last = values[LOG_ZETA, 0], values[LOG_ZETA, DEGREE]
    error = max(
        elements.fit(values, V, series, e) / v_tol,
        elements.fit(values, LOG_ZETA, series, e) / (tol * (1 + abs(last))),
        slope_error(eq, values, series, e, math.exp(first) * h, tol),
        ((first - last) / (_MOST_DROP - 4 * first)) ** DEGREE,
        turn_ratio(eq.law, values[V].min(), values[V].max()) ** DEGREE,
    )
    return error if last - first < 1 or error > 1 else math.nan  # ζ cannot rise


@helper
def _growth(eq: Equations, values: NDArray, h: float) -> float:
    """Return the number of e-folds by which an error in û grows across an element with b < 0."""
    total = 0.0
    for j in range(DEGREE):
        at = _point(eq, values[V, j + 1], values[LOG_ZETA, j + 1], values[N, j + 1])
        total += h * INTEGRATE[DEGREE - 1, j] * at.stretch * (at.beta - at.s) / 2
    return total


@helper
def _is_burned_out(eq: Equations, at: _Point) -> bool:
    """Whether the march has reached the burned state, or at CJ the end of its algebraic tail."""
    settled = abs(at.v - eq.v_end) < 10 * BURNED_OUT * eq.a / at.stretch + ROUNDING * eq.scale
    if settled and math.exp(at.log_zeta) < BURNED_OUT * eq.a**2:
        return True
    return max(abs(at.s), at.beta) < eq.cj_cutoff


@compiled
def sweep_fluid(
    eq: Equations, old_widths: NDArray, old_series: NDArray, tol: float
) -> tuple[int, NDArray, NDArray, NDArray, float]:
    """Integrate v and ln ζ backwards from x = 0 on an adaptive mesh, with n from the old curve.

    Returns:
        How the sweep ended; the widths and series; at each knot, the e-folds by which an error at
        x = 0 has grown; and the fraction of the last element that comes before û turns round.
    """
    widths, series, values, system = elements.allocate(1)
    growth = np.empty(len(widths) + 1)
    v, log_zeta, depth, growth[0] = eq.v_start, 0.0, 0.0, 0.0
    n = elements.value(old_series, elements.ZERO, N, 0.0)[0]
    here, (slope, h) = _point(eq, v, log_zeta, n), _first_step(eq, n)
    e, outcome, last = elements.ZERO, FAILED, 1.0
    old, offset = elements.ZERO, 0.0  # the element and offset of this place on the old curve
    at, into = _advance(old_widths, old, eq.plateau_depth / 2)
    log_plateau = elements.value(old_series, at, LOG_ZETA, into / old_widths[at])[0]
    for _ in range(elements.MAX_ATTEMPTS):
        b, h = here.b, min(h, 1.0001 * eq.max_depth - depth)
        if b < 0:
            h = min(h, -_MOST_STEP_GROWTH / b)
        # A distant fire moves by more than its thickness between iterations, so the old n is taken
        # at the same ζ, not the same depth. If ζ is above the old plateau's, n is taken as steady.
        steady = depth > eq.plateau_depth and log_zeta >= log_plateau
        for j in range(DEGREE + 1):
            at, into = _advance(old_widths, old, offset + h * NODES[j])
            n = max(elements.value(old_series, at, N, into / old_widths[at])[0], -0.5 / eq.D)
            values[N, j] = steady_decay(floored_rate(eq, v)[0], eq.D) if steady else n
            values[V, j] = v + slope * h * NODES[j]
        values[LOG_ZETA, 0] = log_zeta

        v_tol, newton_tol = _tolerances(eq, here, slope, h, tol)
        if not _solve(eq, h, newton_tol, values, system):
            h /= 3
            continue
        error = _fit(eq, values, series, e, h, v_tol, tol)
        if not error <= 1:
            h *= elements.step_factor(error)
            continue

        # Near a steep φ, n needs a finer mesh than v and ζ do, or the iteration cannot converge.
        n_error = eq.D * elements.fit(values, N, series, e) / (1 + eq.D * abs(values[N, 0]))
        n_error *= math.exp(log_zeta)
        if is_typed(eq.law) and n_error > equations.REACTANT_SLACK * tol and h > old_widths[at]:
            h /= 2
            continue
        widths[e], depth = h, depth + h
        growth[e + 1] = growth[e] + (_growth(eq, values, h) if b < 0 else 0.0)
        v, log_zeta = values[V, DEGREE], values[LOG_ZETA, DEGREE]
        slope, e = elements.value(series, e, V, 1.0)[1] / h, e + 1
        here = _point(eq, v, log_zeta, values[N, DEGREE])
        if _is_burned_out(eq, here):
            outcome = BURNED
        elif here.s + here.beta < 0:
            outcome, last = TURNED, elements.bisect(_has_not_turned, (eq, series, e - 1), 45)[1]
        elif growth[e] > _MOST_GROWTH:
            outcome = TURNED
        elif depth > eq.max_depth:
            outcome = BURNED
        if outcome != FAILED or e == len(widths):
            break
        old, offset = _advance(old_widths, old, offset + h)
        if depth > eq.plateau_depth:
            old, fraction = elements.locate(old_series, LOG_ZETA, log_zeta, -1.0, 45)
            offset = fraction * old_widths[old]
        h *= elements.step_factor(error)
    return outcome, widths[:e], series[:e], growth[: e + 1], last
