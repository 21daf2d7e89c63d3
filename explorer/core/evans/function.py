"""The Evans function of the integrated eigenvalue problem. docs/method.md has the derivation."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.core.count.roots import find_zeros
from explorer.core.count.winding import Contour, wrap
from explorer.core.errors import UnresolvedError
from explorer.core.evans import march
from explorer.core.ignition import reaction_rates
from explorer.core.profile.wave import Profile

MAX_PARTS = 128
LARGEST_LAMBDA = 1e30


class Values(NamedTuple):
    """log E = balanced + growth. The growth is analytic, so exp(balanced) has the zeros of E.

    `error` is the change when the mesh was last halved, to `parts` steps an element.
    """

    balanced: NDArray
    growth: NDArray
    error: NDArray
    parts: NDArray


class EvansFunction:
    """E(λ) for one profile, on meshes that cut each of its elements into equal parts."""

    def __init__(self, profile: Profile, poll: Callable[[], None] = lambda: None) -> None:
        self.profile = profile
        self._poll = poll
        self._meshes: dict[int, tuple[NDArray, NDArray]] = {}

    def __call__(
        self, lam: NDArray, tol: float, parts: int = 1, most: int = MAX_PARTS, growth: bool = False
    ) -> Values:
        """Double `parts`, up to `most`, until the balanced logarithm changes by less than `tol`.

        Each λ is refined as far as it needs. With `growth`, the growth integral must settle too,
        relative to its size.
        """
        values = Values(*self.on_mesh(lam, parts), *np.full((2, len(lam)), np.inf))
        unsettled = np.arange(len(lam))
        while len(unsettled) and parts < most:
            parts *= 2
            balanced, integral = self.on_mesh(lam[unsettled], parts)
            with np.errstate(invalid="ignore"):
                error = abs(wrap(balanced - values.balanced[unsettled]))
            if growth:
                error += abs(integral - values.growth[unsettled]) / np.maximum(1, abs(integral))
            for column, new in zip(values, (balanced, integral, error, parts), strict=True):
                column[unsettled] = new
            unsettled = unsettled[~(error < tol)]
        return values

    def on_mesh(self, lam: NDArray, parts: int) -> tuple[NDArray, NDArray]:
        """Return the balanced logarithm and the growth integral on one mesh."""
        self._poll()
        if parts not in self._meshes:
            self._meshes[parts] = self._tabulate(parts)
        p, n_end = self.profile.parameters, self.profile.decay_rate
        left = march.march(lam, *self._meshes[parts], p.q, p.D, p.a, n_end)
        with np.errstate(all="ignore"):  # callers refuse what is not finite
            return np.log(self._match(lam, left[:6])), left[6]

    def zeros(self, contour: Contour, parts: int) -> NDArray:
        """Locate the zeros inside a contour, then follow them to finer meshes until they settle.

        Each search keeps to one mesh, on which E is smooth.
        """
        zeros = None
        while parts <= MAX_PARTS:
            try:
                found = find_zeros(partial(self.balanced, parts=parts), contour, guesses=zeros)
            except UnresolvedError:
                if parts >= 16:  # a coarser mesh may just have put a zero across the axis
                    raise
                found = None
            if zeros is not None and found is not None and np.allclose(found, zeros, 3e-5, 0):
                return found
            zeros, parts = found, 2 * parts
        raise UnresolvedError("the eigenvalues do not settle as the mesh is refined")

    def balanced(self, lam: NDArray, parts: int) -> NDArray:
        """Return the balanced logarithm on one mesh."""
        return self.on_mesh(lam, parts)[0]

    def _tabulate(self, parts: int) -> tuple[NDArray, NDArray]:
        """Return the steps, left to right, and the march's coefficients at their stages."""
        p, curve = self.profile.parameters, self.profile.curve
        t = curve.grid(parts)[::-1]
        steps = t[:-1] - t[1:]
        stages = t[1:, None] + steps[:, None] * (1 - march.STAGES)
        v, log_zeta, n, du, _, dn = curve(stages)
        rate, slope = reaction_rates(p, np.maximum(v, 0))
        zeta, b = np.exp(log_zeta), v - (1 - p.u_ig)
        z, beta = zeta / (1 + p.D * n), np.sqrt(p.a**2 + 2 * p.q * zeta)
        # Down the tail b − β is far below the rounding of b, but 2û′ = b² − β² still gives it.
        gap = np.where(b > beta / 2, 2 * du / (abs(b) + beta), b - beta)
        columns = beta, gap, 1 + b, n, dn, p.q * zeta, p.q * rate * z, slope * z / p.D
        return steps, np.stack(columns, axis=-1)

    def _match(self, lam: NDArray, left: NDArray) -> NDArray:
        """Wedge the marched plane with the one that decays at +∞, which has a closed form."""
        p, n = self.profile.parameters, self.profile.n_at_ignition
        T, V, _, P, Q, A = left
        c, b = 1 - p.u_plus, p.u_ig - 1
        gamma_left, eta_left, gamma, eta = _half_gaps(self.profile, lam)
        nu = -0.5 / p.D - eta
        m2 = (b - c) / 2 - lam / (gamma + c / 2)
        # Decaying solutions obey W = forcing·z and z′ = νz.
        forcing = p.q * (
            (1 - b / c) / 2 * (1 - c + (p.D - 1) * nu) / (lam / (gamma + c / 2) - nu)
            + (1 + b / c) / 2 * (1 + c + (p.D - 1) * nu) / (gamma + c / 2 - nu)
        )
        wedge = Q + (np.sqrt(lam / p.D + (n + 0.5 / p.D) ** 2) + eta) * A - forcing * V
        if p.E_A == 0:  # z′ jumps by `jump`·u across the step in φ
            jump = p.k / (1 + p.D * n) / (p.D * (c * c - b * b) / 2)
            wedge += jump * (m2 * T - p.q * A + forcing * (A + m2 * P))
        kato = np.sqrt(gamma_left * gamma) * np.sqrt(eta_left * eta)
        return wedge / (4 * kato)


