"""The compiled march of the Evans system from the burned end to x = 0. All tuning lives here.

docs/method.md derives the system. Its six unknowns are the wedges of (W, w, z, Z), where
W = w′ − m₂w and Z = z′ − νz, with the local growth rate taken out. In these variables no
coefficient is a small difference of large terms, so rounding does not add up over a long tail.

Each three-stage Radau step is one sparse 18×18 solve. It is carried out for eight values of λ at
once, in a work array small enough for the first-level cache.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from explorer.core.numerics.elimination import SCALE, SUBTRACT, plan
from explorer.core.numerics.jit import compiled, helper
from explorer.core.numerics.lanes import WIDTH, inverse, load, root, store
from explorer.core.numerics.radau import radau

STAGES, _INTEGRATE, _DIFFERENTIATE = radau(3)
# The wedges W∧w, z∧Z, w∧Z, w∧z, W∧Z and W∧z, in the order of their elimination.
T, V, S, P, Q, A = range(6)
# What each wedge's derivative depends on, itself included.
_PATTERN = {
    T: (T, P, S),
    V: (V, A, P),
    S: (S, Q, P, T),
    P: (P, A, S),
    Q: (Q, S, V, A, T),
    A: (A, P, V, Q),
}
_ENTRIES = [(row, column) for row, columns in _PATTERN.items() for column in columns]
_COUNT = len(_ENTRIES)

# The work array's slots hold the system's entries, stage by stage; then the right-hand side, the
# rest of Radau's blocks and the fill-in; then the march's own rows.
_BLOCKS = [(3 * row + i, 3 * row + j) for row, i, j in product(range(6), range(3), range(3))]
_ORDER = [
    *((3 * row + i, 3 * column + i) for i in range(3) for row, column in _ENTRIES),
    *((unknown, 18) for unknown in range(18)),
    *((i, j) for i, j in _BLOCKS if i != j),
]
_slots = {key: slot for slot, key in enumerate(_ORDER)}
_AT = np.array([[_slots.get((3 * i, 3 * j), -1) for j in range(6)] for i in range(6)])
_BLOCK = np.array([_slots[key] for key in _BLOCKS]).reshape(6, 3, 3)
_PLAN = plan(_slots, wanted=[3 * row + 2 for row in range(6)])
_RIGHT, _FILL, _STATE = 3 * _COUNT, 3 * _COUNT + 18, len(_slots)
_GROWTH, _LAM, _GAMMA, _ETA = range(_STATE + 6, _STATE + 10)


@helper
def _assemble(
    work: NDArray, stage: int, weight: float, at: NDArray, q: float, D: float, n_end: float
) -> None:
    """Write the system at one stage, and add that stage's share of the growth integral."""
    beta, gap, u, n, dn, heat, dheat, G = at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]
    lam, eta0, h = load(work, _LAM), n + 0.5 / D, q * (D - 1)
    gamma, eta = root(lam + beta * beta / 4), root(lam * (1 / D) + eta0 * eta0)
    rise = lam * (1 / D) * inverse(eta + eta0)
    nu = n + rise
    m2 = gap / 2 - lam * inverse(gamma + beta / 2)
    p = dheat / 4 * inverse(gamma)
    f = dn * rise * inverse(eta) - q * G
    C = q * u + h * nu
    first = stage * _COUNT
    store(work, first + _AT[T, T], m2 - nu)
    store(work, first + _AT[T, P], C)
    store(work, first + _AT[T, S], h)
    store(work, first + _AT[V, V], -1 / D - nu - m2 - 2.0 * gamma)
    store(work, first + _AT[V, A], -G)
    store(work, first + _AT[V, P], -G * m2)
    store(work, first + _AT[S, S], -2.0 * (gamma + eta))
    store(work, first + _AT[S, Q], 1.0)
    store(work, first + _AT[S, P], f)
    store(work, first + _AT[S, T], -G)
    store(work, first + _AT[P, P], -2.0 * gamma)
    store(work, first + _AT[P, A], 1.0)
    store(work, first + _AT[P, S], 1.0)
    store(work, first + _AT[Q, Q], -2.0 * eta)
    store(work, first + _AT[Q, S], p)
    store(work, first + _AT[Q, V], -1.0 * C)
    store(work, first + _AT[Q, A], f)
    store(work, first + _AT[Q, T], G * m2)
    store(work, first + _AT[A, A], 0.0)
    store(work, first + _AT[A, P], p)
    store(work, first + _AT[A, V], h)
    store(work, first + _AT[A, Q], 1.0)
    fluid = heat / 2 * inverse(gamma + load(work, _GAMMA))
    reaction = (n - n_end) * (n + n_end + 1 / D) * inverse(eta + load(work, _ETA))
    store(work, _GROWTH, load(work, _GROWTH) + weight * (fluid + reaction))


