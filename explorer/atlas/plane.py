"""A box in the plane of two parameters. Its points are x + iy in the unit square."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from explorer.core.kinds import ignored_by
from explorer.core.parameters import (
    MAY_VANISH,
    NUMBERS,
    RANGES,
    Parameters,
    check_parameters,
    finite,
    paper_rate,
)

VARIABLES = NUMBERS
LOGARITHMIC = ("k", "D")


def check_variable(p: Parameters, name: object, scale_k: bool) -> str:
    """Return the name of a parameter that can vary, or raise an error that lists them."""
    check_parameters(p)
    unused = {"E_A", "u_off"}.intersection(ignored_by(p))  # by a formula
    free = [other for other in VARIABLES if other not in unused and not (scale_k and other == "k")]
    if not isinstance(name, str) or name not in free:
        why = f", as phi = {p.phi!r} does not use it" if str(name) in unused else ""
        raise ValueError(f"cannot vary {name!r}{why}: choose one of {', '.join(free)}")
    return str(name)


def moved(
    p: Parameters, values: Mapping[str, Any], scale_k: bool = False, snap: bool = False
) -> Parameters:
    """Return `p` with other values; `snap` takes what is between 0 and a rate's range to 0."""
    fields = vars(p) | dict(values)
    for name in MAY_VANISH if snap else ():
        if 0 < fields[name] < RANGES[name][0]:
            fields[name] = 0.0
    point = Parameters(**fields)
    return replace(point, k=paper_rate(point.E_A)) if scale_k else point


class Axis(NamedTuple):
    """A parameter's range. It is evenly spaced in its logarithm (k and D), or in this `power`."""

    name: str
    low: float
    high: float
    power: float = 1.0

    @property
    def logarithmic(self) -> bool:
        return self.name in LOGARITHMIC

    def _stretch(self, value: float) -> float:
        return math.log(max(value, 1e-300)) if self.logarithmic else value**self.power

    @property
    def span(self) -> float:
        """The axis's length, in the logarithm or the power."""
        return self._stretch(self.high) - self._stretch(self.low)

    def share(self, value: float) -> float:
        """Return how far along the axis a value is."""
        return (self._stretch(value) - self._stretch(self.low)) / self.span

    def value(self, share: float) -> float:
        """Undo `share`, within the range."""
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        at = self._stretch(self.low) + float(share) * self.span
        value = math.exp(at) if self.logarithmic else at ** (1 / self.power)
        return float(f"{value:.15g}")  # so that a grid line meant for a limit is not just inside it


def _axis(p: Parameters, given: Sequence[Any], scale_k: bool) -> Axis:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 3:
        raise ValueError(f"an axis is (name, low, high), such as ('E_A', 20, 45), not {given!r}")
    name = check_variable(p, given[0], scale_k)
    low, high = sorted(finite(f"each end of the {name} axis", end) for end in given[1:])
    least, most = RANGES.get(name, (0, math.inf))
    if name not in LOGARITHMIC:
        least = 0
    if not least <= low < high <= most:
        why = ", as it is logarithmic" if name in LOGARITHMIC else ""
        raise ValueError(
            f"the {name} axis, {low:g} to {high:g}, is out of range: it needs two different ends, "
            f"from {least:g} to {most:g}{why}"
        )
    return Axis(name, low, high)


@dataclass(frozen=True)
class Plane:
    """The slice through `p`.

    Attributes:
        scale_k: whether k follows the paper's scaling exp(E_A/2).
        lift: whether u_ig is raised as needed, to stay 0.01 above u_plus.
    """

    p: Parameters
    x: Axis
    y: Axis
    scale_k: bool = False
    lift: bool = False

    @classmethod
    def checked(cls, p: Parameters, x: Sequence[Any], y: Sequence[Any], scale_k: bool) -> "Plane":
        """Return the plane of a user's two (name, low, high), or raise a ValueError."""
        plane = cls(p, _axis(p, x, scale_k), _axis(p, y, scale_k), bool(scale_k))
        if plane.x.name == plane.y.name:
            raise ValueError(f"both axes are {plane.x.name}: choose two different parameters")
        return plane

    def values(self, at: complex) -> dict[str, Any]:
        """Return the fields of `Parameters` at a point, whether or not they are valid."""
        return self.fields(self.x.value(at.real), self.y.value(at.imag))

    def fields(self, x: float, y: float) -> dict[str, Any]:
        """As `values`, from the values of the two parameters."""
        fields = vars(self.p) | {self.x.name: x, self.y.name: y}
        if self.scale_k:
            fields["k"] = paper_rate(fields["E_A"])
        if self.lift:
            fields["u_ig"] = max(fields["u_ig"], round(fields["u_plus"] + 0.01, 12))
        return fields

    def parameters(self, at: complex) -> Parameters:
        """Return the parameters at a point, or raise a ValueError if they are invalid."""
        return moved(self.p, self.values(at), snap=True)

    def place(self, p: Parameters) -> complex:
        """Return where any parameters lie, seen along the other axes."""
        return complex(self.x.share(getattr(p, self.x.name)), self.y.share(getattr(p, self.y.name)))


def inside(at: complex) -> bool:
    """Whether a point is in the box."""
    return 0 <= at.real <= 1 and 0 <= at.imag <= 1
