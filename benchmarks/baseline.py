"""The paper's recipe in plain SciPy: solve_bvp, then solve_ivp for each of 120 λ."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_bvp, solve_ivp

from explorer import Parameters, Profile

Wave = Callable[[float], NDArray]
_PAIRS = list(combinations(range(4), 2))
_ROWS, _COLUMNS = np.transpose(_PAIRS)
_SIGNS = np.array([1, -1, 1, 1, -1, 1])
CONTOUR = np.append(np.exp(0.5j * np.pi * np.arange(40) / 40), 1j * np.linspace(1, 0.01, 80) ** 2)


def _rate(p: Parameters, u: NDArray) -> tuple[NDArray, NDArray]:
    excess = np.maximum(u - p.u_ig, 1e-9)
    rate = p.k * np.exp(-p.E_A / excess)
    return rate, rate * p.E_A / excess**2


def continue_profile(p: Parameters, start: Profile) -> tuple[Wave, float, float]:
    """Return the wave and its domain, which ends where it is within 10⁻³ of its end states."""
    left, right = -start.tail_length, 10 * max(1, p.D)
    (rate, _), stretch = _rate(p, np.array(p.u_minus)), np.repeat([left, right], 3)[:, None]
    decay = (np.sqrt(1 + 4 * p.D * rate) - 1) / (2 * p.D)

    def slopes(_: NDArray, halves: NDArray) -> NDArray:
        u, z, y = halves.reshape(2, 3, -1).swapaxes(0, 1)
        du = ((u - 1) ** 2 - p.a**2) / 2 - p.q * (z + p.D * y)
        dy = (_rate(p, u)[0] * z - y) / p.D
        return stretch * np.stack([du, y, dy], axis=1).reshape(6, -1)

    def conditions(middle: NDArray, ends: NDArray) -> NDArray:
        far = ends[2] - decay * ends[1], ends[4] + p.D * ends[5] - 1
        return np.array([*(middle[:3] - middle[3:]), middle[0] - p.u_ig, *far])

    s = np.linspace(0, 1, 200) ** 2
    guess = np.vstack([*start(left * s), *start(right * s)])
    found = solve_bvp(slopes, conditions, s, guess, tol=1e-6, max_nodes=50_000)
    if not found.success:
        raise RuntimeError(found.message)
    return lambda x: found.sol(x / left)[:3] if x < 0 else found.sol(x / right)[3:], left, right


def evans(
    p: Parameters, wave: Wave, ends: tuple[float, float], lam: complex, method: str
) -> complex:
    """Return E(λ) by exterior products."""

    def matrix(u: float, z: float) -> NDArray:
        rate, slope = _rate(p, np.array(u))
        last = [slope * z / p.D, 0, (lam + rate) / p.D, -1 / p.D]
        return np.array([[u - 1, lam, -p.q, -p.q * p.D], [1, 0, p.q, 0], [0, 0, 0, 1], last])

    def act(B: NDArray, wedge: NDArray) -> NDArray:
        W = np.zeros((4, 4), complex)
        W[_ROWS, _COLUMNS] = wedge
        BW = B @ (W - W.T)
        return (BW - BW.T)[_ROWS, _COLUMNS]

    def decaying(end: float, u: float, z: float) -> NDArray:
        B = matrix(u, z)
        values, vectors = np.linalg.eig(np.transpose([act(B, unit) for unit in np.eye(6)]))
        i = np.argmin(values.real * end)
        kato = ((u - 1) ** 2 + 4 * lam) ** 0.25 * (1 + 4 * p.D**2 * B[3, 2]) ** 0.25
        first = vectors[:, i] / (vectors[_PAIRS.index((1, 2)), i] * kato)

        def slope(x: float, wedge: NDArray) -> NDArray:
            return act(matrix(*wave(x)[:2]), wedge) - values[i] * wedge

        return solve_ivp(slope, (end, 0), first, method, rtol=1e-6, atol=1e-8).y[:, -1]

    return (_SIGNS * decaying(ends[0], p.u_minus, 0)) @ decaying(ends[1], p.u_plus, 1)[::-1]


def step(p: Parameters, start: Profile, lam: NDArray, method: str) -> NDArray:
    """Continue the profile from `start`, and return E at each λ."""
    wave, *ends = continue_profile(p, start)
    return np.array([evans(p, wave, (ends[0], ends[1]), z, method) for z in lam])
