"""The Evans function E(λ) of a viscous wave.

E is the wedge product, at x = 0, of the plane of solutions that decay at −∞ with the plane of those
that decay at +∞. The first is integrated in `wedges`, which defines the symbols. The second has a
closed form, since nothing burns on x > 0. docs/method.md has the derivation.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from explorer.core.profile.model import VANISHING_D
from explorer.core.profile.wave import Profile
from explorer.core.systems import wedges
from explorer.core.systems.base import System
from explorer.core.systems.translation import find_split, over_lambda


class Viscous(System):
    """E(λ) of a viscous wave."""

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        p = profile.parameters
        self._D = p.D or VANISHING_D
        self._b, self._n, self._drift = profile.burned_speed, profile.decay_rate, 0.0
        if not self._b:
            # At CJ the march starts where the tail was cut off, from the plane that is slowly
            # varying there. Further back n − n₋ ~ n′·2/|x| is not integrable, so solutions are
            # normalised by a power of |x| too.
            v, log_zeta, n = profile.samples[1][:3, -1]
            self._b = math.sqrt(2 * p.q) * math.exp(max(log_zeta / 2, -100))
            slope = profile.ignition.floored(profile.burned_excess)[1] / (1 + 2 * p.D * n)
            self._drift = 2 * slope * math.log(max(v - profile.burned_excess, self._b) / 2)
        self._constants = p.q, self._D, self._b, self._n
        self._split, self._jump = find_split(profile), profile.ignition.jump

    @property
    def finest(self) -> float:
        """Besides the rate at which the tail burns, there are the branch points at both ends."""
        return min(super().finest, self._b**2 / 4, 1 / (4 * self._D))

    def coefficients(self, table: NDArray) -> tuple[NDArray, ...]:
        p, (v, log_zeta, n, du, _, dn) = self.profile.parameters, table
        rate, slope = self.profile.ignition.floored(v)
        zeta, b = np.exp(log_zeta), v - (1 - p.u_ig)
        z, beta = zeta / (1 + p.D * n), np.sqrt(self.profile.burned_speed**2 + 2 * p.q * zeta)
        # Down the tail b − β is far below the rounding of b, but 2û′ = b² − β² still gives it.
        gap = np.where(b > beta / 2, 2 * du / (abs(b) + beta), b - beta)
        return beta, gap, n, dn, p.q * zeta, p.q * rate * z, slope * z / self._D

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        wedge, growth = self.wedge(lam, parts)
        gamma_left, eta_left, gamma, eta = self._half_gaps(lam)
        kato = 4 * np.sqrt(gamma_left * gamma) * np.sqrt(eta_left * eta)
        if self._drift:
            growth += self._drift * (self._n + 0.5 / self._D) / eta_left
        return wedge / kato, growth

    def wedge(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        """Wedge the marched plane with the one that decays at +∞; also return the growth."""
        steps, table = self.mesh(parts)
        integrate = partial(wedges.integrate, self._constants)
        if self._split is None:
            return self._match(lam, integrate(steps, table, lam))

        elements, translation, scale = self._split
        i = len(steps) - parts * elements

        def through_front(lam: NDArray, start: NDArray) -> tuple[NDArray, NDArray]:
            return self._match(lam, integrate(steps[i:], table[i:], lam, start))

        plane = integrate(steps[:i], table[:i], lam)
        share = plane[wedges.T].copy()
        plane -= share * translation
        wedge, growth = through_front(lam, plane)
        slope = over_lambda(partial(through_front, start=translation), lam, scale)[0]
        return wedge + share * lam * slope, growth

    def _match(self, lam: NDArray, plane: NDArray) -> tuple[NDArray, NDArray]:
        p, n, D = self.profile.parameters, self.profile.n_at_ignition, self._D
        T, V, P, Q, _, A, growth = plane
        c, b = 1 - p.u_plus, p.u_ig - 1
        gamma, eta = np.sqrt(lam + c * c / 4), np.sqrt(lam / D + (0.5 / D) ** 2)
        fast = gamma + c / 2
        slow, nu = lam / fast, -0.5 / D - eta
        m2, source = (b - c) / 2 - slow, 1 + D * nu
        # Decaying solutions obey W = forcing·z and z′ = νz.
        forcing = p.q * (
            (1 - b / c) / 2 * (source - c - slow) / (slow - nu)
            + (1 + b / c) / 2 * (source + c - fast) / (fast - nu)
        )
        wedge = Q + (np.sqrt(lam / D + (n + 0.5 / D) ** 2) + eta) * A - forcing * V
        if self._jump:  # z′ jumps by `jump`·u across the step in φ
            jump = self._jump / (1 + p.D * n) / (D * p.ignition_slope)
            wedge += jump * (m2 * T + forcing * (A + m2 * P))
        return wedge, growth

    def origin_shift(self, lam: NDArray, origin: float) -> NDArray:
        gamma_left, eta_left, gamma, eta = self._half_gaps(lam)
        reaction = self._n * (self._n + 1 / self._D) / (eta_left + eta)
        return -origin * (gamma_left - gamma + reaction)

    def _half_gaps(self, lam: NDArray) -> tuple[NDArray, NDArray, NDArray, NDArray]:
        """Return γ₋, η₋, γ₊ and η₊: half the gaps between the fluid and reaction eigenvalues."""
        return (
            np.sqrt(lam + self._b**2 / 4),
            np.sqrt(lam / self._D + (self._n + 0.5 / self._D) ** 2),
            np.sqrt(lam + (1 - self.profile.parameters.u_plus) ** 2 / 4),
            np.sqrt(lam / self._D + (0.5 / self._D) ** 2),
        )


class Weak(Viscous):
    """E(λ)/λ. A weak wave's E vanishes at 0, because a translate of the wave is one too."""

    zeros_at_origin = 1

    def wedge(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        return over_lambda(partial(super().wedge, parts=parts), lam, self.finest)
