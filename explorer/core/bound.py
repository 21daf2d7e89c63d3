"""The high-frequency bound: the energy estimate of Humpherys, Lyng and Zumbrun (their §3.2)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.ignition import reaction_rates
from explorer.core.profile.wave import Profile


class Bound(NamedTuple):
    """Every unstable eigenvalue has Re λ + |Im λ| ≤ radius. All three are infinite for E_A = 0."""

    L: float
    M: float
    radius: float


def high_frequency_bound(profile: Profile) -> Bound:
    """Return L = sup φ′ẑ, M = sup ((1 + q)φ′ẑ − φ) and the radius that they give."""
    p = profile.parameters
    if p.E_A == 0:
        return Bound(math.inf, math.inf, math.inf)

    def terms(table: NDArray) -> NDArray:
        v, log_zeta, n = table[:3]
        rate, slope = reaction_rates(p, v)
        coupling = slope * np.exp(log_zeta) / (1 + p.D * n)
        return np.array([coupling, (1 + p.q) * coupling - rate])

    t, table = profile.samples
    peaks = terms(table).argmax(axis=1)
    left, right = t[np.maximum(peaks - 1, 0)], t[np.minimum(peaks + 1, len(t) - 1)]
    around = left + np.arange(65)[:, None] / 64 * (right - left)
    kL, kM = terms(profile.curve(around)).max(axis=(1, 2)).clip(0).tolist()
    radius = 1 / (4 * p.D) + (1 / 4 + (p.D - 1) ** 2 / 2) * kL + kM
    return Bound(kL / p.k, kM / p.k, max(4.0, radius))


def step_ignition_radius(profile: Profile) -> float:
    """Return a radius for E_A = 0, which has no bound: 10, or more where its scales ask for that.

    The jump at x = 0 changes E by a fraction of about `jump`/√(|λ|·min(1, D)), so it can put
    zeros that far out.
    """
    p = profile.parameters
    slope = (p.u_ig - p.u_plus) * (2 - p.u_ig - p.u_plus) / 2
    jump = p.q * p.k * float(profile(0.0)[1]) / slope
    return max(10.0, 1 / (4 * p.D) + 4 * p.k, 4 * jump**2 / min(1, p.D))
