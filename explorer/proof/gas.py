"""The parameters as exact numbers, and bounds on the rate K = kφ (Lemma 1)."""

import math
from dataclasses import dataclass

from flint import arb, arb_poly, arb_series

from explorer.core.errors import BadValueError
from explorer.core.parameters import Parameters, paper_rate
from explorer.proof.balls import SERIES_TERMS, TERMS, Ball, Fit, Polynomial, decimal, size, span

_NEGLIGIBLE = 1e-44  # below this a rate is fitted by 0, and counted as error
_NAMES = "q", "E_A", "k", "D", "u_plus", "u_ig"


@dataclass(frozen=True)
class Gas:
    """Balls that hold the theorem's parameters. Throughout, b = û − 1.

    Attributes:
        exact: the numbers that the balls hold, as text.

    Raises:
        ValueError: for a wave that the lemmas do not cover.
    """

    parameters: Parameters
    exact: dict[str, str]
    q: Ball
    E_A: Ball
    k: Ball
    D: Ball
    diffuses: bool
    c: Ball
    a_squared: Ball
    b_ig: Ball

    def __init__(self, p: Parameters) -> None:
        _check_covered(p)
        exact = {name: repr(getattr(p, name)).removesuffix(".0") for name in _NAMES}
        q, E_A, k, D, u_plus, u_ig = (decimal(getattr(p, name)) for name in _NAMES)
        if p.k == paper_rate(p.E_A):
            k, exact["k"] = (E_A / 2).exp(), "exp(E_A/2)"
        c = 1 - u_plus
        vars(self).update(parameters=p, exact=exact, q=q, E_A=E_A, k=k, D=D, diffuses=p.D > 0)
        vars(self).update(c=c, a_squared=c * c - 2 * q, b_ig=u_ig - 1)

    def rate(self, b: Ball) -> Ball:
        """K, for b above ignition."""
        return self.k * (-self.E_A / (b - self.b_ig)).exp()

    def greatest_rate(self, b: Ball, derivative: int = 0) -> Ball:
        """A bound on |K|, |K′| or |K″| at this b and all smaller."""
        E, excess = self.E_A, (b - self.b_ig).upper()
        if excess <= 0:
            return arb(0)

        def peak(power: int) -> Ball:
            """The greatest k·exp(−E/s)/s^power for s up to the excess."""
            s = excess.min(E / power) if power else excess
            return self.k * (-E / s).exp() / s**power

        if derivative == 2:
            return (E * E * peak(4) + 2 * E * peak(3)).upper()
        return (E * peak(2) if derivative else peak(0)).upper()

    def fit_rates(self, b: Polynomial) -> tuple[Fit, Fit]:
        """K and K′ along the polynomial b. Their error is infinite if b varies too much."""
        bounds = [self.greatest_rate(span(b), derivative) for derivative in (0, 1)]
        if all(bound < _NEGLIGIBLE for bound in bounds):
            return Fit(arb_poly(), bounds[0]), Fit(arb_poly(), bounds[1])
        excess = b - self.b_ig
        swing = size(c * 2**j for j, c in enumerate(excess.coeffs()) if j)  # on |τ| ≤ 2
        if not swing < excess[0]:
            return Fit(arb_poly(), arb.pos_inf()), Fit(arb_poly(), arb.pos_inf())
        inverse = 1 / arb_series(excess.coeffs(), prec=SERIES_TERMS)
        rate = (inverse * -self.E_A).exp() * self.k
        slope = rate * inverse * inverse * self.E_A
        most = self.k * (-self.E_A / (excess[0] + swing)).exp()
        return _cut(rate, most), _cut(slope, most * self.E_A / (excess[0] - swing) ** 2)


def _check_covered(p: Parameters) -> None:
    if not isinstance(p, Parameters):
        raise TypeError(f"p must be Parameters, not {type(p).__name__}")
    for covered, other in (
        (p.wave == "strong", f"wave = {p.wave!r}"),
        (p.phi is None, "a typed phi"),
        (p.flux is None, f"a typed flux ({p.flux!r})"),
        (p.model == "majda", f"model = {p.model!r}"),
        (p.u_off == math.inf, "a bump (a finite u_off)"),
        (p.E_A != 0, "step ignition (E_A = 0)"),
        # The lemmas use these signs, so they do not rest on the ranges that Parameters allows.
        (p.E_A > 0, f"E_A = {p.E_A}"),
        (p.q >= 0, f"q = {p.q}"),
        (p.k > 0, f"k = {p.k}"),
        (p.D >= 0, f"D = {p.D}"),
        (p.u_plus < 1, f"u_plus = {p.u_plus}"),
        (p.a > 0, "the Chapman–Jouguet wave (q = q_max)"),
    ):
        if not covered:
            raise BadValueError(
                f"the proof does not cover {other}: it covers strong waves with the paper's "
                "ignition function, Burgers' flux, model = 'majda', E_A > 0, k > 0, 0 ≤ q < q_max, "
                "D ≥ 0, u_plus < 1 and any u_ig"
            )


def _cut(series: Polynomial, most: Ball) -> Fit:
    """Shorten the Taylor series of a function that is at most `most` on |τ| ≤ 2."""
    terms = series.coeffs()
    unseen = most * arb(2) ** (1 - series.prec)  # by Cauchy's estimate
    return Fit(arb_poly(terms[:TERMS]), size(terms[TERMS:]) + unseen)
