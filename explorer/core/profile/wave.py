"""The travelling wave (û, ẑ, ŷ), with x = 0 where û = u_ig."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from explorer.core.ignition import decay_rate, reaction_rates
from explorer.core.parameters import Parameters
from explorer.core.profile.shooting import Curve
from explorer.core.profile.sweeps import DEGREE


def join_sides(
    p: Parameters, x: NDArray, v: NDArray, log_zeta: NDArray, n: NDArray, n0: float
) -> tuple[NDArray, NDArray, NDArray]:
    """Return (û, ẑ, ŷ): from v, ln ζ and n where x < 0, and in closed form from n(0) ahead."""
    n, c = np.maximum(n, 0), 1 - p.u_plus
    z = np.exp(log_zeta) / (1 + p.D * n)
    odds = (p.u_ig - p.u_plus) / (1 + c - p.u_ig) * np.exp(-c * np.maximum(x, 0))
    y = n0 / (1 + p.D * n0) * np.exp(-np.clip(x, 0, 1e3 * p.D) / p.D)
    ahead = p.u_plus + 2 * c * odds / (1 + odds), 1 - p.D * y, y
    u, z, y = np.where(x >= 0, ahead, (p.u_ig + v, z, n * z))
    return u, z, y


@dataclass(frozen=True, eq=False)
class Profile:
    """A strong detonation. Call it on any array of x for (û, ẑ, ŷ)."""

    parameters: Parameters
    curve: Curve = field(repr=False)
    wave: ClassVar[str] = "strong"

    def __call__(self, x: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
        p, x = self.parameters, np.asarray(x, float)
        t, end = np.maximum(-x, 0), self.curve.knots[-1]
        v, log_zeta, n = self.curve(t)[:3]
        v = np.where(t > end, p.u_minus - p.u_ig, v)
        log_zeta = log_zeta - self.decay_rate * np.clip(t - end, 0, 1e3 / self.decay_rate)
        return join_sides(p, x, v, log_zeta, n, self.n_at_ignition)

    @property
    def u_burned(self) -> float:
        """The state at −∞."""
        return self.parameters.u_minus

    @cached_property
    def n_at_ignition(self) -> float:
        return max(float(self.curve(np.zeros(1))[2, 0]), 0.0)

    @cached_property
    def samples(self) -> tuple[NDArray, NDArray]:
        """Depths between the collocation nodes, and the curve there."""
        t = self.curve.grid(DEGREE)
        return t, self.curve(t)

    @cached_property
    def decay_rate(self) -> float:
        """The rate at which ẑ decays into the burned gas."""
        return decay_rate(self.parameters, self.parameters.u_minus)

    @property
    def mesh(self) -> NDArray:
        """Increasing x ≤ 0 that resolve the wave, from the end of its tail to ignition."""
        return -self.samples[0][::-1]

    @cached_property
    def residual(self) -> float:
        """The largest relative defect in the profile equations, between the solver's nodes."""
        p = self.parameters
        v, log_zeta, n, dv, dlog_zeta, dn = self.samples[1]
        zeta, b = np.exp(log_zeta), v + p.u_ig - 1
        rate = reaction_rates(p, np.maximum(v, 0))[0]
        burning = rate / (1 + p.D * n)
        defects = (
            dv - (b * b - p.a**2) / 2 + p.q * zeta,
            zeta * (dlog_zeta - burning) / (1 + burning),
            zeta * (p.D * (dn + n * n) + n - rate) / (1 + rate + p.D * (n * n + abs(n)) + p.D),
        )
        return float(np.abs(defects).max())

    @cached_property
    def half_height(self) -> float:
        """The x at which û is midway between its end states."""
        p = self.parameters
        half = (p.u_plus + p.u_minus) / 2
        if half <= p.u_ig:
            c = 1 - p.u_plus
            odds = [(u - p.u_plus) / (1 + c - u) for u in (p.u_ig, half)]
            return math.log(odds[0] / odds[1]) / c
        t, (v, *_) = self.samples
        i = max(int(np.argmax(v > half - p.u_ig)), 1)
        return -brentq(
            lambda s: self.curve(np.array([s]))[0, 0] - (half - p.u_ig), t[i - 1], t[i], xtol=1e-10
        )

    @cached_property
    def tail_length(self) -> float:
        """The distance behind ignition after which û and ẑ stay within 10⁻³ of the burned state."""
        p = self.parameters
        t, (v, log_zeta, *_) = self.samples
        gap = np.log(np.maximum(abs(v + p.u_ig - p.u_minus), np.exp(log_zeta)) + 1e-300)
        i = np.flatnonzero(gap > math.log(1e-3))[-1]
        return float(np.interp(math.log(1e-3), gap[[i + 1, i]], t[[i + 1, i]]))

    @cached_property
    def bench_length(self) -> float:
        """The length over which û is nearer the weak state than a twentieth of the way to u₋."""
        p = self.parameters
        t, (v, *_) = self.samples
        i = np.flatnonzero(v + p.u_ig > 1)[0]  # û rises steadily up to here
        ends = np.interp(p.u_weak + p.a * np.array([-0.1, 0.1]), v[: i + 1] + p.u_ig, t[: i + 1])
        return float(ends[1] - ends[0])
