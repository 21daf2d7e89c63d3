"""Radau IIA collocation on [0, 1]: L-stable, so a step may be far longer than the fast scales."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray


def radau(stages: int) -> tuple[NDArray, NDArray, NDArray]:
    """Return the nodes, the Butcher matrix A and its inverse, of the method of order 2·stages − 1.

    Over a step h, the values at the nodes are y₀ + h·A @ slopes. So A integrates, and its inverse
    differentiates.
    """
    defining = legendre.Legendre.basis(stages) - legendre.Legendre.basis(stages - 1)
    roots = defining.roots().real
    roots -= defining(roots) / defining.deriv()(roots)
    roots[-1] = 1.0
    lagrange = np.linalg.inv(legendre.legvander(roots, stages - 1))
    integrals = legendre.legval(roots, legendre.legint(lagrange, lbnd=-1))
    integrate = np.ascontiguousarray(integrals.T / 2)
    return (roots + 1) / 2, integrate, np.linalg.inv(integrate)
