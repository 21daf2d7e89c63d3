"""The atlas's comparison of ignition functions, by what each is like at the spike."""

from functools import cache
from typing import NamedTuple

from explorer.atlas.neutral import neutral_curves
from explorer.core.ignition import ignition_of
from explorer.core.parameters import Parameters
from explorer.output.canvas import Axes
from explorer.output.palette import BLUE, GREEN, GREY, PURPLE, VERMILION
from explorer.table.writing import as_csv

_STEEPEST = 12
_SLOPE = r"slope at the spike, $\varphi'/\varphi$"
_PARABOLA = r"$\ln\varphi$ a parabola"
# Each function's colour, dashes and marker.
_SHAPES = {
    None: (VERMILION, "-", "o"),
    "exp(-E_A/u)": (BLUE, "--", "s"),
    "(u/2)^E_A": (GREEN, "-.", "^"),
    "exp(E_A(u - 2))": (PURPLE, ":", "D"),
}
# ln φ is a parabola, so these differ in their bend alone.
_PARABOLAS = "exp(E_A(u - 2))", "exp(E_A(u - 2 - (u - 2)^2/4))", "exp(E_A(u - 2 - (u - 2)^2/2))"
_ALL = *_SHAPES, *_PARABOLAS[1:]


class Point(NamedTuple):
    """A neutral wave, and at its spike kφ, (ln φ)′ and −(ln φ)″/(ln φ)′."""

    phi: str | None
    E_A: float
    k: float
    frequency: float
    rate: float
    slope: float
    bend: float


def at_spike(p: Parameters) -> tuple[float, float, float]:
    """Return the rate, the slope and the bend."""
    top, step = p.u_spike - p.u_ig, 1e-6
    rates, changes = ignition_of(p)([top, top - step])
    slope, below = (changes / rates).tolist()
    return float(rates[0]), slope, round((below - slope) / step / slope, 4)


@cache
def _window(phi: str | None) -> list[Point]:
    """Return the neutral curve, for a φ whose logarithm is proportional to E_A."""
    p = Parameters(q=0.499, E_A=1, k=1, phi=phi)
    rate, slope, _ = at_spike(p)
    low, high = 3 / slope, _STEEPEST / slope
    rates = "k", 0.01 / rate**low, 1e6 / rate**high
    (curve,) = neutral_curves(p, ("E_A", low, high), rates, cells=4)
    return [Point(phi, p.E_A, p.k, frequency, *at_spike(p)) for p, frequency in curve]


def _curve(phi: str | None) -> tuple[list[float], list[float]]:
    return [point.slope for point in _window(phi)], [point.rate for point in _window(phi)]


def _tip(phi: str | None) -> Point:
    return min(_window(phi), key=lambda point: point.slope)


def draw_windows(ax: Axes) -> str:
    """Draw each function's window against the slope and the rate, and return the data."""
    for phi, (colour, dashes, _) in _SHAPES.items():
        ax.semilogy(*_curve(phi), color=colour, linestyle=dashes, label=phi or "the paper's")
    for phi, label in zip(_PARABOLAS[1:], (_PARABOLA, None), strict=True):
        ax.semilogy(*_curve(phi), color=GREY, linewidth=0.5, label=label, zorder=1)
    ax.text(10.5, 4, "unstable", ha="center")
    ax.set(xlabel=_SLOPE, ylabel=r"rate at the spike, $k\varphi$", xlim=(5.5, _STEEPEST))
    ax.set_title("neutral curves at $q = 0.499$, $D = 1$")
    ax.legend(fontsize="small", loc="upper left")
    return as_csv(Point._fields, (point for phi in _ALL for point in _window(phi)))


def draw_tips(ax: Axes) -> str:
    """Draw the slope at each window's tip against the bend, and return the data."""
    for phi, (colour, _, marker) in _SHAPES.items():
        tip = _tip(phi)
        ax.plot(tip.bend, tip.slope, marker, color=colour, label=phi or "the paper's", zorder=3)
    bends, slopes = zip(*((tip.bend, tip.slope) for tip in map(_tip, _PARABOLAS)), strict=True)
    ax.plot(bends, slopes, "+-", color=GREY, linewidth=0.8, label=_PARABOLA)
    ax.set(xlabel=r"bend at the spike, $-(\ln\varphi)''/(\ln\varphi)'$", ylabel=_SLOPE)
    ax.set_title("the windows' tips")
    ax.legend(fontsize="small", loc="upper right")
    return as_csv(Point._fields, map(_tip, _ALL))
