"""The compiled march of the Evans system from the burned end to x = 0. All tuning lives here.

docs/method.md derives the system. Its six unknowns are the wedges of (W, w, z, Z), where
W = w′ − m₂w and Z = z′ − νz, with the local growth rate taken out. In these variables no
coefficient is a small difference of large terms, so rounding does not add up over a long tail.

Each three-stage Radau step is one sparse 18×18 solve. It is carried out for LANES values of λ at
once, with real and imaginary parts apart, so that the inner loops compile to SIMD.
"""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.core.elimination import INVERT, SCALE, plan
from explorer.core.jit import helper, kernel
from explorer.core.radau import radau

LANES = 32
STAGES, _INTEGRATE, _DIFFERENTIATE = radau(3)
# The wedges W∧w, z∧Z, w∧Z, w∧z, W∧Z and W∧z, in the order of their elimination.
T, V, S, P, Q, A = range(6)
# The nonzero entries of the system, in the order in which `_assemble` gives them.
_ENTRIES = (
    (A, P), (A, V), (A, Q), (A, A),
    (P, A), (P, S), (P, P),
    (Q, S), (Q, V), (Q, A), (Q, T), (Q, Q),
    (S, Q), (S, P), (S, T), (S, S),
    (T, P), (T, S), (T, T),
    (V, A), (V, P), (V, V),
)  # fmt: skip
_COUNT = len(_ENTRIES)

_slots: dict[tuple[int, int], int] = {}
for _key in (
    *((3 * row + i, 3 * column + i) for i in range(3) for row, column in _ENTRIES),
    *((unknown, 18) for unknown in range(18)),
    *((3 * row + i, 3 * row + j) for row in range(6) for i in range(3) for j in range(3)),
):
    _slots.setdefault(_key, len(_slots))
_RIGHT, _FILL = 3 * _COUNT, 3 * _COUNT + 18
_BLOCKS = np.array(
    [[[_slots[3 * row + i, 3 * row + j] for j in range(3)] for i in range(3)] for row in range(6)]
)
_PLAN = plan(_slots, wanted=[3 * row + 2 for row in range(6)])
_SLOTS = len(_slots)
# Work rows after the matrix: the state, λ, the burned end's γ and η, and the growth integral.
_STATE, _LAM, _GAMMA, _ETA, _GROWTH = _SLOTS, _SLOTS + 6, _SLOTS + 7, _SLOTS + 8, _SLOTS + 9


@helper
def _get(work: NDArray, slot: int, lane: int) -> complex:
    return complex(work[slot, 0, lane], work[slot, 1, lane])


@helper
def _put(work: NDArray, slot: int, lane: int, value: complex) -> None:
    work[slot, 0, lane], work[slot, 1, lane] = value.real, value.imag


@helper
def _inverse(z: complex) -> complex:
    """1/z without the branches of complex division, which would stop vectorisation."""
    scale = 1 / (z.real * z.real + z.imag * z.imag)
    return complex(z.real * scale, -z.imag * scale)


@helper
def _root(z: complex) -> complex:
    """√z without branches; accurate away from the negative real axis."""
    real = math.sqrt((math.sqrt(z.real * z.real + z.imag * z.imag) + z.real) / 2)
    return complex(real, z.imag / (2 * real))


@helper
def _assemble(
    work: NDArray, lanes: int, stage: int, weight: float, at: NDArray, end: NDArray, D: float
) -> None:
    """Write the system's entries at one stage, and add that stage's share of the growth."""
    q, beta, gap, u, n, dn, heat, dheat, G = at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], at[8]  # fmt: skip
    eta0, h, first = n + 0.5 / D, q * (D - 1), stage * _COUNT
    eta_excess = (n - end[4]) * (n + end[4] + 1 / D)
    for lane in range(lanes):
        lam = _get(work, _LAM, lane)
        gamma, eta = _root(lam + beta * beta / 4), _root(lam * (1 / D) + eta0 * eta0)
        rise = lam * (1 / D) * _inverse(eta + eta0)
        nu = n + rise
        m2 = gap / 2 - lam * _inverse(gamma + beta / 2)
        p = dheat / 4 * _inverse(gamma)
        f = dn * rise * _inverse(eta) - q * G
        C = q * u + h * nu
        entries = (
            p, h + 0j, 1 + 0j, 0j,
            1 + 0j, 1 + 0j, -2 * gamma,
            p, -C, f, G * m2, -2 * eta,
            1 + 0j, f, -G + 0j, -2 * (gamma + eta),
            C, h + 0j, m2 - nu,
            -G + 0j, -G * m2, -nu - 1 / D - m2 - 2 * gamma,
        )  # fmt: skip
        for entry in range(_COUNT):
            _put(work, first + entry, lane, entries[entry])
        growth = heat / 2 * _inverse(gamma + _get(work, _GAMMA, lane))
        growth += eta_excess * _inverse(eta + _get(work, _ETA, lane))
        _put(work, _GROWTH, lane, _get(work, _GROWTH, lane) + weight * growth)


