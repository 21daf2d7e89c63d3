"""Balls, and polynomials with an error bound on the interval −1 ≤ τ ≤ 1."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import combinations
from threading import RLock
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, ctx

# python-flint's annotations leave out much of its mixed arithmetic.
Ball = Any
Matrix = Any
Polynomial = Any

TERMS = 56  # of each polynomial
SERIES_TERMS = 3 * TERMS

_settings = RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set python-flint's precision, which is the whole process's, and then restore it."""
    with _settings:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, SERIES_TERMS
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def decimal(x: float) -> Ball:
    """The number that `x` prints as."""
    return arb(repr(float(x)))


def within(error: Ball) -> Ball:
    """All real numbers of size up to `error`."""
    return arb(0, error.abs_upper())


def complex_within(error: Ball) -> Ball:
    return acb(within(error), within(error))


def greatest(values: Iterable[Ball]) -> Ball:
    """An exact upper bound on them all. Unlike `max`, it does not pass over a NaN."""
    return reduce(arb.max, (arb(value).upper() for value in values)).upper()


def size(coefficients: Iterable[Ball]) -> Ball:
    """A bound on the polynomial with these coefficients."""
    return sum(map(abs, coefficients), arb(0)).upper()


def norm(rows: Iterable[Iterable[Ball]]) -> Ball:
    """A bound on a matrix's norm: its greatest sum of moduli along a row."""
    return greatest(size(row) for row in rows)


def identity(n: int) -> Matrix:
    return acb_mat([[int(i == j) for j in range(n)] for i in range(n)])


def minors(rows: Sequence[Sequence[Any]]) -> list[list[Any]]:
    """The matrix of all 2×2 minors. That of a product is the product of these."""
    columns = list(combinations(range(len(rows[0])), 2))
    return [[x[i] * y[j] - x[j] * y[i] for i, j in columns] for x, y in combinations(rows, 2)]


def span(polynomial: Polynomial) -> Ball:
    """A ball that holds all its values."""
    return polynomial[0] + within(size(polynomial.coeffs()[1:]))


class Fit(NamedTuple):
    """Stands for a function that is within `error` of `polynomial`."""

    polynomial: Polynomial
    error: Ball

    def times(self, other: "Fit") -> "Fit":
        product = self.polynomial * other.polynomial
        error = self.error * size(other.polynomial.coeffs())
        error += other.error * (size(self.polynomial.coeffs()) + self.error)
        return Fit(product.truncate(TERMS), error + size(product.coeffs()[TERMS:]))

    def widened(self, error: Ball) -> "Fit":
        return Fit(self.polynomial, self.error + error)

    def values(self) -> Ball:
        return span(self.polynomial) + within(self.error)

    def at(self, tau: float) -> Ball:
        return self.polynomial(arb(tau)) + within(self.error)
