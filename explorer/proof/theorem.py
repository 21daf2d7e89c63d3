"""The proof's steps, in order. Nothing here trusts the numbers that it is given."""

from collections.abc import Callable, Sequence

from flint import acb

from explorer.proof.balls import Ball, complex_within, decimal
from explorer.proof.cone import decaying_plane, find_cone
from explorer.proof.evans import evans, log_bound
from explorer.proof.existence import enclose_wave
from explorer.proof.gas import Gas
from explorer.proof.pieces import PieceData
from explorer.proof.result import Checks, Proof


def check_theorem(
    gas: Gas,
    pieces: Sequence[PieceData],
    kept: int,
    centre: complex,
    radius: float,
    progress: Callable[[str], object],
) -> Proof:
    """Prove the theorem for `gas.parameters` and this disc, or raise an UnresolvedError."""
    # Made afresh, so that nothing below is shared with the code that proposed it.
    gas, centre, radius = Gas(gas.parameters), complex(centre), float(radius)
    checks = Checks()
    lam, reach = acb(decimal(centre.real), decimal(centre.imag)), decimal(radius)
    disc = lam + complex_within(reach)
    checks.require("disc", "its radius is positive", 0, reach)
    checks.require("disc", "it lies in Re λ > 0", 0, disc.real)

    progress("enclosing the wave")
    stretches, tail = enclose_wave(gas, pieces, kept, checks)

    progress("bounding the solutions that decay down the tail")
    weights = find_cone(gas, tail, disc, checks)
    log_most = log_bound(gas, stretches, decaying_plane(gas, tail, weights, disc), disc)

    def value(at: Ball) -> Ball:
        progress(f"enclosing E({complex(at):.11f})")
        return evans(gas, stretches, decaying_plane(gas, tail, weights, at), at)

    find_zero(value, lam, reach, log_most, checks)
    return Proof(gas.parameters, gas.exact, centre, radius, tuple(checks))


def find_zero(
    function: Callable[[Ball], Ball], centre: Ball, radius: Ball, log_most: Ball, checks: Checks
) -> None:
    """Show that an analytic f with ln |f| < `log_most` on a disc has a zero there (Lemma 8)."""
    # Lower and upper bounds on h = ln(M/|f|), which is harmonic unless f has a zero.
    at_centre = log_most - function(centre).abs_upper().log()
    checks.require("zero", "h > 1 at the centre, where h = ln(M/|E|)", 1, at_centre)
    share = (1 / (2 * at_centre)).mid().min(0.5)
    beside = log_most - function(centre + share * radius).abs_lower().log()
    harnack = (1 - share) / (1 + share) * at_centre
    checks.require("zero", "beside it, h is less than Harnack's inequality allows", beside, harnack)
