"""The sliders' scales, and how other parameters move to keep a changed one valid."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from explorer.app.engine.units import units_of
from explorer.core.formula.parse import tidy
from explorer.core.gas import Gas, gas_of, gas_with
from explorer.core.ignition import ignition_of
from explorer.core.kinds import KINDS, ignored_by
from explorer.core.parameters import RANGES, Parameters, paper_rate


class Scale(NamedTuple):
    """A slider's positions, and their conversion to values and back."""

    low: float
    high: float
    step: float
    value: Callable[[float], float] = lambda position: round(position, 6)
    position: Callable[[float], float] = float

    def notch(self, value: float) -> int:
        """Return how many steps from the low end a value is."""
        return round((self.position(value) - self.low) / self.step)

    def at_notch(self, notch: int) -> float:
        return self.value(self.low + notch * self.step)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _logarithmic(low: float, high: float, step: float) -> Scale:
    return Scale(low, high, step, lambda position: _rounded(10**position), math.log10)


def _from_zero(scale: Scale) -> Scale:
    """Add a notch for exactly 0 below a logarithmic scale."""
    low = scale.low - scale.step
    return scale._replace(
        low=low,
        value=lambda at: scale.value(at) if at > low + scale.step / 2 else 0.0,
        position=lambda value: max(scale.position(value), scale.low) if value else low,
    )


def largest_rate(E_A: float, width: float = math.inf) -> float:
    """Return where the k slider ends: well past the window of galloping, and well past the k that
    makes up for the height of a bump of this `width`."""
    decades = 3 + max(0.62, 4 / width) * E_A / math.log(10)
    return min(10.0 ** math.ceil(min(decades, 100)), RANGES["k"][1])


def rate_range(p: Parameters) -> tuple[float, float]:
    """Return the ends of the k slider. With a formula they make up for the size of φ."""
    if not (p.phi or p.flux):
        return 1e-4, largest_rate(p.E_A, p.u_off - p.u_ig)
    phi = ignition_of(replace(p, k=1))
    # A little below the spike, where the paper's φ gives the same top as `largest_rate`.
    hot = float(phi.floored(0.85 * (p.u_spike - p.u_ig))[0])
    low, high = -4 - max(math.log10(phi.fastest), 0), 3 - min(math.log10(hot), 0)
    return max(10.0 ** round(low), RANGES["k"][0]), min(10.0 ** math.ceil(high), RANGES["k"][1])


def has_cut_off(p: Parameters) -> bool:
    """Whether u_off needs a slider."""
    return "u_off" not in ignored_by(p) if p.phi else p.u_off < math.inf


SCALES = {
    "q": Scale(0, 0.5, 0.001),
    # A fourth root reaches exactly 0, and resolves both small E_A (bench) and large (galloping).
    "E_A": Scale(
        0, 2.79, 0.01, lambda at: min(_rounded(round(at**4, 9)), 60.0), lambda E_A: E_A**0.25
    ),
    "k": _logarithmic(-4, 3, 0.02),
    "D": _from_zero(_logarithmic(-3, 1.22, 0.02)),
    "u_plus": Scale(0, 0.69, 0.005),
    "u_ig": Scale(0.01, 1, 0.005),
    "u_off": Scale(1.3, 4, 0.01, position=lambda u_off: min(u_off, 4)),
}
# The distance of q below the edge, beyond which there is no wave.
GAP = _logarithmic(-7, -0.3, 0.02)


def scale_of(name: str, p: Parameters) -> Scale:
    """Return a slider's scale. It has the same notches for every flux, but in that flux's units."""
    scale, (heat, sonic, height) = GAP if name == "gap" else SCALES[name], units_of(p)
    unit = dict(q=heat, gap=heat, u_plus=sonic, u_ig=sonic, u_off=height).get(name)
    if not (p.flux and unit):
        return scale
    digits = math.ceil(-math.log10(unit * scale.step) - 1e-9)

    def value(at: float) -> float:
        exact = unit * scale.value(at)
        if name == "q" and at > scale.high - scale.step / 2:  # the last notch is CJ itself
            return exact
        return _rounded(exact) if name == "gap" else round(exact, digits)

    return scale._replace(value=value, position=lambda value: scale.position(value / unit))


_CLEARANCE = 0.01  # of the sonic state: the gap between a value that had to move and its limit
_SLOWEST = 200  # a threshold is moved if it would add more than this to −ln φ


