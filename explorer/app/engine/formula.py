"""Going from a point to one with a typed ignition function."""

import math
from dataclasses import replace

from explorer.app.engine.units import units_of
from explorer.core.formula.parse import parse, tidy
from explorer.core.parameters import Parameters
from explorer.trail.stretches import log_peak_rate, with_log_peak_rate

# Each shape's name, its formula, and what the page says of it.
SHAPES = {
    "Arrhenius with a cut-off": ("exp(-E_A/u)", "This φ jumps from 0 at u_ig."),
    "Power law": ("(u/2)^E_A", "Here E_A is the power."),
    "Linear": ("u - u_ig", "This φ rises steadily from u_ig."),
    "Saturating": ("tanh(2(u - u_ig))", "This φ levels off at 1."),
}


def first_cut_off(p: Parameters) -> float:
    """Return the u_off that a bump starts with: 2.5 for Burgers' flux."""
    return float(f"{2.5 * units_of(p).height:.3g}")


def as_formula(p: Parameters) -> str:
    """Return the point's ignition function as text, though it be built in."""
    if p.phi:
        return p.phi
    if p.E_A == 0:
        return "1"
    if p.u_off == math.inf:
        return "exp(-E_A/(u - u_ig))"
    return "exp(-E_A/(u - u_ig) - E_A/(u_off - u))"


def with_formula(p: Parameters, text: str) -> Parameters:
    """Return `p` with this φ, and a finite u_off only if φ uses it. Or raise a ValueError."""
    u_off = math.inf
    if "u_off" in parse(tidy(text)).names:
        u_off = first_cut_off(p) if p.u_off == math.inf else p.u_off
    return replace(p, phi=text, u_off=u_off)


def with_shape(p: Parameters, text: str) -> Parameters:
    """As `with_formula`, with an E_A that shows the shape, and a fire that is about as fast."""
    shaped = with_formula(p, text)
    if p.E_A == 0 and "E_A" in parse(text).names:
        shaped = replace(shaped, E_A=Parameters.E_A)
    if abs(log_peak_rate(shaped) - log_peak_rate(p)) < math.log(10):
        return shaped
    return replace(shaped, k=float(f"{with_log_peak_rate(shaped, log_peak_rate(p)).k:.2g}"))
