"""Whether a strong wave exists, by plain forward shooting."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

FUEL = 1e-3


def least_mismatch(p):
    """The least ln ζ at ignition over the orbits from the strong state. Waves need it below 0.

    It shares no code with the solver, and has no iteration that could miss an orbit. It sees
    those that leave that state while ζ is near FUEL, so it does not suit a slow tail.
    """
    a = p.a

    def rate(u):
        return p.k * math.exp(-p.E_A / (u - p.u_ig)) if u > p.u_ig + p.E_A / 500 else 0.0

    def slopes(_, y):
        u, log_zeta, n = y.tolist()  # Python's floats are the quicker
        heat, K = p.q * math.exp(log_zeta), rate(u)
        return ((u - 1) ** 2 - a**2) / 2 - heat, K / (1 + p.D * n), (K - n) / p.D - n * n

    def leaves(_, y):
        return (y[0] - p.u_ig) * (p.u_spike + 1 - y[0])

    leaves.terminal = True
    K = rate(p.u_minus)
    n = 2 * K / (1 + math.sqrt(1 + 4 * p.D * K))
    zeta = min(FUEL, math.exp(-20 * n / a))  # so little fuel that a long bench is possible
    response = (rate(p.u_minus + 1e-6) - K) / 1e-6 / (1 + 3 * n * p.D)

    def shoot(du, tol):
        start = [p.u_minus + du, math.log(zeta), n + response * du]
        return solve_ivp(slopes, (0, 1e4), start, "DOP853", events=leaves, rtol=tol, atol=tol)

    def escape(du):
        """Changes sign, roughly linearly, at the orbit that separates those that rise and fall."""
        orbit = shoot(du, 1e-11)
        return math.copysign(math.exp(-a * orbit.t[-1]), orbit.y[0, -1] - 1)

    separatrix = brentq(escape, -0.1, 0.1 + 2 * FUEL, xtol=1e-13)

    def mismatch(decade):
        return shoot(separatrix - 10**decade, 1e-11).y[1, -1]

    decades = np.arange(-11, -0.9, 0.5)
    values = np.array([mismatch(decade) for decade in decades])
    dips = [i for i in range(1, len(values) - 1) if values[i] + 1e-9 < min(values[[i - 1, i + 1]])]
    bottoms = (
        minimize_scalar(mismatch, bounds=decades[[i - 1, i + 1]], options={"xatol": 0.01})
        for i in dips
    )
    return min(*values, *(bottom.fun for bottom in bottoms))
