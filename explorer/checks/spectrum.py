"""A second opinion: eigenvalues by finite differences, with no code from the Evans function."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Complex

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

from explorer.checks.differences import Pencil, linearised_operator
from explorer.checks.scope import check_profile, why_no_second_opinion
from explorer.core.errors import UnresolvedError
from explorer.core.parameters import plain
from explorer.core.profile.wave import Profile, count_parity
from explorer.spelling import printable

SMALLEST = 1e-6  # a smaller |λ| cannot be told from translation, or from the domain's own modes
MESH_AGREEMENT = 2e-6  # between two meshes, relative where |λ| > 1
ON_AXIS = 1e-7  # the error in the profile, which every mesh shares, can move Re λ this much
MARGIN = 0.1  # how far left of the imaginary axis, over |λ|, the coarse mesh could misplace one


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """The unstable eigenvalues that `second_opinion` finds by finite differences.

    Attributes:
        eigenvalues: A complex array of those with Re λ > 0, conjugates included, by falling real
            part. It is empty for a stable wave.
        error: Their largest change between the two finest meshes; 0 if there are none.
        points: The number of nodes in the finest mesh.
        note: What was searched, in words. Unless the flux falls somewhere, unstable eigenvalues
            come in twos. So if the count is odd, it says that another must be too small to see.

    Examples:
        >>> from explorer import Parameters, second_opinion, solve_profile
        >>> spectrum = second_opinion(solve_profile(Parameters()))
        >>> len(spectrum.eigenvalues), spectrum.error
        (0, 0.0)
    """

    eigenvalues: NDArray
    error: float
    points: int
    note: str

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return printable(f"Spectrum({shown})")


def second_opinion(profile: Profile, *, poll: Callable[[], None] = lambda: None) -> Spectrum:
    """Find a wave's unstable eigenvalues by finite differences, as a check on `analyze`.

    It shares only the profile, the flux and φ with the Evans function. Every eigenvalue
    of a coarse matrix is computed, so it needs no guess and no radius. Those in or near Re λ > 0
    are then followed onto finer meshes, until two agree to 2·10⁻⁶ (relative, where |λ| > 1).
    Eigenvalues with |λ| < 10⁻⁶ are not seen.

    Args:
        profile: A strong or weak wave, from `solve_profile` or an analysis's `profile`.
        poll: A function of no arguments that is called between stages. To abandon the work, raise
            an exception in it.

    Returns:
        A `Spectrum`, with the `eigenvalues`, their `error` and a `note` of what was searched.

    Raises:
        TypeError: If `profile` is not a `Profile`.
        ValueError: For a ZND wave, which has a shock.
        UnresolvedError: If the eigenvalues do not settle; if one is within about 10⁻⁷ of the
            imaginary axis; if the fuel burns more than 10⁹ behind the front; or if a formula for φ
            has more than 24 narrow details that need nodes of their own.

    Examples:
        >>> from explorer import Parameters, analyze, second_opinion
        >>> analysis = analyze(Parameters(q=0.499, E_A=44, k=3.6e9))
        >>> spectrum = second_opinion(analysis.profile)
        >>> print(f"{spectrum.eigenvalues[0]:.3f} {analysis.eigenvalues[0]:.3f}")
        0.025+0.077j 0.025+0.077j
    """
    check_profile(profile, why_no_second_opinion)
    poll()
    candidates, previous = _coarse_eigenvalues(linearised_operator(profile, 2)[1]), None
    for refinement in (4, 8, 16, 32):
        x, pencil = linearised_operator(profile, refinement)
        candidates = _follow(pencil, candidates, poll)
        if previous is not None:
            change = _distance(candidates, previous)
            # Modes of the truncated continuous spectrum never settle, but stay on the left.
            doubt = change + ON_AXIS
            doubtful = candidates.real > -doubt
            settled = change < MESH_AGREEMENT * np.maximum(1, abs(candidates))
            unstable = candidates.real > 0
            if unstable.sum() == (previous.real > 0).sum() and np.all(
                (settled & (candidates.real > doubt))[doubtful]
            ):
                count = "odd" if unstable.sum() % 2 else "even"
                lacks_one = count_parity(profile) == (unstable.sum() + 1) % 2
                odd = f"; the {count} count points to one more inside" if lacks_one else ""
                note = (
                    f"Searched all of Re λ > 0 outside |λ| = {SMALLEST:g}, by fifth-order "
                    f"differences on {len(x)} points from x = {x[0]:.0e} to {x[-1]:.0f}{odd}."
                )
                found = candidates[unstable]
                found = found[np.lexsort((-found.imag, -found.real))]
                return Spectrum(found, float(change[unstable].max(initial=0)), len(x), note)
        previous = candidates
    near = f" near λ = {candidates[candidates.real.argmax()]:.6g}" if len(candidates) else ""
    raise UnresolvedError(
        f"the finite-difference eigenvalues{near} still move on {len(x)} points, or are too "
        "near the imaginary axis to tell which side they are on"
    )


def eigenfunction(profile: Profile, lam: complex) -> tuple[NDArray, NDArray, NDArray]:
    """Compute the shape of the disturbance that grows like exp(λt), by finite differences.

    Args:
        profile: A strong or weak wave, from `solve_profile` or an analysis's `profile`.
        lam: An eigenvalue with Re λ ≥ 0, to within 1%, such as one of an analysis's `eigenvalues`.
            0 gives the mode of translation, which is the slope of the wave.

    Returns:
        Three arrays `(x, u, z)` of one length. `x` is uneven and increasing, and covers the part of
            the line where the mode exceeds 10⁻⁶. `u` and `z` are complex, and are scaled so that
            u = 1 where |u| is largest.

    Raises:
        TypeError: If `profile` is not a `Profile`.
        ValueError: For a ZND wave, which has a shock; or unless `lam` is within 1% of an eigenvalue
            and has Re λ ≥ 0.
        UnresolvedError: If the fuel burns more than 10⁹ behind the front, or a formula for φ has
            more than 24 narrow details that need nodes of their own.

    Examples:
        The galloping mode is largest at the front, where û is steepest.

        >>> from explorer import Parameters, analyze, eigenfunction
        >>> analysis = analyze(Parameters(q=0.499, E_A=44, k=3.6e9))
        >>> x, u, z = eigenfunction(analysis.profile, analysis.eigenvalues[0])
        >>> print(f"|u| = {abs(u).max():.1f} at x = {x[abs(u).argmax()]:.0f}")
        |u| = 1.0 at x = -3
    """
    check_profile(profile, why_no_second_opinion)
    lam = plain(lam)  # type: ignore[assignment]
    if not (isinstance(lam, Complex) and abs(lam) <= sys.float_info.max and lam.real >= 0):
        raise ValueError(f"lam = {lam!r} is out of range: it must be finite, with Re λ ≥ 0")
    lam = complex(lam)
    x, pencil = linearised_operator(profile, 4)
    invert, mode = _shifted_inverse(pencil, lam), _seed(pencil)
    for _ in range(8):
        before = mode / linalg.norm(mode)
        mode = invert(before)
    # For an eigenvector, mode = before/(eigenvalue − lam).
    gain = np.vdot(before, mode)
    converged = linalg.norm(mode - gain * before) < 1e-3 * abs(gain)
    if not (converged and abs(gain) * (0.01 * abs(lam) + SMALLEST) > 1):
        raise ValueError(f"lam = {lam:.6g} is not within 1% of an eigenvalue of this wave")
    u, z = mode.reshape(2, -1) / mode[abs(mode[: len(x)]).argmax()]
    seen = np.flatnonzero(np.maximum(abs(u), abs(z)) > 1e-6)
    part = slice(seen[0], seen[-1] + 1)
    return x[part], u[part], z[part]


def _shifted_inverse(pencil: Pencil, shift: complex) -> Callable[[NDArray], NDArray]:
    """Return the linear map whose eigenvalues are 1/(λ − shift)."""
    factors = splu(pencil.matrix - shift * sparse.diags_array(pencil.mass, format="csc"))
    return lambda columns: factors.solve((pencil.mass * columns.T).T)


def _seed(pencil: Pencil) -> NDArray:
    return np.random.default_rng(0).standard_normal(len(pencil.mass)) + 0j


def _distance(values: NDArray, others: NDArray) -> NDArray:
    """Return how far each of `values` is from the nearest of `others`."""
    return abs(values[:, None] - others).min(axis=1, initial=np.inf)


def _candidates(values: NDArray) -> NDArray:
    return values[(values.real > -MARGIN * abs(values)) & (abs(values) > SMALLEST)]


def _coarse_eigenvalues(pencil: Pencil) -> NDArray:
    """Return every eigenvalue of a coarse matrix that might be unstable.

    Arnoldi's method finds those near its shift and cannot say that there are no others, so this
    takes them all. Inverting first keeps the small ones accurate despite the finest cells.
    """
    inverse = linalg.eigvals(_shifted_inverse(pencil, 1.0)(np.eye(len(pencil.mass))))
    return _candidates(1 + 1 / inverse[abs(inverse) > 1e-9])


def _follow(pencil: Pencil, guesses: NDArray, poll: Callable[[], None]) -> NDArray:
    """Return the eigenvalues of a finer matrix that continue `guesses`, by shift and invert."""
    found = np.empty(0, complex)
    for guess in guesses[guesses.imag >= 0]:
        poll()
        # Close ones are sought together: two real eigenvalues may have become a complex pair.
        count = int((abs(guesses - guess) < 0.1 * abs(guess)).sum())
        shift = complex(guess) * (1 + 1e-3)
        inverse = LinearOperator(
            pencil.matrix.shape, _shifted_inverse(pencil, shift), dtype=complex
        )
        try:
            near = eigs(
                inverse, count, v0=_seed(pencil), tol=1e-10, maxiter=50, return_eigenvectors=False
            )
        except ArpackError:
            raise UnresolvedError(f"shift and invert fails near λ = {guess:.6g}") from None
        for value in shift + 1 / near:
            same = 1e-5 * abs(value)
            value = complex(value.real, abs(value.imag) if abs(value.imag) > same else 0)
            if not np.any(abs(found - value) < same):
                found = np.append(found, value)
    return _candidates(np.append(found, found[found.imag > 0].conj()))
