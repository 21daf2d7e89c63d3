"""Maps and neutral curves in matplotlib."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.plane import Plane
from explorer.atlas.regions import Regions
from explorer.output.canvas import SCALED, SYMBOLS, Axes, axes_or_new, held_fixed, mpl, set_title
from explorer.output.maps.style import REAL, REGIONS, SHADES, paper_line, real_lines, scale_name
from explorer.output.palette import GREY, VERMILION


def _values(plane: Plane, line: NDArray) -> tuple[list[float], list[float]]:
    return [plane.x.value(at) for at in line.real], [plane.y.value(at) for at in line.imag]


def _frame(plane: Plane, ax: Axes | None) -> Axes:
    """Name and scale the axes. Empty ones are also given the box and a title."""
    ax, p = axes_or_new(ax), plane.p
    fresh = not ax.has_data()
    for side, axis in ("x", plane.x), ("y", plane.y):
        ax.set(**{f"{side}label": f"${SYMBOLS[axis.name]}$"})
        if axis.logarithmic and getattr(ax, f"get_{side}scale")() != "log":
            ax.set(**{f"{side}scale": "log"})
        if fresh:
            ax.set(**{f"{side}lim": (axis.low, axis.high)})
    if fresh:
        set_title(ax, held_fixed(p, (plane.x.name, plane.y.name), plane.scale_k), of=p)
    return ax


def plot_curve(plane: Plane, x: NDArray, y: NDArray, ax: Axes | None, **style: Any) -> Axes:
    """Draw one neutral curve. Later ones widen the frame if they need to."""
    ax = _frame(plane, ax)
    style = {"color": VERMILION} | mpl.cbook.normalize_kwargs(style, mpl.lines.Line2D)
    ax.plot(x, y, **style)
    for side, values in ("x", x), ("y", y):
        low, high = getattr(ax, f"get_{side}lim")()
        if low < high:
            ax.set(**{f"{side}lim": (min(low, values.min()), max(high, values.max()))})
    return ax


def plot_map(
    plane: Plane, regions: Regions, neutral: Sequence[NDArray], shade: str | None, ax: Axes | None
) -> Axes:
    """Draw the regions, their borders and a legend."""
    ax = _frame(plane, ax)
    unsaid = plane.scale_k and SCALED not in ax.get_title()
    for region, (name, colour, opacity) in REGIONS.items():
        if len(path := regions.outline(region)):
            ax.fill(*_values(plane, path), facecolor=(colour, opacity), linewidth=0, label=name)
    levels, bands = regions.bands(shade) if shade else (np.empty(0), [])
    for path, colour in zip(bands, SHADES, strict=False):
        ax.fill(*_values(plane, path), facecolor=colour, linewidth=0)
    if shade and bands and levels[0] < levels[-1]:
        colours = mpl.colors.ListedColormap(SHADES)
        scale = mpl.cm.ScalarMappable(mpl.colors.BoundaryNorm(levels, len(SHADES)), colours)
        ax.figure.colorbar(scale, ax=ax, label=scale_name(shade, levels), format="%.2g")
    for line in (real := real_lines(regions)):
        ax.plot(*_values(plane, line), color="black", linewidth=0.4)
    if real:  # for the legend alone
        ax.fill([], [], fill=False, hatch=4 * "\\", linewidth=0.4, label=REAL)
    for name, lines, colour, dashes in (
        ("neutral", neutral, "black", "-"),
        ("edge of existence", regions.edges, "black", "--"),
        ("_limit", regions.limits, GREY, "-"),
        (SCALED, [line for line in [paper_line(plane)] if len(line)], "black", ":"),
    ):
        for i, line in enumerate(lines):
            look = dict(color=colour, linestyle=dashes, linewidth=1.1, label=None if i else name)
            ax.plot(*_values(plane, line), **look)  # type: ignore[arg-type]
    below = mpl.transforms.offset_copy(ax.transAxes, ax.get_figure(), y=-32, units="points")  # type: ignore[arg-type]
    ax.legend(
        title=f"{SCALED} throughout" if unsaid else None,
        fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=3,
        columnspacing=1,
        frameon=False,
    )
    return ax
