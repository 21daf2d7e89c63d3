"""A stretch's transition matrix as a polynomial in λ (Lemma 13)."""

import math

from flint import acb, acb_poly, arb

from explorer.proof.balls import Ball, Polynomial, complex_within, norm, size
from explorer.proof.evans import transition
from explorer.proof.existence import Stretch
from explorer.proof.gas import Gas
from explorer.proof.result import failure
from explorer.proof.system import entries

_ALIASING = 1e-27  # the aim; whatever it comes to is counted as error
_MOST_NODES = 400


def interpolate(gas: Gas, stretch: Stretch, radius: Ball) -> list[list[Polynomial]]:
    """Polynomials in λ/`radius` whose values hold the transition matrix, for |λ| ≤ `radius`."""
    nodes, aliasing = _choose_nodes(gas, stretch, radius)
    upper = [
        transition(gas, stretch, radius * acb(arb(2 * j) / nodes).exp_pi_i())
        for j in range(nodes // 2 + 1)
    ]
    values = upper + [matrix.conjugate() for matrix in upper[-2:0:-1]]  # A is real for real λ

    def fit(i: int, j: int) -> Polynomial:
        # The forward transform has exp(−2πi·jk/N), as the coefficients do.
        terms = [term / nodes for term in acb.dft([matrix[i, j] for matrix in values])]
        # Radii would swell as the polynomial is shifted, so they all go into its constant.
        error = aliasing + size(term.rad() for term in terms)
        return acb_poly([term.mid() for term in terms]) + complex_within(error)

    indices = range(upper[0].nrows())
    return [[fit(i, j) for j in indices] for i in indices]


def _choose_nodes(gas: Gas, stretch: Stretch, radius: Ball) -> tuple[int, Ball]:
    """An even number of nodes, and a bound on the error of interpolating at them."""
    choices = []
    for ratio in (4**power for power in range(1, 12)):
        most = 2 * greatest_entry(gas, stretch, ratio * radius) / (1 - arb(1) / ratio)
        needed = float((most / _ALIASING).log()) / math.log(ratio)
        if needed < _MOST_NODES:
            nodes = 2 * max(math.ceil(needed / 2), 1)
            choices.append((nodes, (most / ratio**nodes).upper()))
    if not choices:
        raise failure("transition", f"a piece needs more than {_MOST_NODES} values of λ")
    return min(choices)


def greatest_entry(gas: Gas, stretch: Stretch, radius: Ball) -> Ball:
    """A bound on each entry of the transition matrix, for |λ| ≤ `radius`."""
    # As K ≥ 0, A's entries are greatest at λ = radius. With u and χ scaled, they grow as its root.
    A, scale = entries(gas, radius, *stretch.values()), radius.sqrt().max(1)
    weights = [scale, 1, scale, 1]
    speed = norm(
        [entry * weights[j] / weights[i] for j, entry in enumerate(row)] for i, row in enumerate(A)
    )
    return scale * (2 * stretch.half * speed).exp()
