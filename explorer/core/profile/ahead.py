"""The wave ahead of ignition, where nothing burns and û falls from u_ig to u₊.

There 1 − ẑ decays like exp(−x/D), and û′ = F(û) + σq(1 − ẑ). Reflected in both x and u, that is the
fluid's equation behind ignition (see `equations`), with u₊ for the burned state and a negative heat
that is released at the constant rate 1/D. So one sweep solves it.
"""

from explorer.core.errors import UnresolvedError
from explorer.core.gas import gas_of, preheat_of
from explorer.core.ignition import constant_rate
from explorer.core.parameters import Parameters
from explorer.core.profile.elements import Curve, constant_curve
from explorer.core.profile.equations import VANISHING_D, Equations
from explorer.core.profile.fluid_sweep import BURNED, sweep_fluid
from explorer.core.profile.sweeps import PROFILE_TOLERANCE


def solve_ahead(p: Parameters, deficit: float) -> Curve:
    """Return u_ig − û as a curve whose depth is x, given σq(1 − ẑ) at x = 0."""
    gas, cold = gas_of(p), constant_curve(0.0)
    law = constant_rate(1 / preheat_of(p) if deficit else gas.inflow)
    ends = p.u_ig - gas.sonic, p.u_ig - p.u_plus, gas.a_at(0)
    reflected = Equations(-deficit, law, gas.law, VANISHING_D, 0.0, *ends, gas.scale, side=-1.0)
    end, widths, series, *_ = sweep_fluid(reflected, cold.widths, cold.series, PROFILE_TOLERANCE)
    if end != BURNED:
        raise UnresolvedError("the march ahead of ignition does not reach the unburned state")
    return Curve(widths.copy(), series[:, :3].copy())
