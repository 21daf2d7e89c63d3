"""Count a function's zeros in the triangle Re λ ≥ 0, Re λ + |Im λ| ≤ R (Lemma 15)."""

from collections.abc import Callable, Sequence

from flint import acb_poly, arb

from explorer.proof.balls import Ball, Polynomial, greatest, size, within
from explorer.proof.product import Factor, Product
from explorer.proof.result import Checks, failure

Ends = Callable[[Ball], tuple[Sequence[Ball], Sequence[Ball]]]

_SPREAD = 0.7  # below sin(π/4), so that two arguments' errors add up to less than π/2
_SHORTEST = 2.0**-50  # segment, as a share of the path
_MOST_SEGMENTS = 5000
_SIDES = acb_poly([0.5 + 0.5j, -0.5 + 0.5j]), acb_poly([0.5j, -0.5j])  # from 1 to i, and on to 0
_HALVES = acb_poly([-0.5, 0.5]), acb_poly([0.5, 0.5])


def count_zeros(
    factors: list[Factor], ends: Ends, R: Ball, checks: Checks, progress: Callable[[float], object]
) -> int:
    """Count the zeros of row·(the product of `factors`)·column, where `ends`(λ) gives those two.

    The factors are polynomials in λ/R. The function must be analytic, and real for real λ.
    """
    angles, spreads, done = [], [], 0.0
    waiting = [(Product(acb_poly(), factors), acb_poly([0, R]), side, 0.5) for side in _SIDES]
    while waiting:
        product, line, part, share = waiting.pop(0)
        product, line = product.along(part), line(part)  # λ = line(τ) on this segment
        angle, spread = enclose_argument(product.factors, ends, line)
        if spread < _SPREAD:
            angles.append([angle + product.exponent(tau).imag for tau in (-1, 1)])
            spreads.append(spread)
            progress(done := done + share)
        elif share > _SHORTEST and len(angles) < _MOST_SEGMENTS:
            waiting[:0] = [(product, line, half, share / 2) for half in _HALVES]
        else:
            raise failure("count", f"could not show that E ≠ 0 near λ = {complex(line(0)):.6g}")
    claim = f"on {len(angles)} segments round that triangle, E's radius/|centre| < {_SPREAD}"
    checks.require("count", claim, greatest(spreads), _SPREAD)
    start = angle = angles[0][0]
    for first, last in angles:
        angle = last + 2 * arb.pi() * _integer((angle - first) / (2 * arb.pi()))
    # The path's mirror image in the real axis turns as far again.
    return _integer((angle - start) / arb.pi())


def enclose_argument(factors: list[Factor], ends: Ends, line: Polynomial) -> tuple[Ball, Ball]:
    """The argument all along a segment, and the radius/|centre| of the disc that shows it."""
    if len(factors) > 1:  # they vary too much on this segment to have been multiplied out
        return arb.nan(), arb.nan()
    row, column = ends(line(-1).union(line(1)))
    value = acb_poly()
    for left, entries in zip(row, factors[0], strict=True):
        for entry, right in zip(entries, column, strict=True):
            value += entry * (left * right)
    centre = value[0].mid()
    spread = (size((value - centre).coeffs()) / abs(centre)).upper()
    return centre.arg() + within(spread.asin()), spread


def _integer(ball: Ball) -> int:
    if (found := ball.unique_fmpz()) is None:
        raise failure("count", "the argument of E does not add up to a whole number of turns")
    return int(found)
