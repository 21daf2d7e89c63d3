"""The steps of the proof of stability, in order. Nothing here trusts what it is given."""

from collections.abc import Sequence
from functools import partial

from flint import arb

from explorer.proof.balls import Ball, decimal, minors, precision
from explorer.proof.existence import Stretch, enclose_pieces
from explorer.proof.gas import Gas
from explorer.proof.interpolation import interpolate
from explorer.proof.pieces import PieceData
from explorer.proof.product import Factor, shorten
from explorer.proof.result import Checks, Progress, StabilityProof
from explorer.proof.settled import decaying_minors, settle_tail
from explorer.proof.system import conditions_ahead
from explorer.proof.winding import count_zeros

_COUNTING_BITS = 128  # twice as fast as the wave's, and still far finer than the factors' errors


def check_stability(
    gas: Gas, pieces: Sequence[PieceData], kept: int, progress: Progress
) -> StabilityProof:
    """Prove the theorem for `gas.parameters`, or raise an UnresolvedError."""
    # Made afresh, so that nothing below is shared with the code that proposed it.
    gas, checks = Gas(gas.parameters), Checks()
    progress("enclosing the wave", 0)
    stretches, last = enclose_pieces(gas, pieces, kept, checks)
    drift = settle_tail(gas, last, checks)

    bound = frequency_bound(gas, stretches, drift)
    R = float((100 * bound.upper()).floor() + 1) / 100
    claim = f"each eigenvalue with Re λ ≥ 0 lies in the triangle Re λ + |Im λ| < {R!r}"
    checks.require("bound", claim, bound, decimal(R))

    zeros = count_eigenvalues(gas, stretches, drift, decimal(R), checks, progress)
    claim = f"E has no zero in the triangle: its winding number is {zeros}"
    checks.require("count", claim, arb(abs(zeros)), 1)
    return StabilityProof(gas.parameters, gas.exact, R, tuple(checks))


def frequency_bound(gas: Gas, stretches: Sequence[Stretch], drift: Ball) -> Ball:
    """A bound on Re λ + |Im λ| for the eigenvalues with Re λ ≥ 0 (Lemma 12)."""
    total = drift  # it bounds the tail's share of ∫g
    for stretch in stretches:
        integral = stretch.coupling.polynomial.integral()
        total += stretch.half * (integral(1) - integral(-1) + 2 * stretch.coupling.error)
    return (gas.c + 2 * gas.q * total) ** 2 / 2


def count_eigenvalues(
    gas: Gas, stretches: Sequence[Stretch], drift: Ball, R: Ball, checks: Checks, progress: Progress
) -> int:
    """Count the zeros of E (Lemma 11) with Re λ ≥ 0 and Re λ + |Im λ| ≤ R."""
    factors: list[Factor] = []
    for stretch in stretches:
        progress("enclosing the transition matrices", len(factors) / len(stretches))
        rows = minors(interpolate(gas, stretch, R))
        factors.append([[shorten(entry) for entry in row] for row in rows])

    def ends(lam: Ball) -> tuple[list[Ball], list[Ball]]:
        return minors(conditions_ahead(gas, lam).tolist())[0], decaying_minors(gas, drift, lam)

    with precision(_COUNTING_BITS):
        return count_zeros(factors, ends, R, checks, partial(progress, "counting zeros"))