@helper
def _step(work: NDArray, per_length: float) -> None:
    """Complete the assembled collocation system, solve it, and move the state to the step's end."""
    for slot in range(_FILL, _STATE):
        store(work, slot, 0.0)
    for row in range(6):
        for i in range(3):
            total = 0.0
            for j in range(3):
                slot, entry = _BLOCK[row, i, j], _DIFFERENTIATE[i, j] * per_length
                store(work, slot, load(work, slot) - entry)
                total -= entry
            store(work, _RIGHT + 3 * row + i, total * load(work, _STATE + row))
    for i in range(len(_PLAN)):
        operation, target, a, b = _PLAN[i, 0], _PLAN[i, 1], _PLAN[i, 2], _PLAN[i, 3]
        if operation == SUBTRACT:
            store(work, target, load(work, target) - load(work, a) * load(work, b))
        elif operation == SCALE:
            store(work, target, load(work, target) * load(work, a))
        else:
            store(work, target, inverse(load(work, target)))
    for row in range(6):
        store(work, _STATE + row, load(work, _RIGHT + 3 * row + 2))


@compiled
def _march(
    work: NDArray, steps: NDArray, table: NDArray, q: float, D: float, a: float, n_end: float
) -> None:
    lam, eta0 = load(work, _LAM), n_end + 0.5 / D
    gamma, eta = root(lam + a * a / 4), root(lam * (1 / D) + eta0 * eta0)
    nu = n_end + lam * (1 / D) * inverse(eta + eta0)
    for slot in range(_STATE, _LAM):
        store(work, slot, 0.0)
    store(work, _GAMMA, gamma)
    store(work, _ETA, eta)
    store(work, _STATE + P, 1.0)
    store(work, _STATE + A, 2.0 * gamma)
    forcing = q * (1 + a + (D - 1) * nu)
    store(work, _STATE + T, forcing * inverse(nu + lam * inverse(gamma + a / 2)))
    for i in range(len(steps)):
        for stage in range(3):
            _assemble(work, stage, steps[i] * _INTEGRATE[2, stage], table[i, stage], q, D, n_end)
        _step(work, 1 / steps[i])


def march(lam: NDArray, steps: NDArray, table: NDArray, *constants: float) -> NDArray:
    """March the plane that decays at −∞ up to x = 0, from w∧z = 1.

    Args:
        lam: shape (m,).
        steps: the step lengths, left to right.
        table: β, b − β, û, n, n′, qζ, qζ′ and kφ′ẑ/D at every stage, shape (steps, 3, 8).
        constants: q, D, a, and n at −∞.

    Returns:
        The six wedges, and then the integral of the local growth rate less its limit: shape (7, m).
    """
    # Slots start on a cache line: a vector that straddles two costs double.
    padded = np.empty((_ETA + 2) * 2 * WIDTH)
    skip = -padded.ctypes.data // 8 % 8
    work = padded[skip : skip - 2 * WIDTH].reshape(-1, 2, WIDTH)
    batches = np.ones((-(-len(lam) // WIDTH), WIDTH), complex)
    batches.flat[: len(lam)] = lam
    result = np.empty((7, len(batches), WIDTH), complex)
    for i, batch in enumerate(batches):
        store(work, _LAM, batch)
        _march(work, steps, table, *constants)
        result.real[:, i], result.imag[:, i] = work[_STATE:_LAM, 0], work[_STATE:_LAM, 1]
    return result.reshape(7, -1)[:, : len(lam)]
