"""Taylor polynomials that nearly solve the equations. Their residuals are bounded elsewhere."""

from collections.abc import Sequence
from operator import mul

from flint import acb, acb_poly, arb, arb_poly

from explorer.proof.balls import TERMS, Ball, Polynomial
from explorer.proof.gas import Gas


def _last(left: Sequence[Ball], right: Sequence[Ball]) -> Ball:
    """The coefficient of a product whose order is that of `right`'s last."""
    return sum(map(mul, left, reversed(right)))


def profile(gas: Gas, half: float, state: Sequence[Ball], terms: int = TERMS) -> list[Polynomial]:
    """b, ζ and r in powers of τ, from their values at τ = 0."""
    b, zeta, r = ([value.mid()] for value in state)
    inverse = [1 / (b[0] - gas.b_ig)]  # of û − u_ig
    rate = [gas.k * (-gas.E_A * inverse[0]).exp() if inverse[0] > 0 else arb(0)]
    rises, log_slope, burning = [], [], []
    for j in range(terms - 1):
        step, first = arb(half) / (j + 1), int(j == 0)
        burning.append(_last(rate, r))
        rises.append((step * ((_last(b, b) - first * gas.a_squared) / 2 - gas.q * zeta[j])).mid())
        b.append(rises[j])
        zeta.append((step * _last(burning, zeta)).mid())
        change = (first - r[j]) / gas.D - _last(burning, r) if gas.diffuses else arb(0)
        r.append((step * change).mid())
        inverse.append((-inverse[0] * _last(rises, inverse)).mid())
        log_slope.append(-gas.E_A * (j + 1) * inverse[j + 1])
        rate.append((_last(log_slope, rate) / (j + 1)).mid())
    return [arb_poly(b), arb_poly(zeta), arb_poly(r)]


def fundamental(A: Sequence[Sequence[Polynomial]]) -> list[list[Polynomial]]:
    """The solution of dY/dτ = AY that is the identity at τ = 0."""
    rows = [[entry.coeffs() for entry in row] for row in A]
    columns = []
    for start in range(len(A)):
        Y = [[acb(int(i == start))] for i in range(len(A))]
        for j in range(1, TERMS):
            slopes = [sum(map(_last, row, Y), acb(0)) for row in rows]
            for series, slope in zip(Y, slopes, strict=True):
                series.append((slope / j).mid())
        columns.append([acb_poly(series) for series in Y])
    return [list(row) for row in zip(*columns, strict=True)]
