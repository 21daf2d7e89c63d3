"""Stretches with constant coefficients, whose true transition is a matrix exponential."""

from flint import acb_mat, arb, arb_poly

from explorer.proof.balls import Fit
from explorer.proof.existence import Stretch
from explorer.proof.system import entries


def constant(half, values, errors=(0, 0, 0)):
    """A stretch on which the polynomials for b, K and g are constants."""
    fits = (Fit(arb_poly([value]), arb(error)) for value, error in zip(values, errors, strict=True))
    return Stretch(arb(half), *fits)


def flow(gas, lam, values, length):
    return (acb_mat(entries(gas, lam, *values)) * length).exp()
