"""The compiled integration of the viscous Evans system, from either end to x = 0.

The solutions (u, w, z, z′) that decay at −∞ span a plane, which is represented by its wedges: the
six 2 × 2 minors of a basis. They are taken in the variables (W, w, z, Z), where W = u − m₂w and
Z = z′ − νz, with the local growth rate removed. No coefficient is then a small difference of large
terms, so rounding does not add up over a long tail. docs/method.md derives the system. With b, B
and n as in `profile.wave`, and τ as in `models`,

    γ = √(λ + B²/4)    m₂ = b/2 − γ    η₀ = n + 1/(2D)    η = √(τλ/D + η₀²)    ν = η − 1/(2D)

The plane that decays at +∞ obeys the same system with the other roots: B, γ and η < 0, n = −1/D.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.numerics.collocation import WEIGHTS, in_batches, lay_out, step
from explorer.numerics.jit import compiled, helper
from explorer.numerics.lanes import inverse, load, root, store

# The wedges W∧w, z∧Z, w∧z, W∧Z, w∧Z and W∧z, in the order of their elimination.
T, V, P, Q, S, A = range(6)
# What each wedge's derivative depends on, itself included.
_PATTERN = {
    T: (T, P, S, A),
    V: (V, A, P),
    P: (P, A, S),
    Q: (Q, S, V, A, T),
    S: (S, Q, P, T, V),
    A: (A, P, V, Q),
}
_AT, _COUNT, _BLOCKS, _PLAN, _STATE = lay_out(_PATTERN)
# Four more slots follow the wedges: the growth integral, λ, and γ and η at the end state.
_GROWTH, _LAM, _GAMMA, _ETA = range(_STATE + 6, _STATE + 10)


class End(NamedTuple):
    q: float
    D: float
    h: float  # (1 − σ)qD
    tau: float
    b: float  # at the end state from which the march starts
    n: float  # likewise
    side: float  # the sign of the roots


@helper
def _assemble(work: NDArray, stage: int, weight: float, at: NDArray, end: End) -> None:
    """Write the system at one stage, and add that stage's share of the growth integral."""
    B, gap, lift, bend, dheat, n, dn, G = at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7]
    q, D, h, tau, _, n_end, side = end
    lam, eta0 = load(work, _LAM), n + 0.5 / D
    gamma, eta = side * root(lam + B * B / 4), side * root(lam * (tau / D) + eta0 * eta0)
    rise = lam * (tau / D) * inverse(eta + eta0)
    nu = n + rise
    m2 = gap / 2 - lam * inverse(gamma + B / 2)
    p = (dheat + bend * m2) * inverse(gamma)
    f = dn * rise * inverse(eta)
    C = q * (1.0 + tau * m2) + h * nu
    first = stage * _COUNT
    store(work, first + _AT[T, T], m2 - nu)
    store(work, first + _AT[T, P], C)
    store(work, first + _AT[T, S], h)
    store(work, first + _AT[T, A], tau * q)
    store(work, first + _AT[V, V], -1 / D - nu - m2 - 2.0 * gamma)
    store(work, first + _AT[V, A], -G)
    store(work, first + _AT[V, P], -G * m2)
    store(work, first + _AT[S, S], -2.0 * (gamma + eta))
    store(work, first + _AT[S, Q], 1.0)
    store(work, first + _AT[S, P], f)
    store(work, first + _AT[S, T], -G)
    store(work, first + _AT[S, V], tau * q)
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
    fluid = lift * inverse(gamma + load(work, _GAMMA))
    reaction = (n - n_end) * (n + n_end + 1 / D) * inverse(eta + load(work, _ETA))
    store(work, _GROWTH, load(work, _GROWTH) + weight * (fluid + reaction))


@compiled
def _integrate_wedges(work: NDArray, fresh: bool, steps: NDArray, table: NDArray, end: End) -> None:
    """Take all the steps for eight λ. If `fresh`, start from the plane that decays at the end."""
    q, D, h, tau, b, n_end, side = end
    lam, eta0, B = load(work, _LAM), n_end + 0.5 / D, side * abs(b)
    gamma, eta = side * root(lam + B * B / 4), side * root(lam * (tau / D) + eta0 * eta0)
    store(work, _GAMMA, gamma)
    store(work, _ETA, eta)
    if fresh:
        nu = n_end + lam * (tau / D) * inverse(eta + eta0)
        m2 = (b - B) / 2 - lam * inverse(gamma + B / 2)
        store(work, _STATE + P, 1.0)
        store(work, _STATE + A, 2.0 * gamma)
        store(work, _STATE + T, (q * (1 + tau * (b - m2)) + h * nu) * inverse(nu - m2))
    for i in range(len(steps)):
        for stage in range(3):
            _assemble(work, stage, steps[i] * WEIGHTS[stage], table[i, stage], end)
        step(work, _BLOCKS, _PLAN, _COUNT, _STATE, 1 / steps[i])


def integrate(
    end: End, steps: NDArray, table: NDArray, lam: NDArray, start: NDArray | None = None
) -> NDArray:
    """Integrate a plane's wedges: by default the one that decays at the end state, from w∧z = 1.

    Args:
        steps: the steps in x, in the order taken.
        table: what `Viscous.coefficients` returns, at every stage: shape (steps, 3, 8).
        lam: shape (m,).
        start: what an earlier call returned, to go on from.

    Returns:
        The six wedges, and then the integral of the local growth rate less its limit: shape (7, m).
    """
    rows = np.empty((8, len(lam)), complex)
    rows[:7], rows[7] = 0 if start is None else start, lam
    given = start is None, steps, table, end
    return in_batches(_integrate_wedges, rows, _STATE, _ETA + 1, *given)[:7]