def _half_gaps(profile: Profile, lam: NDArray) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Return γ₋, η₋, γ₊ and η₊: half the gaps between the fluid and the reaction eigenvalues."""
    p = profile.parameters
    return (
        np.sqrt(lam + p.a**2 / 4),
        np.sqrt(lam / p.D + (profile.decay_rate + 0.5 / p.D) ** 2),
        np.sqrt(lam + (1 - p.u_plus) ** 2 / 4),
        np.sqrt(lam / p.D + (0.5 / p.D) ** 2),
    )


def origin_shift(profile: Profile, lam: NDArray, origin: float) -> NDArray:
    """Return what moving the origin to x = `origin` adds to log E, up to a constant."""
    gamma_left, eta_left, gamma_right, eta_right = _half_gaps(profile, lam)
    return -origin * (gamma_left - gamma_right + eta_left - eta_right)


def log_evans(profile: Profile, lam: ArrayLike, *, origin: float = 0.0) -> NDArray:
    """Return the complex logarithm of E(λ), in the shape of `lam`.

    E is fixed up to one constant, so compare log E(λ) − log E(1); its imaginary part is
    meaningful modulo 2π.

    Args:
        profile: a strong detonation.
        lam: any array with Re λ ≥ 0.
        origin: the x at which the two planes are matched. Plots use `profile.half_height`.
    """
    if not isinstance(profile, Profile):
        raise TypeError(f"profile must be a strong wave's Profile, not {type(profile).__name__}")
    lam = np.asarray(lam, complex)
    # Points of a semicircle made with exp(iθ) may fall a rounding error to the left.
    bad = ~((abs(lam) <= LARGEST_LAMBDA) & (lam.real >= -1e-12 * np.nan_to_num(abs(lam))))
    if bad.any():
        raise ValueError(
            f"λ = {lam[bad].flat[0]} is out of range: it must have Re λ ≥ 0 and "
            f"|λ| ≤ {LARGEST_LAMBDA:g}"
        )
    flat = lam.flatten()
    values = EvansFunction(profile)(flat, tol=1e-4, growth=True)
    if np.isnan(values.balanced).any() or np.isposinf(values.balanced.real).any():
        raise UnresolvedError("the Evans function overflowed")
    return (values.balanced + values.growth + origin_shift(profile, flat, origin)).reshape(
        lam.shape
    )
