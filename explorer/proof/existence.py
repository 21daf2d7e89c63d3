"""A true wave lies near the approximate one (Lemmas 2 to 4)."""

from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple

from flint import arb

from explorer.proof.balls import Ball, Fit, greatest, span, within
from explorer.proof.gas import Gas
from explorer.proof.pieces import TUBE, Piece, PieceData
from explorer.proof.result import Checks, failure

_ROUNDS = 150
_SLACK = 1.02


class Errors(NamedTuple):
    """How far b, ζ and r may be from one piece's polynomials."""

    b: Ball
    zeta: Ball
    r: Ball


class Stretch(NamedTuple):
    """The true wave on one piece: b, K and g = K′ẑ."""

    half: Ball
    b: Fit
    rate: Fit
    coupling: Fit

    def values(self) -> tuple[Ball, Ball, Ball]:
        return self.b.values(), self.rate.values(), self.coupling.values()


class Tail(NamedTuple):
    """Behind the last stretch, a < b ≤ `b`, 0 < ẑ ≤ `zeta` and 0 < b′ ≤ `slope`."""

    b: Ball
    zeta: Ball
    slope: Ball


def enclose_wave(
    gas: Gas, proposed: Sequence[PieceData], kept: int, checks: Checks
) -> tuple[list[Stretch], Tail]:
    """Prove that a wave exists, whose b falls all down the tail."""
    stretches, last = enclose_pieces(gas, proposed, kept, checks)
    return stretches, trap_tail(gas, *last[0], checks)


def enclose_pieces(
    gas: Gas, proposed: Sequence[PieceData], kept: int, checks: Checks
) -> tuple[list[Stretch], list[tuple[Piece, Errors]]]:
    """Check Lemma 4's hypotheses but for the tail's, which is left to the caller.

    The pieces run back from ignition, and the tail starts after `kept` of them. Returns the
    stretches before the tail, and the pieces from the last of those onwards.
    """
    pieces = [Piece(gas, data.half, data.b, data.zeta, data.r) for data in proposed]
    if not (isinstance(kept, Integral) and 1 <= kept <= len(pieces)):
        raise failure("wave", f"the tail cannot start after {kept} of {len(pieces)} pieces")
    require = checks.require
    require("parameters", "q < (1 − u_plus)²/2", 0, gas.a_squared)
    require("parameters", "u_plus < u_ig", -gas.c, gas.b_ig)
    require("parameters", "u_ig < the burned state", gas.b_ig, gas.a_squared.sqrt())
    if not all(p.half.is_finite() for p in pieces):
        raise failure("wave", "a piece's length is not finite")
    require("wave", "each piece has a length", greatest(-p.half for p in pieces), 0)
    require("wave", "the approximate r is positive", greatest(-p.spans[2] for p in pieces), 0)
    errors = _find_errors(gas, pieces)
    worst = _worst_ratio(gas, implied_errors(gas, pieces, errors), errors)
    require("wave", f"on {len(pieces)} pieces, implied error/assumed error < 1", worst, 1)
    require("wave", "the error in b < 2⁻¹⁰", greatest(error.b for error in errors), TUBE)
    pairs = list(zip(pieces, errors, strict=True))
    return [_stretch(*pair) for pair in pairs[:kept]], pairs[kept - 1 :]


def state_behind(piece: Piece, error: Errors) -> tuple[Ball, Ball]:
    """The true b and ζ at the back of this piece."""
    b, zeta, _ = piece.at(-1)
    return b + within(error.b), zeta + within(error.zeta)


def trap_tail(gas: Gas, piece: Piece, error: Errors, checks: Checks) -> Tail:
    """Check the hypotheses of Lemma 2 at the back of this piece."""
    b, zeta = state_behind(piece, error)
    slope = (b * b - gas.a_squared) / 2 - gas.q * zeta
    checks.require("tail", "b > 0 where the tail starts", 0, b)
    checks.require("tail", "b′ > 0 there", 0, slope)
    return Tail(b, zeta.upper(), greatest([slope, gas.greatest_rate(b) * b / 2]))


