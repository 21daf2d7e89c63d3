"""The Evans function E(λ) of a viscous wave.

E is the wedge product, at x = 0, of the plane of solutions that decay at −∞ with the plane of those
that decay at +∞. Both are integrated in `wedges`, which defines the symbols, unless the second has
a closed form. docs/method.md has the derivation.
"""

import math
from functools import cached_property, partial
from typing import cast

import numpy as np
from numpy.typing import NDArray

from explorer.core.gas import Burgers
from explorer.core.models import MODELS
from explorer.core.profile.equations import VANISHING_D
from explorer.core.profile.wave import Profile, gas_terms, heat_of
from explorer.core.systems import wedges
from explorer.core.systems.base import System
from explorer.core.systems.translation import find_split, over_lambda


class Viscous(System):
    """E(λ) of a viscous wave."""

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        p, b, self._drift = profile.parameters, profile.burned_speed, 0.0
        D, tau = profile.diffusivity or VANISHING_D, MODELS[p.model].tau
        if not b:
            # At CJ the march starts where the tail was cut off, from the plane that is slowly
            # varying there. Further back n − n₋ ~ n′·2/(f″|x|) is not integrable, so solutions are
            # normalised by a power of |x| too.
            (v, log_zeta, n, du), curvature = profile.samples[1][:4, -1], profile.gas.at(0)[2]
            b = float(gas_terms(profile, v, heat_of(profile, log_zeta.clip(-200), n), du)[2])
            slope = profile.ignition.floored(profile.burned_excess)[1] / (1 + 2 * D * n)
            reach = max(curvature * (v - profile.burned_excess), b) / 2
            self._drift = 2 * slope / curvature * math.log(reach)
        terms = p.q, D, p.q * (D - profile.preheat), tau
        self._left = wedges.End(*terms, b, profile.decay_rate, 1.0)
        self._right = wedges.End(*terms, -profile.gas.inflow, -1 / D, -1.0)
        self._split = find_split(profile)

    @property
    def finest(self) -> float:
        """Besides the rate at which the tail burns, there are the branch points at both ends."""
        return min(super().finest, self._left.b**2 / 4, 1 / (4 * self._left.D))

    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        """Return the last four of `gas_terms`, and then κ·heat′/4, n, n′ and kφ′ẑ/D."""
        profile, end, (v, log_zeta, n, du, _, dn) = self.profile, self._left, table
        rate, slope = profile.ignition.floored(v)
        z = np.exp(log_zeta) / (1 + profile.diffusivity * n)
        dheat = profile.gas.kappa * end.q / 4 * z * (n if profile.preheat else rate)
        fluid = gas_terms(profile, v, heat_of(profile, log_zeta, n), du)[2:]
        return *fluid, dheat, n, dn, slope * z / end.D

    def _coefficients_ahead(self, table: NDArray) -> tuple[NDArray, ...]:
        profile, end, (fall, log_decay, _, du, *_) = self.profile, self._right, table
        deficit, zero = profile.deficit * np.exp(log_decay), np.zeros_like(du)
        fluid = gas_terms(profile, -fall, -deficit, du, end.side)[2:]
        return *fluid, profile.gas.kappa * deficit / (4 * end.D), zero + end.n, zero, zero

    @cached_property
    def _at_ignition(self) -> list[float]:
        """B and b − B at x = 0."""
        values = 0, self._left.q - self.profile.deficit, -self.profile.ignition_slope
        return gas_terms(self.profile, *np.array(values))[2:4].tolist()

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        wedge, growth = self.wedge(lam, parts)
        gamma_left, eta_left, gamma, eta = self._half_gaps(lam)
        kato = 4 * np.sqrt(gamma_left * gamma) * np.sqrt(eta_left * eta)
        if self._drift:
            growth += self._drift * (self._left.n + 0.5 / self._left.D) / eta_left
        return wedge / kato, growth

    def wedge(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        """Wedge the marched plane with the one that decays at +∞; also return the growth."""
        steps, table = self.mesh(parts)
        integrate = partial(wedges.integrate, self._left)
        if self._split is None:
            return self._match(lam, integrate(steps, table, lam), parts)

        elements, translation, scale = self._split
        i = len(steps) - parts * elements

        def through_front(lam: NDArray, start: NDArray) -> tuple[NDArray, NDArray]:
            return self._match(lam, integrate(steps[i:], table[i:], lam, start), parts)

        plane = integrate(steps[:i], table[:i], lam)
        share = plane[wedges.T].copy()
        plane -= share * translation
        wedge, growth = through_front(lam, plane)
        slope = over_lambda(partial(through_front, start=translation), lam, scale)[0]
        return wedge + share * lam * slope, growth

    def _match(self, lam: NDArray, plane: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        profile, end, n = self.profile, self._right, self.profile.n_at_ignition
        T, V, P, Q, S, A, growth = plane
        if profile.ignition.jump:  # z′ jumps by `jump`·u across the step in φ
            jump = profile.ignition.jump / (1 + end.D * n) / (end.D * profile.ignition_slope)
            B, gap = self._at_ignition
            m2 = gap / 2 - lam / (np.sqrt(lam + B * B / 4) + B / 2)
            V, Q, S = V - jump * (A + m2 * P), Q + jump * m2 * T, S - jump * T
        eta = self._eta(lam, 0.0)
        # Two sums vanish on the plane that decays at +∞: Z + `etas`·z, and one of W, w and z.
        etas = self._eta(lam, n) + eta
        if profile.ahead is None:
            forcing = cast(Burgers, profile.gas).forcing(profile.parameters.u_ig, lam, eta, end.D)
            return Q + etas * A - end.q * forcing * V, growth
        steps, table = self._mesh(parts, profile.ahead, self._coefficients_ahead)
        of_z, _, of_W, _, _, A_ahead, growth_ahead = wedges.integrate(end, -steps, table, lam)
        of_w = -2 * np.sqrt(lam + self._at_ignition[0] ** 2 / 4) * of_W - A_ahead
        wedge = of_W * (Q + etas * A) + of_w * (S + etas * P) + of_z * V
        return wedge, growth + growth_ahead

    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        gamma_left, eta_left, gamma, eta = self._half_gaps(lam)
        reaction = self._left.n * (self._left.n + 1 / self._left.D) / (eta_left + eta)
        return -origin * (gamma_left - gamma + reaction)

    def _eta(self, lam: NDArray, n: float) -> NDArray:
        return np.sqrt(lam * (self._left.tau / self._left.D) + (n + 0.5 / self._left.D) ** 2)

    def _half_gaps(self, lam: NDArray) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """Return γ₋, η₋, γ₊ and η₊: half the gaps between the fluid and reaction eigenvalues."""
        gamma_left, gamma = (np.sqrt(lam + end.b**2 / 4) for end in (self._left, self._right))
        return gamma_left, self._eta(lam, self._left.n), gamma, self._eta(lam, 0.0)


class Weak(Viscous):
    """E(λ)/λ. A weak wave's E vanishes at 0, because a translate of the wave is one too."""

    zeros_at_origin = 1

    def wedge(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        return over_lambda(partial(super().wedge, parts=parts), lam, self.finest)