def adjust(
    p: Parameters, name: str, value: float | str | None, scaled: bool, exact: bool = False
) -> tuple[Parameters, str]:
    """Set one parameter and move the others as little as needed. Also say what was moved.

    With `exact`, as for a typed value, whatever is valid is taken, and `value` is never changed.

    Raises:
        ValueError: if nothing can make the value valid.
    """
    values: dict[str, Any] = vars(p) | {name: value}
    if name == "flux" and isinstance(value, str):
        values[name] = tidy(value, name)
    if "u_off" in ignored_by(p) and name != "u_off":  # so that it limits nothing
        values["u_off"] = math.inf
    notice = [*_order_states(values, name, p), *_limit_heat(values, name, p.is_cj)]
    if not (exact and _is_valid(values)):
        notice += _keep_burning(values)
    if exact:
        values[name] = value
    moved = Parameters(**values)
    return replace(moved, k=paper_rate(moved.E_A)) if scaled else moved, " ".join(notice)


def _is_valid(values: dict[str, Any]) -> bool:
    try:
        Parameters(**values)
    except ValueError:
        return False
    return True


def _gas(values: dict[str, Any]) -> Gas:
    return gas_with(values["flux"], values["u_plus"])


def _order_states(values: dict[str, Any], name: str, before: Parameters) -> Iterator[str]:
    u_plus, u_ig, sonic = values["u_plus"], values["u_ig"], gas_of(before).sonic
    if name == "u_plus" and u_ig <= u_plus < sonic:
        values["u_ig"] = round(min(u_plus + _CLEARANCE * sonic, (u_plus + sonic) / 2), 12)
        yield f"u_ig was raised to {values['u_ig']:.6g}, to stay above u₊."
    if name == "u_ig" and 0 < u_ig <= u_plus:
        values["u_plus"] = round(max(u_ig - _CLEARANCE * sonic, 0), 12)
        yield f"u₊ was lowered to {values['u_plus']:.6g}, to stay below u_ig."
    if name == "flux" and u_plus < _gas(values).sonic <= u_ig < sonic:
        share = (u_ig - u_plus) / (sonic - u_plus)
        values["u_ig"] = float(f"{u_plus + share * (_gas(values).sonic - u_plus):.6g}")
        yield f"u_ig was lowered to {values['u_ig']:.6g}, to suit this flux."


def _limit_heat(values: dict[str, Any], name: str, at_cj: bool) -> Iterator[str]:
    q_max = _gas(values).q_max
    if (name in ("u_plus", "flux") and at_cj) or (name == "q" and values["q"] >= q_max):
        values["q"] = q_max
        yield f"q is held at the CJ boundary, {q_max:.6g}."
    elif values["q"] > q_max > 0 and not at_cj:
        values["q"] = float(f"{0.998 * q_max:.6g}")
        yield f"q is held at {values['q']:.6g}, below the CJ boundary at {q_max:.6g}."


def _keep_burning(values: dict[str, Any]) -> Iterator[str]:
    """Keep both thresholds far enough from the wave's states for its fuel to burn out."""
    u_plus, sonic = values["u_plus"], _gas(values).sonic
    if not (0 <= u_plus < sonic and values["q"] >= 0):
        return  # `Parameters` raises the error later
    states = Parameters(values["q"], u_plus=u_plus, u_ig=(u_plus + sonic) / 2, flux=values["flux"])
    hottest = states.u_minus if KINDS[values["wave"]].viscous else states.u_spike
    if values["phi"] is None:
        room = max(_CLEARANCE * sonic, values["E_A"] / _SLOWEST)
    else:
        room = _room_for_formula(values, states, hottest)
    yield from _hold_thresholds(values, states, hottest, room)


def _room_for_formula(values: dict[str, Any], states: Parameters, hottest: float) -> float:
    """Return the least room that keeps the gas alight, or just a clearance if none does."""
    sonic = gas_of(states).sonic
    with suppress(ValueError):  # `Parameters` raises the error later
        for share in _CLEARANCE, 0.02, 0.05, 0.1, 0.2, 0.5:
            trial, room = dict(values), share * sonic
            list(_hold_thresholds(trial, states, hottest, room))
            p = Parameters(**trial)
            rates = ignition_of(p)([states.u_minus - p.u_ig, hottest - p.u_ig])[0]
            if rates.min() >= p.k * math.exp(-_SLOWEST):
                return room
    return _CLEARANCE * sonic


def _hold_thresholds(
    values: dict[str, Any], states: Parameters, hottest: float, room: float
) -> Iterator[str]:
    if values["u_ig"] > (top := round(states.u_minus - room, 9)) > states.u_plus:
        values["u_ig"] = top
        yield f"u_ig is held at {top:.6g}, so that the burned gas is still alight."
    if values["u_off"] < (least := max(round(hottest + room, 9), states.u_spike)):
        values["u_off"] = least
        yield f"u_off is held at {least:.6g}, so that the hottest gas is still alight."
