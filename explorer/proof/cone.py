"""A plane of solutions that decay down the tail, for every λ of the disc (Lemma 6)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from explorer.proof.balls import Ball, Matrix, complex_within, greatest, within
from explorer.proof.existence import Tail
from explorer.proof.gas import Gas
from explorer.proof.result import Checks
from explorer.proof.system import dimension, entries, fuel_root, slow_root

_PARTS = 200  # of the range of b


class Plane(NamedTuple):
    """Where the tail starts, the decaying solutions are spanned by the columns of frame·graph."""

    frame: Matrix
    graph: Matrix


def coordinates(gas: Gas, lam: Ball, b: Ball) -> tuple[Matrix, Matrix]:
    """S and its inverse. The first two coordinates of ξ = SY grow with x, and the rest decay."""
    m, d, n = slow_root(lam, b), gas.D * fuel_root(gas, lam), dimension(gas)
    s = 1 / (1 + 2 * d)
    there = [[1, -m, 0, 0], [0, 0, 1, d], [0, 1, 0, 0], [0, 0, -1 / (1 + d), 1]]
    back = [
        [1, 0, m, 0],
        [0, 0, 1, 0],
        [0, (1 + d) * s, 0, -d * (1 + d) * s],
        [0, s, 0, (1 + d) * s],
    ]
    return acb_mat([row[:n] for row in there[:n]]), acb_mat([row[:n] for row in back[:n]])


def find_cone(gas: Gas, tail: Tail, disc: Ball, checks: Checks) -> list[Ball]:
    """Return weights for which every row's diagonal outweighs the rest, all down the tail."""
    tables = [_table(H) for H in _tail_matrices(gas, tail, disc)]
    weights = _propose_weights(tables)
    shortfall = greatest(
        -sum(entry * weight for entry, weight in zip(row, weights, strict=True)) / weights[i]
        for table in tables
        for i, row in enumerate(table)
    )
    checks.require("cone", "each diagonal entry outweighs its row, all down the tail", shortfall, 0)
    return weights


def decaying_plane(gas: Gas, tail: Tail, weights: list[Ball], lam: Ball) -> Plane:
    graph = [[complex_within(weight / weights[j]) for j in (0, 1)] for weight in weights[2:]]
    return Plane(coordinates(gas, lam, tail.b)[1], acb_mat([[1, 0], [0, 1], *graph]))


def _tail_matrices(gas: Gas, tail: Tail, lam: Ball) -> Iterator[Matrix]:
    """Balls that between them hold H, where ξ′ = Hξ, at every x of the tail."""
    a = gas.a_squared.sqrt()
    ends = [a + (tail.b.upper() - a) * i / _PARTS for i in range(_PARTS + 1)]
    for b in map(arb.union, ends, ends[1:]):
        rate = arb(0).union(gas.greatest_rate(b))
        coupling = arb(0).union(gas.greatest_rate(b, 1) * tail.zeta)
        there, back = coordinates(gas, lam, b)
        H = there * acb_mat(entries(gas, lam, b, rate, coupling)) * back
        m = slow_root(lam, b)
        H[0, 2] -= m / (2 * m - b) * within(tail.slope)  # S varies with x
        yield H


def _table(H: Matrix) -> list[list[Ball]]:
    """Lower bounds on ±Re of the diagonal, and on minus the modulus of the rest."""
    table = [[(-abs(entry)).lower() for entry in row] for row in H.tolist()]
    for i, row in enumerate(table):
        row[i] = (H[i, i].real if i < 2 else -H[i, i].real).lower()
    return table


def _propose_weights(tables: list[list[list[Ball]]]) -> list[Ball]:
    """Positive weights, from floating point. Any that pass the check will do."""
    values = np.array([[[float(entry) for entry in row] for row in table] for table in tables])
    weights = np.ones(values.shape[1])
    with np.errstate(all="ignore"):
        pulls = abs(values) / abs(np.diagonal(values, axis1=1, axis2=2))[..., None]
        pulls -= np.eye(len(weights))
        for _ in range(100):
            weights = np.fmin(1 + 1.01 * (pulls @ weights).max(axis=0), 1e100)
    return [arb(weight) for weight in np.fmax(weights, 1).tolist()]
