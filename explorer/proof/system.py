"""The eigenvalue problem Y′ = AY for Y = (u, w, χ, z), and its solutions ahead (Lemma 5)."""

from flint import acb_mat

from explorer.proof.balls import Ball, Matrix
from explorer.proof.gas import Gas


def dimension(gas: Gas) -> int:
    """With D = 0, z is χ and is left out."""
    return 4 if gas.diffuses else 3


def entries(gas: Gas, lam: Ball, b: Ball, rate: Ball, coupling: Ball) -> list[list[Ball]]:
    """The rows of A. Each of b, K and g is a ball or a polynomial, and enters once, as a term."""
    q = gas.q
    if not gas.diffuses:
        return [[b, lam, -q], [1, 0, q], [coupling, 0, rate + lam]]
    return [
        [b, lam, -q, 0],
        [1, 0, 0, q],
        [coupling, 0, 0, rate + lam],
        [0, 0, 1 / gas.D, -1 / gas.D],
    ]


def fuel_root(gas: Gas, lam: Ball) -> Ball:
    """ν, the root of Dν² + ν = λ with a positive real part."""
    return 2 * lam / (1 + (1 + 4 * gas.D * lam).sqrt())


def slow_root(lam: Ball, b: Ball) -> Ball:
    """m, the root of m² − bm = λ with a negative real part."""
    return -lam / (b / 2 + (b * b / 4 + lam).sqrt())


def conditions_ahead(gas: Gas, lam: Ball) -> Matrix:
    """Two rows. A solution decays ahead of ignition if and only if both annul it there."""
    m = gas.b_ig / 2 - (lam + gas.c * gas.c / 4).sqrt()
    d = gas.D * fuel_root(gas, lam)
    rows = [[1, -m, 0, -m * gas.q * gas.D / (1 + d)], [0, 0, 1, d]]
    return acb_mat([row[: dimension(gas)] for row in rows])
