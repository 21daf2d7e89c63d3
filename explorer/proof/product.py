"""A long product of matrices that depend on λ, along a segment (Lemma 14).

Each entry is a polynomial in τ, for |τ| ≤ 1, whose value in balls holds the true one. Its error is
in the radii of its coefficients.
"""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from flint import acb_poly, arb

from explorer.proof.balls import Ball, Polynomial, complex_within, size

Factor = Sequence[Sequence[Polynomial]]

# These trade speed for accuracy. The enclosures hold whatever they are.
_NEGLIGIBLE = 2.0**-6  # a term that is dropped, as a share of the error
_STEEPEST = 6.0  # the greatest rate of growth that is divided out
_STEADY = 1.0  # how much two factors may vary, as a share of their size, and still be multiplied
_EXPONENTIAL_TERMS = 60


class Product(NamedTuple):
    """Stands for exp(`exponent`) times the product of `factors`."""

    exponent: Polynomial
    factors: list[Factor]

    def along(self, line: Polynomial) -> "Product":
        """The same function of `line`(τ), in as few factors as keep it accurate."""
        exponent, factors = self.exponent(line), []
        for factor in self.factors:
            rate, flat = _flatten([[shorten(entry(line)) for entry in row] for row in factor])
            exponent += acb_poly([0, rate])
            factors.append(flat)
        # In pairs: one after another, the balls would swell with every factor.
        while len(fewer := _multiply_pairs(factors)) < len(factors):
            factors = fewer
        return Product(exponent, factors)


def shorten(polynomial: Polynomial) -> Polynomial:
    """Count the last terms as error, as far as they are small beside it."""
    terms, noise = polynomial.coeffs(), polynomial[0].rad() * _NEGLIGIBLE
    kept = len(terms)
    while kept > 1 and abs(terms[kept - 1]) < noise:
        kept -= 1
    return polynomial.truncate(kept) + complex_within(size(terms[kept:]))


def exponential(rate: Ball) -> Polynomial:
    """exp(`rate`·τ)."""
    terms = [rate**j / arb.fac_ui(j) for j in range(_EXPONENTIAL_TERMS + 1)]
    return shorten(acb_poly(terms[:-1]) + complex_within(abs(terms[-1]) * abs(rate).exp()))


def _flatten(factor: Factor) -> tuple[Ball, Factor]:
    """A rate, and the factor over exp(rate·τ). It then varies less, so segments can be longer."""
    largest = _largest(factor)
    rate = (largest[1] / largest[0]).mid()
    decay = exponential(-rate)
    # Beside a zero the rate is large, and dividing by it would only lose accuracy.
    if not (abs(rate) < _STEEPEST and _variation(largest * decay) < _variation(largest)):
        return 0, factor
    return rate, [[shorten(entry * decay) for entry in row] for row in factor]


def _multiply_pairs(factors: Sequence[Factor]) -> list[Factor]:
    fewer, rest = [], list(factors)
    while rest:
        left = rest.pop(0)
        if rest and all(_variation(_largest(factor)) < _STEADY for factor in (left, rest[0])):
            columns = list(zip(*rest.pop(0), strict=True))
            left = [[shorten(sum(map(mul, row, column))) for column in columns] for row in left]
        fewer.append(left)
    return fewer


def _variation(polynomial: Polynomial) -> Ball:
    return size(polynomial.coeffs()[1:]) / abs(polynomial[0]).mid()


def _largest(factor: Factor) -> Polynomial:
    return max((entry for row in factor for entry in row), key=lambda entry: abs(entry[0]).mid())
