"""The background of the map: its regions, curves and names, in the plane's unit square."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from bqplot import Mark
from numpy.typing import NDArray

from explorer.app.parts.plot import INK, Plot, joined, put_complex, with_data
from explorer.app.parts.slices import MARGIN
from explorer.app.parts.ticks import number
from explorer.app.parts.words import describe_point
from explorer.atlas.chart import StabilityMap
from explorer.atlas.plane import Plane
from explorer.atlas.regions import QUANTITIES
from explorer.output.maps import style
from explorer.output.maps.labels import place_labels
from explorer.output.maps.style import REGIONS, SHADES
from explorer.output.palette import GREEN, GREY


class Shapes(NamedTuple):
    """All that is drawn of one map. A job works it out without holding the lock."""

    outlines: dict[str, NDArray]
    neutral: NDArray
    edges: NDArray
    real: NDArray
    labels: dict[str, complex]
    shade: str
    levels: NDArray
    bands: list[NDArray]


NOTHING = Shapes({}, np.empty(0), np.empty(0), np.empty(0), {}, "verdict", np.empty(0), [])


def shapes_of(
    chart: StabilityMap, shade: str, ems: complex, avoid: NDArray, poll: Callable[[], None]
) -> Shapes:
    """Work out a map's shapes, for a plotting area of this size. Labels keep off `avoid`."""
    regions, outlines = chart.regions, {}
    for region in REGIONS:
        poll()
        outlines[region] = regions.whole_outline(region)
    poll()
    labels = place_labels(regions, ems / (1 + 2 * MARGIN), avoid)
    poll()
    bands = regions.bands(shade) if shade in QUANTITIES else (np.empty(0), [])
    neutral = joined(*(curve.line for curve in chart.curves))
    edges, real = joined(*regions.edges), joined(*style.real_lines(regions))
    return Shapes(outlines, neutral, edges, real, labels, shade, *bands)


def describe_slice(plane: Plane) -> str:
    """Return what holds all over a map: not the axes' parameters, nor those that follow them."""
    rules = {}
    if plane.scale_k:
        rules["k"] = "k follows exp(E_A/2)"
    if plane.lift:
        rules["u_ig"] = f"u_ig = max({plane.p.u_ig:.6g}, u₊ + 0.01)"
    fixed = describe_point(plane.p, without=(plane.x.name, plane.y.name, *rules))
    return ", ".join([fixed, *rules.values()])


class Shading:
    """The marks on `plot` that lie under its points.

    A `small` map has little room for its legend, so it has shorter names and no neutral curve.
    """

    def __init__(self, plot: Plot, small: bool = False) -> None:
        self._plot, self._small = plot, small
        self._unnamed: set[str] = set()  # the regions whose names have not always fitted
        self.regions = {
            region: plot.shapes(colour, opacity, width=0, label=name)
            for region, (name, colour, opacity) in REGIONS.items()
        }
        self.bands = [plot.shapes(colour, width=0) for colour in SHADES]
        self.real = plot.line(INK, width=0.5, label=style.REAL, symbol="hatched")
        self.cj = plot.line(GREY, width=2, label="CJ" if small else "CJ boundary")
        self.edges = plot.line(INK, "dashed", 1.5, label="edge" if small else "edge of existence")
        self.neutral = plot.line(INK, width=1.8, label="neutral curve")
        self.paper = plot.line(GREEN, "dotted", 2.5, label="the paper’s k = exp(E_A/2)")
        self.names = plot.text(align="middle")

    def draw_guides(self, plane: Plane) -> None:
        """Draw the curves that need no solver, and say what a saved plot should state."""
        self._plot.decorations.facts = describe_slice(plane)
        cj = style.cj_line(plane)
        is_in_view = (np.maximum(cj.real, cj.imag) < 1 + MARGIN).any()
        put_complex(self.cj, cj if is_in_view else ())
        put_complex(self.paper, style.paper_line(plane))

    def draw(self, shapes: Shapes) -> None:
        for region, mark in self.regions.items():
            put_complex(mark, shapes.outlines.get(region, ()))
        for i, mark in enumerate(self.bands):
            put_complex(mark, shapes.bands[i] if shapes.bands else ())
        put_complex(self.neutral, () if self._small else shapes.neutral)
        put_complex(self.edges, shapes.edges)
        put_complex(self.real, shapes.real)
        put_complex(self.names, list(shapes.labels.values()), text=list(shapes.labels))
        # They stay in the legend. Or it would shrink, the name would fit, and so on for ever.
        drawn = {mark.legend_label for mark in with_data(*self.regions.values())}
        self._unnamed = drawn & (self._unnamed | (drawn - shapes.labels.keys()))
        if shapes.bands:
            low, high = (number(round(level, 12), 2) for level in shapes.levels[[0, -1]].tolist())
            self._plot.colour_bar(style.scale_name(shapes.shade, shapes.levels), SHADES, low, high)
        else:
            self._plot.colour_bar()

    def legend(self) -> list[Mark]:
        """Return the marks that the legend should list. A small map's leaves out named regions."""
        lines = self.real, self.neutral, self.edges, self.cj, self.paper
        regions = [m for m in self.regions.values() if m.legend_label in self._unnamed]
        return with_data(*(regions if self._small else self.regions.values()), *lines)
