"""An approximate wave, one interval at a time, and how far it is from solving the equations."""

from typing import NamedTuple

from flint import arb, arb_poly

from explorer.proof.balls import Ball, Polynomial, size, span
from explorer.proof.gas import Gas

TUBE = 2.0**-10  # bounds on the rate hold this far from the polynomial b


class PieceData(NamedTuple):
    """Any polynomials b, ζ and r = ẑ/ζ, on an interval of x where x − centre = half·τ."""

    half: float
    b: Polynomial
    zeta: Polynomial
    r: Polynomial


class Piece:
    """An exact copy of a `PieceData`'s midpoints, with bounds that hold for one gas.

    Attributes:
        defects: bounds on the residuals of the three equations, per unit of x.
        most: bounds on K, |K′| and |K″| within `TUBE` of b.
    """

    def __init__(self, gas: Gas, half: float, b: Polynomial, zeta: Polynomial, r: Polynomial):
        b, zeta, r = (arb_poly([arb(c).mid() for c in f.coeffs()]) for f in (b, zeta, r))
        if not gas.diffuses:
            r = arb_poly([1])
        self.half: Ball = arb(float(half))
        self.b, self.zeta, self.r = b, zeta, r
        self.spans = span(b), span(zeta), span(r)
        self.rate, self.slope = gas.fit_rates(b)
        self.most = [gas.greatest_rate(self.spans[0] + TUBE, order) for order in range(3)]
        per_x, burning = 1 / self.half, self.rate.polynomial * r
        residuals = [
            b.derivative() * per_x - (b * b - gas.a_squared) * arb(0.5) + zeta * gas.q,
            zeta.derivative() * per_x - burning * zeta,
        ]
        if gas.diffuses:
            residuals.append(r.derivative() * per_x - (1 - r) * (1 / gas.D) + burning * r)
        self.defects = [size(residual.coeffs()) for residual in residuals]

    def at(self, tau: float) -> tuple[Ball, Ball, Ball]:
        """τ = 1 is the end nearer to the front."""
        return self.b(arb(tau)), self.zeta(arb(tau)), self.r(arb(tau))
