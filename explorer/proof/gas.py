"""The parameters as exact numbers, and bounds on the rate K = kφ (Lemma 1)."""

from flint import arb, arb_poly, arb_series

from explorer.core.parameters import Parameters, paper_rate
from explorer.proof.balls import SERIES_TERMS, TERMS, Ball, Fit, Polynomial, decimal, size, span

_NEGLIGIBLE = 1e-44  # below this a rate is fitted by 0, and counted as error


class Gas:
    """Balls that hold the theorem's parameters. Throughout, b = û − 1."""

    def __init__(self, p: Parameters) -> None:
        names = "q", "E_A", "k", "D", "u_plus", "u_ig"
        self.exact = {name: repr(getattr(p, name)).removesuffix(".0") for name in names}
        self.q, self.E_A, self.k, self.D, u_plus, u_ig = (decimal(getattr(p, n)) for n in names)
        if p.k == paper_rate(p.E_A):
            self.k, self.exact["k"] = (self.E_A / 2).exp(), "exp(E_A/2)"
        self.diffuses = p.D > 0
        self.c = 1 - u_plus
        self.a_squared = self.c * self.c - 2 * self.q
        self.b_ig = u_ig - 1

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


def _cut(series: Polynomial, most: Ball) -> Fit:
    """Shorten the Taylor series of a function that is at most `most` on |τ| ≤ 2."""
    terms = series.coeffs()
    unseen = most * arb(2) ** (1 - series.prec)  # by Cauchy's estimate
    return Fit(arb_poly(terms[:TERMS]), size(terms[TERMS:]) + unseen)
