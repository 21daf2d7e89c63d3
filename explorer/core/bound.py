"""Step 2: high-frequency bounds, outside which there is no eigenvalue. See docs/bounds.md."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.models import MODELS
from explorer.core.profile.elements import DEGREE
from explorer.core.profile.wave import Profile

# The paper's least radius, and the one that it takes for step ignition.
LEAST_RADIUS = 4.0
LEAST_STEP_RADIUS = 10.0
# Where a supremum is sought, in samples from the largest.
_AROUND = np.linspace(-1, 1, 65)[:, None]


class Bound(NamedTuple):
    """A limit on the size of unstable eigenvalues, from energy estimates: `Analysis.bound`.

    `L` and `M` are suprema over the wave, where φ′ is the slope of the ignition function. For a
    strong or weak wave they are infinite if φ jumps at `u_ig`. It does for `E_A=0`, and a `phi`
    counts as jumping unless it is 0 in floating point at 1e-10 above `u_ig`. A ZND wave's shock
    skips that jump, so there they are infinite only if φ is constant, as for `E_A=0`.

    Attributes:
        L: The supremum of |φ′ẑ|.
        M: The supremum of |φ′ẑ| + qφ′ẑ − φ.
        radius: Every eigenvalue with Re λ ≥ 0 has |λ| ≤ `radius`. It is finite, and at least 4.

    Examples:
        >>> from explorer import Parameters, analyze
        >>> [round(value, 2) for value in analyze(Parameters()).bound]
        [0.43, 0.47, 4.0]
    """

    L: float
    M: float
    radius: float


def high_frequency_bound(profile: Profile) -> Bound:
    """Return the bound of Humpherys, Lyng and Zumbrun (their §3.2), where they prove it."""
    p, is_theirs = profile.parameters, profile.diffusivity > 0 and not profile.preheat
    if not is_theirs or p.phi or p.flux or profile.ignition.is_step or p.u_off < math.inf:
        return viscous_bound(profile)
    kL, kM = _suprema(profile, lambda rate, g: [g, (1 + p.q) * g - rate])
    radius = 1 / (4 * p.D) + (1 / 4 + (p.D - 1) ** 2 / 2) * kL + kM
    return Bound(kL / p.k, kM / p.k, max(LEAST_RADIUS, radius))


def viscous_bound(profile: Profile) -> Bound:
    """Return the bound that the unintegrated equations give for any viscous wave."""
    p, ignition = profile.parameters, profile.ignition
    if ignition.is_step:
        return Bound(math.inf, math.inf, max(LEAST_STEP_RADIUS, step_radius(profile)))
    if ignition.jump:
        return Bound(math.inf, math.inf, max(LEAST_RADIUS, variation_radius(profile)))
    kL, kM, fastest, weighted = _suprema(
        profile,
        lambda rate, g: [abs(g), abs(g) + p.q * g - rate, rate, g * g / rate],
    )
    speed = profile.gas.fastest + p.q * math.sqrt(profile.preheat * weighted) / 2
    radius = speed**2 / 2 + math.sqrt(2) * p.q * (kL + math.sqrt(fastest * weighted))
    if p.phi and radius > LEAST_RADIUS:  # a narrow peak of φ makes the suprema wasteful
        radius = min(radius, variation_radius(profile))
    return Bound(kL / p.k, kM / p.k, max(LEAST_RADIUS, radius))


def variation_radius(profile: Profile) -> float:
    """Return the bound that holds for any φ, from G = ∫|kφ′ẑ| dx with its delta."""
    p, (_, log_zeta, n, *_) = profile.parameters, profile.samples[1]
    z = np.exp(log_zeta) / (1 + profile.diffusivity * n)
    coupling = abs(profile.rates[1]) * z
    # The larger end of each interval errs on the safe side.
    lengths = profile.curve.widths.repeat(DEGREE) / DEGREE
    total = np.maximum(coupling[1:], coupling[:-1]) @ lengths
    total += profile.ignition.jump * z[0] / profile.ignition_slope
    return _greatest(profile, 0.0, 2 * p.q * total, p.q * total)


def step_radius(profile: Profile) -> float:
    """Return the bound for step ignition, where z is an exponential on each side."""
    n, rate = profile.decay_rate, profile.ignition.jump
    jump = profile.parameters.q * rate / (1 + profile.diffusivity * n) / profile.ignition_slope
    return _greatest(profile, rate * jump / math.sqrt(2 * n), jump, jump)


def _greatest(profile: Profile, root: float, linear: float, qG: float) -> float:
    """Return the greatest value of √2·(`root`·√t + (c + `linear`)·t + qG·√(σD)·t^(3/2)) − t²."""
    terms = root, profile.gas.fastest + linear, qG * math.sqrt(profile.preheat)
    one, two, three = (math.sqrt(2) * float(term) for term in terms)
    # At the maximum, y = √t solves a cubic. Newton's method starts above its one positive root.
    y = math.cbrt(one / 4) + math.sqrt(two / 2) + 3 * three / 4
    for _ in range(10):
        y -= (one + y * (2 * two + y * (3 * three - 4 * y))) / (2 * two + y * (6 * three - 12 * y))
    return y * (one + y * (two + y * (three - y)))


def inviscid_bound(profile: Profile) -> Bound:
    """Return a ZND wave's bound: a multiple of kφ at the spike, or of its variation."""
    p, gas = profile.parameters, profile.gas
    rates = profile.ignition.extremes(profile.burned_excess, gas.spike - p.u_ig)
    slowness = MODELS[p.model].tau + 1 / gas.at(gas.spike - gas.sonic)[1]
    factor = max(1, 2 / slowness, 4 * p.q / (gas.spike - p.u_plus))
    radius = max(LEAST_RADIUS, factor * float(max(2 * rates[-1], 3 * abs(np.diff(rates)).sum())))
    if profile.ignition.is_step:
        return Bound(math.inf, math.inf, radius)
    kL, kM = _suprema(profile, lambda rate, g: [abs(g), abs(g) + p.q * g - rate])
    return Bound(kL / p.k, kM / p.k, radius)


def _suprema(profile: Profile, terms: Callable[[NDArray, NDArray], list[NDArray]]) -> list[float]:
    """Return the supremum over the wave of each of `terms(kφ, kφ′ẑ)`; all are 0 ahead of it."""

    def of(table: NDArray, rates: NDArray) -> NDArray:
        z = np.exp(table[1]) / (1 + profile.diffusivity * table[2])
        return np.array(terms(rates[0], rates[1] * z))

    peaks = of(profile.samples[1], profile.rates).argmax(axis=1)
    around = (peaks + _AROUND) / DEGREE
    table = profile.curve.at(around.clip(0, len(profile.curve.widths)))
    finer = of(table, profile.ignition.floored(table[0]))
    return finer.max(axis=(1, 2)).clip(0).tolist()
