"""The steps of the proof of stability, in order. Nothing here trusts what it is given."""

from collections.abc import Callable, Sequence
from functools import partial

from explorer.proof.balls import Ball, minors
from explorer.proof.existence import Stretch, enclose_pieces
from explorer.proof.gas import Gas
from explorer.proof.interpolation import interpolate
from explorer.proof.pieces import PieceData
from explorer.proof.product import Factor, shorten
from explorer.proof.result import Checks, StabilityProof, failure
from explorer.proof.settled import decaying_minors, settle_tail
from explorer.proof.system import conditions_ahead
from explorer.proof.winding import count_zeros

# It is given a step, and the share of that step which is done.
Progress = Callable[[str, float], object]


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
    radius = (100 * bound.upper() + 1).mid().ceil() / 100
    radius = radius.mid()
    claim = f"Re λ + |Im λ| < {float(radius):g} for each eigenvalue with Re λ ≥ 0"
    checks.require("bound", claim, bound, radius)

    factors: list[Factor] = []
    for stretch in stretches:
        progress("enclosing the transition matrices", len(factors) / len(stretches))
        factors.append([list(map(shorten, row)) for row in minors(interpolate(gas, stretch, radius))])

    def ends(lam: Ball) -> tuple[list[Ball], list[Ball]]:
        return minors(conditions_ahead(gas, lam).tolist())[0], decaying_minors(gas, drift, lam)

    if zeros := count_zeros(factors, ends, radius, checks, partial(progress, "counting zeros")):
        raise failure("count", f"the number of E's zeros with Re λ > 0 is {zeros}, and not 0")
    return StabilityProof(gas.parameters, gas.exact, float(radius), tuple(checks))


def frequency_bound(gas: Gas, stretches: Sequence[Stretch], drift: Ball) -> Ball:
    """A bound on Re λ + |Im λ| for the eigenvalues with Re λ ≥ 0 (Lemma 12)."""
    total = drift  # it bounds the tail's share of ∫g
    for stretch in stretches:
        integral = stretch.coupling.polynomial.integral()
        total += stretch.half * (integral(1) - integral(-1) + 2 * stretch.coupling.error)
    return (gas.c + 2 * gas.q * total) ** 2 / 2
