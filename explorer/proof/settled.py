"""A tail that is near the burned state, and the solutions that decay down it (Lemmas 9 and 10)."""

from collections.abc import Sequence
from itertools import combinations

from flint import acb_mat

from explorer.proof.balls import Ball, Matrix, complex_within, identity, minors, norm
from explorer.proof.existence import Errors, state_behind
from explorer.proof.gas import Gas
from explorer.proof.pieces import TUBE, Piece
from explorer.proof.result import Checks
from explorer.proof.system import dimension, entries, fuel_root, slow_root


def settle_tail(gas: Gas, last: Sequence[tuple[Piece, Errors]], checks: Checks) -> Ball:
    """Check Lemma 9's hypotheses at the back of the first of these pieces. Returns the drift."""
    b, zeta = state_behind(*last[0])
    low, high = _trap(gas, b, zeta)
    checks.require("tail", "û > 1 and û > u_ig, all down the tail", gas.b_ig.max(0), low)
    ceiling = last[-1][0].spans[0].upper() + TUBE
    checks.require("tail", "the last piece's bound on K holds there too", high, ceiling)
    return tail_drift(gas, b, zeta)


def tail_drift(gas: Gas, b: Ball, zeta: Ball) -> Ball:
    """A bound on ∫(|b − a| + |K − K(a)| + g) over a tail that starts from this state."""
    a, (low, high) = gas.a_squared.sqrt(), _trap(gas, b, zeta)
    unburned = zeta * (1 / gas.rate(low) + gas.D)  # ∫ζ
    distance = (abs(b - a) + gas.q * unburned) * 2 / (low + a)  # ∫|b − a|
    coupling = gas.E_A * zeta / (low - gas.b_ig) ** 2  # ∫g
    return (distance * (1 + gas.greatest_rate(high, 1)) + coupling).upper()


def _trap(gas: Gas, b: Ball, zeta: Ball) -> tuple[Ball, Ball]:
    """The least and greatest b in that tail."""
    return b.min(gas.a_squared.sqrt()), b.max((gas.a_squared + 2 * gas.q * zeta).sqrt())


def decaying_minors(gas: Gas, drift: Ball, lam: Ball) -> list[Ball]:
    """W, the minors of the solutions that decay behind, where the tail starts (Lemma 10)."""
    n, a = dimension(gas), gas.a_squared.sqrt()
    rate = gas.rate(a)
    m, nu = slow_root(lam, a), fuel_root(gas, lam + rate)
    mu, chi = a - m, 1 + gas.D * nu
    plane = [[mu, gas.q * (chi + mu) / (m - nu)], [1, 0], [0, chi], [0, 1]]
    limit = [minor for [minor] in minors(plane[:n])]
    roots = [mu, nu, m] + ([-nu - 1 / gas.D] if gas.diffuses else [])
    gaps = [one + other - mu - nu for one, other in combinations(roots, 2)][1:]
    B = _compound(entries(gas, lam, a, rate, 0)) - identity(len(limit)) * (mu + nu)
    error = norm([minor] for minor in limit) * (_greatest_flow(B, gaps) * drift).expm1()
    return [minor + complex_within(error) for minor in limit]


def _greatest_flow(B: Matrix, gaps: Sequence[Ball]) -> Ball:
    """Bound ‖exp(Bt)‖ for t ≥ 0, if B's eigenvalues are 0 and `gaps`, which lie in Re < 0."""
    term, total = B, 1
    for gap in gaps:  # the terms of Putzer's formula
        term = term / -gap.real
        total += norm(term.tolist())
        term *= B - identity(B.nrows()) * gap
    return total


def _compound(A: Sequence[Sequence[Ball]]) -> Matrix:
    """If two columns solve Y′ = AY, their minors solve W′ = BW for this B."""
    pairs = list(combinations(range(len(A)), 2))

    def entry(i: int, j: int, k: int, n: int) -> Ball:
        return A[i][k] * (j == n) + A[j][n] * (i == k) - A[i][n] * (j == k) - A[j][k] * (i == n)

    return acb_mat([[entry(*row, *column) for column in pairs] for row in pairs])