@helper
def _step(work: NDArray, lanes: int, h: float) -> None:
    """Complete the assembled collocation system, solve it, and move the state to the step's end."""
    for slot in range(_FILL, _SLOTS):
        for lane in range(lanes):
            _put(work, slot, lane, 0j)
    for row in range(6):
        for i in range(3):
            total = 0.0
            for j in range(3):
                slot, entry = _BLOCKS[row, i, j], _DIFFERENTIATE[i, j] / h
                total -= entry
                for lane in range(lanes):
                    work[slot, 0, lane] -= entry
            for lane in range(lanes):
                _put(work, _RIGHT + 3 * row + i, lane, total * _get(work, _STATE + row, lane))
    for i in range(len(_PLAN)):
        operation, target, a, b = _PLAN[i, 0], _PLAN[i, 1], _PLAN[i, 2], _PLAN[i, 3]
        if operation == INVERT:
            for lane in range(lanes):
                _put(work, target, lane, _inverse(_get(work, target, lane)))
        elif operation == SCALE:
            for lane in range(lanes):
                _put(work, target, lane, _get(work, target, lane) * _get(work, a, lane))
        else:
            for lane in range(lanes):
                product = _get(work, a, lane) * _get(work, b, lane)
                _put(work, target, lane, _get(work, target, lane) - product)
    for row in range(6):
        for lane in range(lanes):
            _put(work, _STATE + row, lane, _get(work, _RIGHT + 3 * row + 2, lane))


@kernel
def march(lam: NDArray, steps: NDArray, table: NDArray, end: NDArray, D: float) -> NDArray:
    """March the plane that decays at −∞ up to x = 0, from w∧z = 1.

    Args:
        lam: shape (m,).
        steps: the step lengths, left to right.
        table: the coefficients at every stage, shape (steps, 3, 9).
        end: the coefficients at −∞, shape (9,).

    Returns:
        The six wedges, and then the integral of the local growth rate less its limit: shape (7, m).
    """
    result = np.empty((7, len(lam)), np.complex128)
    work = np.empty((_GROWTH + 1, 2, LANES))
    q, a, u, n = end[0], end[1], end[3], end[4]
    for start in range(0, len(lam), LANES):
        count = min(LANES, len(lam) - start)
        lanes = min(LANES, (count + 7) // 8 * 8)  # whole vectors are faster than a remainder
        for lane in range(lanes):
            z, eta0 = lam[start + min(lane, count - 1)], n + 0.5 / D
            gamma, eta = _root(z + a * a / 4), _root(z * (1 / D) + eta0 * eta0)
            nu = n + z * (1 / D) * _inverse(eta + eta0)
            forced = q * (u + (D - 1) * nu) * _inverse(nu + z * _inverse(gamma + a / 2))
            for row, value in enumerate((forced, 0j, 0j, 1 + 0j, 0j, 2 * gamma, z, gamma, eta, 0j)):
                _put(work, _STATE + row, lane, value)
        for i in range(len(steps)):
            for stage in range(3):
                weight = steps[i] * _INTEGRATE[2, stage]
                _assemble(work, lanes, stage, weight, table[i, stage], end, D)
            _step(work, lanes, steps[i])
        for lane in range(count):
            for row in range(6):
                result[row, start + lane] = _get(work, _STATE + row, lane)
            result[6, start + lane] = _get(work, _GROWTH, lane)
    return result
