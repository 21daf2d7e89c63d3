"""Radau IIA collocation on [0, 1]: L-stable, so a step may be far longer than the fast scales."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray


class Tableau(NamedTuple):
    """The values at `nodes` are y₀ + h·integrate @ slopes; `differentiate` is its inverse."""

    nodes: NDArray
    integrate: NDArray
    differentiate: NDArray


def radau(stages: int) -> Tableau:
    """Return the tableau of order 2·stages − 1."""
    defining = legendre.Legendre.basis(stages) - legendre.Legendre.basis(stages - 1)
    roots = defining.roots().real
    roots -= defining(roots) / defining.deriv()(roots)
    roots[-1] = 1.0
    lagrange = np.linalg.inv(legendre.legvander(roots, stages - 1))
    integrals = legendre.legval(roots, legendre.legint(lagrange, lbnd=-1))
    integrate = np.ascontiguousarray(integrals.T / 2)
    return Tableau((roots + 1) / 2, integrate, np.linalg.inv(integrate))