def implied_errors(gas: Gas, pieces: Sequence[Piece], assumed: Sequence[Errors]) -> list[Errors]:
    """The errors that the equations allow, for as long as the assumed ones hold (Lemma 3)."""
    # How far the true K can be from the piece's polynomial for it.
    rates = [p.rate.error + p.most[1] * e.b for p, e in zip(pieces, assumed, strict=True)]
    backward = _backward(gas, pieces, assumed, rates)
    forward = _forward(gas, pieces, rates) if gas.diffuses else [arb(0)] * len(pieces)
    return [Errors(b, zeta, r) for (b, zeta), r in zip(backward, forward, strict=True)]


def _backward(
    gas: Gas, pieces: Sequence[Piece], assumed: Sequence[Errors], rates: Sequence[Ball]
) -> list[tuple[Ball, Ball]]:
    """Errors in b and ζ, which start at ignition and travel back."""
    found = []
    b, zeta, b_error, zeta_error = gas.b_ig, arb(1), arb(0), arb(0)
    for piece, error, rate_error in zip(pieces, assumed, rates, strict=True):
        length, (bs, zetas, rs) = 2 * piece.half, piece.spans
        burning = (rs + error.r) * rate_error + (piece.most[0] + piece.rate.error) * error.r
        entering = zeta_error + abs(piece.zeta(1) - zeta)
        damping = _least_burning(piece, rate_error, rs - error.r)
        zeta_error = _relax(entering, abs(zetas) * burning + piece.defects[1], damping, length)
        worst_zeta = greatest([entering, zeta_error])
        entering = b_error + abs(piece.b(1) - b)
        force = gas.q * worst_zeta + piece.defects[0]
        b_error = _relax(entering, force, (bs - TUBE).lower(), length)
        found.append((greatest([entering, b_error]), worst_zeta))
        b, zeta = piece.b(-1), piece.zeta(-1)
    return found


def _forward(gas: Gas, pieces: Sequence[Piece], rates: Sequence[Ball]) -> list[Ball]:
    """Errors in r, which start at the far end, where 1 − DK ≤ r ≤ 1, and travel forward."""
    found = []
    r, r_error = arb(1), gas.D * pieces[-1].most[0]
    for piece, rate_error in zip(pieces[::-1], rates[::-1], strict=True):
        entering = r_error + abs(piece.r(-1) - r)
        force = piece.spans[2].upper() ** 2 * rate_error + piece.defects[2]
        damping = 1 / gas.D + _least_burning(piece, rate_error, piece.spans[2])
        r_error = _relax(entering, force, damping.lower(), 2 * piece.half)
        found.append(greatest([entering, r_error]))
        r = piece.r(1)
    return found[::-1]


def _least_burning(piece: Piece, rate_error: Ball, r: Ball) -> Ball:
    """A lower bound on Kr, where neither is negative."""
    rate = span(piece.rate.polynomial) - rate_error
    return (rate.lower().max(0) * r.lower().max(0)).lower()


def _relax(start: Ball, force: Ball, damping: Ball, length: Ball) -> Ball:
    """Solve e′ = force − damping·e over this length."""
    gain = -(-damping * length).expm1() / damping if damping != 0 else length
    return (start * (-damping * length).exp() + force * gain).upper()


def _worst_ratio(gas: Gas, implied: Sequence[Errors], assumed: Sequence[Errors]) -> Ball:
    unknowns = range(3 if gas.diffuses else 2)
    return greatest(
        new[i] / old[i] for new, old in zip(implied, assumed, strict=True) for i in unknowns
    )


def _find_errors(gas: Gas, pieces: Sequence[Piece]) -> list[Errors]:
    """Raise the assumed errors until they imply smaller ones."""
    errors = [Errors(arb(0), arb(0), arb(0))] * len(pieces)
    for _ in range(_ROUNDS):
        implied = implied_errors(gas, pieces, errors)
        if _worst_ratio(gas, implied, errors) < 1:
            return errors
        errors = [Errors(*((_SLACK * part).upper() for part in error)) for error in implied]
        if not greatest(error.b for error in errors) < TUBE:
            break
    raise failure("wave", "the bounds on the profile's error do not settle")


def _stretch(piece: Piece, error: Errors) -> Stretch:
    z = Fit(piece.zeta, error.zeta).times(Fit(piece.r, error.r))
    rate = piece.rate.widened(piece.most[1] * error.b)
    slope = piece.slope.widened(piece.most[2] * error.b)
    return Stretch(piece.half, Fit(piece.b, error.b), rate, slope.times(z))
