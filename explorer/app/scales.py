"""What the sliders cover, and what gives way when one parameter limits another."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from explorer.core.parameters import Parameters, cj_heat_release, paper_rate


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


def largest_rate(E_A: float) -> float:
    """Return where the k slider ends: at least a thousand times the paper's scaling."""
    return 10.0 ** math.ceil(3 + math.log10(paper_rate(E_A)))


SCALES = {
    "q": Scale(0.001, 0.499, 0.001),
    # A fourth root reaches exactly 0, and leaves room for both the bench and galloping.
    "E_A": Scale(
        0, 2.79, 0.01, lambda at: min(_rounded(round(at**4, 9)), 60.0), lambda E_A: E_A**0.25
    ),
    "k": _logarithmic(-4, 3, 0.02),
    "D": _logarithmic(-3, 1.22, 0.02),
    "u_plus": Scale(0, 0.69, 0.005),
    "u_ig": Scale(0.01, 0.7, 0.005),
}
# The distance of q below its edge.
GAP = _logarithmic(-7, -0.3, 0.02)


def adjust(p: Parameters, name: str, value: float, scaled: bool) -> tuple[Parameters, str]:
    """Set one parameter and move the others as little as needed. Also say what was moved.

    Raises:
        ValueError: if nothing can make the value valid.
    """
    values, said = vars(p) | {name: value}, []
    if name == "u_plus" and p.u_ig <= value < 1:
        values["u_ig"] = round(min(value + 0.01, (value + 1) / 2), 12)
        said.append(f"u_ig was raised to {values['u_ig']:.6g}, to stay above u₊.")
    if name == "u_ig" and 0 < value <= p.u_plus:
        values["u_plus"] = round(max(value - 0.01, 0), 12)
        said.append(f"u₊ was lowered to {values['u_plus']:.6g}, to stay below u_ig.")
    q_max = cj_heat_release(values["u_plus"])
    if values["q"] >= q_max > 0:
        values["q"] = float(f"{0.998 * q_max:.6g}")
        said.append(f"q is held at {values['q']:.6g}, below the CJ boundary at {q_max:.6g}.")
    moved = Parameters(**values)  # type: ignore[arg-type]
    return replace(moved, k=paper_rate(moved.E_A)) if scaled else moved, " ".join(said)
