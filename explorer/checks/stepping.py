"""The nonlinear equations on a mesh that moves at speed 1 + drift, and their time steps.

    u_t + (f(u) − (1 + drift)u)_x = u_xx + q·kφ(u)z − σqDz_xx
    τz_t − (1 + τ·drift)z_x = Dz_xx − kφ(u)z

`core.models` has σ and τ. The unknown is the departure from the profile, with u and z interleaved.
It is 0 off the mesh.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.flux_law import rise_over
from explorer.core.rate_law import JUMP, WIDTH, reaction_rate
from explorer.numerics.jit import compiled, helper

GHOSTS = 3  # nodes beyond each end, where the profile is held
BELOW, ABOVE = 2 * GHOSTS, 2 * GHOSTS + 1  # the Jacobian's diagonals, beside the main one
_ZEROS_BELOW, _ZEROS_ABOVE = (0.0,) * BELOW, (0.0,) * ABOVE
# Of a step, relative to the departure, so that a small bump loses no accuracy. The first is for a
# departure below 0.01, where a slow growth rate must not be lost in the method's own damping.
TOLERANCES = (5e-6, 1e-4)
# From six values of a flux to the face between them, such that differences are of sixth order.
CENTRAL = np.array([1, -8, 37, 37, -8, 1]) / 60
# The columns of a trace. Its latest row is the state that the next call continues from.
# INFLOW integrates the net flux of u + τqz at the ends, and GROSS_FLUX integrates its modulus.
TIME, OFFSET, DRIFT, STEP, INFLOW, GROSS_FLUX, FRONT, SPEED, PEAK, SIZE = range(10)


class Scheme(NamedTuple):
    """The discrete problem, for n nodes."""

    x: NDArray  # (n,) nodes
    width: NDArray  # (n,) of their cells
    base: NDArray  # (n + 2·GHOSTS, 2) the profile
    # (3, 6, n + 1) weights of diffusive and upwinding fluxes at each face: u's, z's, and u's in z
    linear: NDArray
    q: float
    tau: float
    law: NDArray  # the ignition function
    u_ig: float
    flux: NDArray  # the law of the flux
    sonic: float
    smoothing: float  # the change in û over the cell at ignition
    level: float  # the value of u that marks the front
    home: float  # where the mesh keeps the front
    longest_step: float  # the longest step that cannot hide an oscillation


@helper
def _rates(s: Scheme, v: NDArray, out: NDArray) -> None:
    """Put kφ and kφ′ at each node in the rows of `out`, and then F(u) − F(û) and F′(u).

    A switch that is sharper than the mesh is spread over two cells. That is written in the loop, as
    Numba's reference counts would make a call for each node cost more than φ does.
    """
    base, law, flux, smoothing = s.base, s.law, s.flux, s.smoothing
    for i in range(len(s.x)):
        out[2, i], out[3, i] = rise_over(flux, base[i + GHOSTS, 0] - s.sonic, v[2 * i])
        excess = base[i + GHOSTS, 0] + v[2 * i] - s.u_ig
        # A step's cut-off is spread wholly above u_off, which a steady wave can come very close to.
        room = law[WIDTH] + smoothing - excess if law[JUMP] else np.inf
        inside = min(excess, room)
        if inside <= -smoothing:
            out[0, i], out[1, i] = 0.0, 0.0
        elif inside >= smoothing:
            out[0, i], out[1, i] = reaction_rate(law, excess)
        else:
            rate = reaction_rate(law, smoothing if excess < room else law[WIDTH])[0]
            gap = 1 - abs(inside) / smoothing
            slope = rate * gap / smoothing
            share = gap * gap / 2 if inside < 0 else 1 - gap * gap / 2
            out[0, i], out[1, i] = rate * share, slope if excess < room else -slope


@helper
def _derivative(
    s: Scheme, steady_reaction: NDArray, v: NDArray, rates: NDArray, drift: float, out: NDArray
) -> float:
    """Put dv/dt in `out`, and return the net inflow of u + τqz.

    The profile's own fluxes and its reaction term, `steady_reaction`, are subtracted, so that the
    profile is a steady state on any mesh.
    """
    n, base, linear, width = len(s.x), s.base, s.linear, s.width
    work = np.zeros((3, 2, n + 2 * GHOSTS))
    departure, carried, flux = work[0], work[1], work[2]
    for i in range(n):
        departure[0, i + GHOSTS], departure[1, i + GHOSTS] = v[2 * i], v[2 * i + 1]
        carried[0, i + GHOSTS] = rates[2, i]
    for j in range(n + 2 * GHOSTS):
        du, dz = departure[0, j], departure[1, j]
        carried[0, j] -= drift * (base[j, 0] + du)
        carried[1, j] = -dz - s.tau * drift * (base[j, 1] + dz)
    for c in range(2):
        for face in range(n + 1):
            total = 0.0
            for m in range(6):
                j = face + m
                total += CENTRAL[m] * carried[c, j] + linear[c, m, face] * departure[c, j]
            flux[c, face] = total
    for m in range(6):
        for face in range(n + 1):
            flux[0, face] += linear[2, m, face] * departure[1, face + m]
    for i in range(n):
        reaction = rates[0, i] * (base[i + GHOSTS, 1] + v[2 * i + 1]) - steady_reaction[i]
        out[2 * i] = (flux[0, i] - flux[0, i + 1]) / width[i] + s.q * reaction
        out[2 * i + 1] = (flux[1, i] - flux[1, i + 1]) / width[i] - reaction
    return flux[0, 0] + s.q * flux[1, 0] - flux[0, n] - s.q * flux[1, n]


@helper
def _factor(
    s: Scheme, v: NDArray, rates: NDArray, drift: float, diagonal: float, lu: NDArray
) -> None:
    """Factor diagonal·(1, τ) − Jacobian, with entry (i, j) at lu[i, BELOW + j − i].

    `lu` ends in BELOW rows of zeros, so the loops need no checks.

    SciPy's banded solvers cannot be called from cached, compiled code. There is no pivoting: a step
    that needed it fails the error test, and a shorter one has a larger diagonal.
    """
    n, base, linear = len(s.x), s.base, s.linear
    lu.fill(0.0)
    for i in range(n):
        scale = 1 / s.width[i]
        for m in range(7):
            j = i + m - GHOSTS
            if 0 <= j < n:
                for c in range(2):
                    velocity = rates[3, j] - drift if c == 0 else -1 - s.tau * drift
                    right = CENTRAL[m - 1] * velocity + linear[c, m - 1, i + 1] if m > 0 else 0.0
                    left = CENTRAL[m] * velocity + linear[c, m, i] if m < 6 else 0.0
                    lu[2 * i + c, 2 * m] = (right - left) * scale
                right = linear[2, m - 1, i + 1] if m > 0 else 0.0
                lu[2 * i, 2 * m + 1] = (right - (linear[2, m, i] if m < 6 else 0.0)) * scale
        rate, coupling = rates[0, i], rates[1, i] * (base[i + GHOSTS, 1] + v[2 * i + 1])
        lu[2 * i, BELOW] += diagonal - s.q * coupling
        lu[2 * i, BELOW + 1] -= s.q * rate
        lu[2 * i + 1, BELOW - 1] = coupling
        lu[2 * i + 1, BELOW] += s.tau * diagonal + rate
    for i in range(2 * n):
        lu[i, BELOW] = 1 / lu[i, BELOW]
        for below in range(1, BELOW + 1):
            multiple = lu[i + below, BELOW - below] * lu[i, BELOW]
            lu[i + below, BELOW - below] = multiple
            for m in range(1, ABOVE + 1):
                lu[i + below, BELOW - below + m] -= multiple * lu[i, BELOW + m]


@helper
def _solve(lu: NDArray, b: NDArray) -> None:
    """Solve in place. The latest results are kept in a tuple, which stays in registers."""
    latest = _ZEROS_BELOW
    for i in range(len(b)):
        total = b[i]
        for m in range(BELOW):
            total -= lu[i, m] * latest[m]
        b[i], latest = total, latest[1:] + (total,)  # noqa: RUF005, as Numba cannot unpack here
    later = _ZEROS_ABOVE
    for i in range(len(b) - 1, -1, -1):
        total = b[i]
        for m in range(ABOVE):
            total -= lu[i, BELOW + ABOVE - m] * later[m]
        total *= lu[i, BELOW]
        b[i], later = total, later[1:] + (total,)  # noqa: RUF005


@helper
def _observe(s: Scheme, v: NDArray, change: NDArray, row: NDArray) -> None:
    """Fill in the front, its speed, the peak of u and the largest departure of u."""
    n, base = len(s.x), s.base
    top, front, peak, size = 1, 0, -np.inf, 0.0
    for i in range(1, n - 1):
        u = base[i + GHOSTS, 0] + v[2 * i]
        size = max(size, abs(v[2 * i]))
        if u >= s.level:
            front = i
        if u > peak:
            top, peak = i, u
    behind = base[top + GHOSTS - 1, 0] + v[2 * top - 2] - peak
    ahead = base[top + GHOSTS + 1, 0] + v[2 * top + 2] - peak
    if max(behind, ahead) < 0:  # a parabola's top moves smoothly from node to node
        peak -= (ahead - behind) ** 2 / (8 * (ahead + behind))
    high = base[front + GHOSTS, 0] + v[2 * front]
    drop = high - base[front + GHOSTS + 1, 0] - v[2 * front + 2]
    part, gap = (high - s.level) / drop, s.x[front + 1] - s.x[front]
    rise = (1 - part) * change[2 * front] + part * change[2 * front + 2]
    row[FRONT] = row[OFFSET] + s.x[front] + part * gap
    row[SPEED] = 1 + row[DRIFT] + rise * gap / drop
    row[PEAK], row[SIZE] = peak, size


@compiled
def take_steps(s: Scheme, v: NDArray, row: NDArray, end: float, trace: NDArray) -> int:
    """Advance `v` and `row` towards time `end`, with one attempt for each row of `trace`.

    Return how many steps were taken and recorded. The method is Rodas3, a Rosenbrock method:
    third order, and L-stable, so neither a fast reaction nor a fine cell limits the step. It is
    stiffly accurate too, so it keeps to the constraint that the fuel's equation is for τ = 0.
    """
    size, taken = len(v), 0
    steady_reaction, new, dv_dt = np.empty(size // 2), np.zeros(size), np.empty(size)
    rates, new_rates = np.empty((4, size // 2)), np.empty((4, size // 2))
    stages, lu = np.empty((4, size)), np.empty((size + BELOW, BELOW + ABOVE + 1))
    mass = np.empty(size)
    for i in range(size):
        mass[i] = s.tau if i % 2 else 1.0
    k1, k2, k3, k4 = stages[0], stages[1], stages[2], stages[3]
    _rates(s, new, rates)  # of no departure
    for i in range(size // 2):
        steady_reaction[i] = rates[0, i] * s.base[i + GHOSTS, 1]
    _rates(s, v, rates)
    _derivative(s, steady_reaction, v, rates, row[DRIFT], dv_dt)
    _observe(s, v, dv_dt, row)
    for _ in range(len(trace)):
        left = end - row[TIME]
        if left <= 0:
            break
        dt = min(row[STEP], left)
        # Any drift is an exact change of frame. This one brings the front back to its fine cells.
        displacement = row[FRONT] - row[OFFSET] - s.home
        # The limit rises with the speed, which would jitter if the front crossed cell after cell.
        fastest = max(2.0, 2 * (row[SPEED] - 1))
        drift = min(max(row[SPEED] - 1 + displacement / (3 * row[STEP]), -1.0), fastest)
        _factor(s, v, rates, drift, 2 / dt, lu)
        inflow = _derivative(s, steady_reaction, v, rates, drift, dv_dt)
        for i in range(size):
            k1[i] = dv_dt[i]
        _solve(lu, k1)
        for i in range(size):
            k2[i], new[i] = dv_dt[i] + mass[i] * 4 * k1[i] / dt, v[i] + 2 * k1[i]
        _solve(lu, k2)
        _rates(s, new, new_rates)
        _derivative(s, steady_reaction, new, new_rates, drift, dv_dt)
        for i in range(size):
            k3[i] = dv_dt[i] + mass[i] * (k1[i] - k2[i]) / dt
        _solve(lu, k3)
        for i in range(size):
            new[i] += k3[i]
        _rates(s, new, new_rates)
        _derivative(s, steady_reaction, new, new_rates, drift, dv_dt)
        for i in range(size):
            k4[i] = dv_dt[i] + mass[i] * (k1[i] - k2[i] - 8 / 3 * k3[i]) / dt
        _solve(lu, k4)
        error = scale = total = 0.0
        for i in range(size):
            new[i] += k4[i]
            error, scale, total = max(error, abs(k4[i])), max(scale, abs(v[i])), total + new[i]
        allowed = scale * (TOLERANCES[0] if scale < 0.01 else TOLERANCES[1]) + 1e-14
        error = error / allowed if np.isfinite(total) else np.inf
        if dt == row[STEP] or error > 1:
            longest = min(max(1.0, row[TIME] / 200), s.longest_step)  # t/200 keeps traces smooth
            row[STEP] = min(dt * min(max(0.85 / error ** (1 / 3), 0.2), 2.0), longest)
        if error > 1:
            continue
        for i in range(size):
            v[i] = new[i]
        _rates(s, v, rates)
        inflow = dt * (inflow + _derivative(s, steady_reaction, v, rates, drift, dv_dt)) / 2
        row[TIME] = end if dt == left else row[TIME] + dt
        row[OFFSET], row[DRIFT] = row[OFFSET] + drift * dt, drift
        row[INFLOW], row[GROSS_FLUX] = row[INFLOW] + inflow, row[GROSS_FLUX] + abs(inflow)
        _observe(s, v, dv_dt, row)
        for m in range(len(row)):
            trace[taken, m] = row[m]
        taken += 1
    return taken
