"""Count a function's zeros in the triangle Re λ ≥ 0, Re λ + |Im λ| ≤ R (Lemma 15)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb

from explorer.proof.balls import Ball, Polynomial, size, span, within
from explorer.proof.product import Factor, Product
from explorer.proof.result import Checks, failure

Ends = Callable[[Ball], tuple[Sequence[Ball], Sequence[Ball]]]

_SPREAD = 0.7  # below sin(π/4), so that two arguments' errors add up to less than π/2
_MOST_HALVINGS = 45
_MOST_SEGMENTS = 200_000
_HALVES = acb_poly([-0.5, 0.5]), acb_poly([0.5, 0.5])


class Turn(NamedTuple):
    """One continuous argument at a segment's two ends, and how tightly it was enclosed."""

    first: Ball
    last: Ball
    spread: Ball
    halvings: int


def count_zeros(
    factors: list[Factor],
    ends: Ends,
    radius: Ball,
    checks: Checks,
    progress: Callable[[float], object],
) -> int:
    """Count the zeros of row·(the product of `factors`)·column, where `ends`(λ) gives those two.

    The factors are polynomials in λ/`radius`. The function must be analytic on the triangle, and
    real for real λ.
    """
    turns: list[Turn] = []
    done, tries = 0.0, count()
    for start, stop in pairwise([acb(1), acb(0, 1), acb(0)]):
        line = acb_poly([(start + stop) / 2, (stop - start) / 2])
        product = Product(acb_poly(), factors).along(line)
        for turn in _turns(product, line * radius, ends, 0, tries):
            turns.append(turn)
            done += 2.0 ** -(turn.halvings + 1)
            progress(done)
    spread = max(turn.spread for turn in turns)
    claim = f"on {len(turns)} segments of the contour, E's enclosure has radius/|centre| < 0.7"
    checks.require("count", claim, spread, _SPREAD)
    angle = turns[0].first
    for turn in turns:
        angle = turn.last + 2 * arb.pi() * _integer((angle - turn.first) / (2 * arb.pi()))
    # The path's mirror image in the real axis turns as far again.
    return _integer((angle - turns[0].first) / arb.pi())


def _turns(
    product: Product, line: Polynomial, ends: Ends, halvings: int, tries: Iterator[int]
) -> Iterator[Turn]:
    """Halve the segment λ = `line`(τ) until the function keeps away from 0 on each part."""
    if len(product.factors) == 1:
        row, column = ends(line(-1).union(line(1)))
        value = sum(
            entry * (left * right)
            for left, entries in zip(row, product.factors[0], strict=True)
            for entry, right in zip(entries, column, strict=True)
        )
        centre = value[0].mid()
        spread = (size((value - centre).coeffs()) / abs(centre)).upper()
        if spread < _SPREAD:
            angle = centre.arg() + within(spread.asin())
            first, last = (angle + product.exponent(tau).imag for tau in (-1, 1))
            yield Turn(first, last, spread, halvings)
            return
    if halvings >= _MOST_HALVINGS or next(tries) >= _MOST_SEGMENTS:
        raise failure("count", f"could not show that E ≠ 0 near λ = {complex(line(0)):.6g}")
    for half in _HALVES:
        yield from _turns(product.along(half), line(half), ends, halvings + 1, tries)


def _integer(ball: Ball) -> int:
    if (found := ball.unique_fmpz()) is None:
        raise failure("count", "the argument of E does not add up to a whole number of turns")
    return int(found)
