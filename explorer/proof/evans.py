"""The Evans function at one λ, and a bound on it over a disc (Lemma 7)."""

from collections.abc import Sequence

from flint import acb, acb_mat, acb_poly, arb

from explorer.proof import taylor
from explorer.proof.balls import (
    Ball,
    Matrix,
    Polynomial,
    complex_within,
    identity,
    minors,
    norm,
    size,
)
from explorer.proof.cone import Plane
from explorer.proof.existence import Stretch
from explorer.proof.gas import Gas
from explorer.proof.result import failure
from explorer.proof.system import conditions_ahead, entries


def evans(gas: Gas, stretches: Sequence[Stretch], plane: Plane, lam: Ball) -> Ball:
    """A ball that holds E(λ)."""
    factors = [_minors(conditions_ahead(gas, lam))]
    factors += [_minors(transition(gas, stretch, lam)) for stretch in stretches]
    factors.append(_minors(plane.frame))
    # The graph comes last: by then the product has shrunk the directions in which it is uncertain.
    return (_product(factors) * _minors(plane.graph))[0, 0]


def log_bound(gas: Gas, stretches: Sequence[Stretch], plane: Plane, disc: Ball) -> Ball:
    """An exact number that exceeds ln |E| all over the disc."""
    growth = sum(2 * stretch.half * _speed(gas, stretch, disc) for stretch in stretches)
    ends = norm(conditions_ahead(gas, disc).tolist()) * norm((plane.frame * plane.graph).tolist())
    return (1 + 2 * (ends.log() + growth)).upper()


def transition(gas: Gas, stretch: Stretch, lam: Ball) -> Matrix:
    """The matrix that carries Y from the back of a stretch to its front."""
    front, back = fundamental_at_ends(gas, stretch, lam)
    return front * back.solve(identity(back.nrows()), nonstop=True)  # NaN if it may be singular


def fundamental_at_ends(gas: Gas, stretch: Stretch, lam: Ball) -> tuple[Matrix, Matrix]:
    """Φ(1) and Φ(−1), where Φ solves the eigenvalue problem on a stretch and Φ(0) = I."""
    half, *fits = stretch
    rows = entries(gas, lam, *(acb_poly(fit.polynomial) for fit in fits))
    A = [[(acb_poly([1]) * entry) * half for entry in row] for row in rows]
    # `taylor` is not trusted, so it gets a copy of A, and its answer is copied too.
    Y = _midpoints(taylor.fundamental(_midpoints(A)))
    if [len(row) for row in Y] != [len(row) for row in A]:
        raise failure("zero", "the approximate solutions do not have the shape of A")
    indices = range(len(A))

    def residual(i: int, j: int) -> Ball:
        polynomial = Y[i][j].derivative() - sum(A[i][k] * Y[k][j] for k in indices)
        return size(polynomial.coeffs())

    start = norm([Y[i][j][0] - int(i == j) for j in indices] for i in indices)
    defect = norm([residual(i, j) for j in indices] for i in indices)
    misfit = half * sum(fit.error for fit in fits)
    largest = norm([size(entry.coeffs()) for entry in row] for row in Y)
    growth = (half * _speed(gas, stretch, lam)).exp()
    error = complex_within((start + defect + misfit * largest) * growth)
    front, back = (acb_mat([[entry(tau) + error for entry in row] for row in Y]) for tau in (1, -1))
    return front, back


def _midpoints(rows: Sequence[Sequence[Polynomial]]) -> list[list[Polynomial]]:
    return [[acb_poly([acb(c).mid() for c in entry.coeffs()]) for entry in row] for row in rows]


def _speed(gas: Gas, stretch: Stretch, lam: Ball) -> Ball:
    """A bound on the norm of A."""
    return arb(norm(entries(gas, lam, *stretch.values())))


def _minors(M: Matrix) -> Matrix:
    return acb_mat(minors(M.tolist()))


def _product(factors: Sequence[Matrix]) -> Matrix:
    """Multiply by halves: one after another, the balls would swell with every factor."""
    if len(factors) == 1:
        return factors[0]
    middle = len(factors) // 2
    return _product(factors[:middle]) * _product(factors[middle:])
