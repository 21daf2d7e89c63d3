"""A bifurcation diagram as a plot, and as CSV. docs/instability.md describes the columns."""

from typing import TYPE_CHECKING

import numpy as np

from explorer import __version__
from explorer.atlas.plane import LOGARITHMIC
from explorer.core.parameters import NAMES
from explorer.output.palette import BLUE, GREY, ORANGE, PURPLE, VERMILION
from explorer.study.bifurcation import BifurcationDiagram
from explorer.table.formulas import formula_cell
from explorer.table.writing import as_csv

if TYPE_CHECKING:
    from matplotlib.axes import Axes

VERSION = 2
_LEADING = (*NAMES, "u_off", "wave")
_HEADER = (
    *(*_LEADING, "outcome", "surges", "maximum"),
    *("majda_explorer_version", "diagram_version", "k_follows", "phi", "flux", "model"),
)
# Each outcome's name in the legend, colour, marker and size.
_LOOKS = {
    "recovered": ("steady", BLUE, "o", 9),
    "galloping": ("repeats", VERMILION, "o", 2),
    "irregular": ("never repeats", "black", "o", 0.3),
    "stalled": ("stalled", ORANGE, "v", 9),
    "running": ("not settled", GREY, "+", 9),
    "unresolved": ("could not resolve", PURPLE, "D", 20),
    "no-wave": ("no wave exists", GREY, "s", 20),
}


def diagram_csv(diagram: BifurcationDiagram) -> str:
    """Every row repeats the parameters and versions, so that any reader of CSV keeps them."""
    rows, rule = [], "exp(E_A/2)" if diagram.scale_k else ""
    runs = diagram.points, diagram.outcomes, diagram.surges, diagram.maxima
    for p, outcome, surges, maxima in zip(*runs, strict=True):
        start = [*(getattr(p, name) for name in _LEADING), outcome, surges]
        end = [__version__, VERSION, rule, formula_cell(p.phi), formula_cell(p.flux), p.model]
        rows += [[*start, maximum, *end] for maximum in maxima.tolist() or [None]]
    return as_csv(_HEADER, rows)


def plot_diagram(diagram: BifurcationDiagram, ax: "Axes | None") -> "Axes":
    """Draw each outcome's points, with a title and a legend."""
    from explorer.output.canvas import SYMBOLS, axes_or_new, held_fixed, set_title

    ax, name, values = axes_or_new(ax), diagram.name, diagram.values
    placed: dict[str, list[tuple[float, float]]] = {look: [] for look in _LOOKS}
    runs = values, diagram.outcomes, diagram.surges, diagram.maxima
    for value, outcome, surges, maxima in zip(*runs, strict=True):
        look = "irregular" if (outcome, surges) == ("galloping", None) else outcome
        heights = [1.0] if surges == 0 else maxima.tolist() or [np.nan]
        placed[look] += [(value, height) for height in heights]
    for look, (label, colour, marker, size) in _LOOKS.items():
        if not placed[look]:
            continue
        x, y = np.transpose(placed[look])
        style: dict = dict(s=size, color=colour, marker=marker, linewidths=0.6)
        ax.scatter(x[~np.isnan(y)], y[~np.isnan(y)], label=label, **style)
        if len(bare := x[np.isnan(y)]):
            ax.scatter(bare, 0 * bare, transform=ax.get_xaxis_transform(), clip_on=False, **style)
    if name in LOGARITHMIC and values.max() > 10 * values.min() > 0:
        ax.set_xscale("log")
    # With no margin, the tiny differences between equal surges could fill the frame.
    maxima = np.concatenate(diagram.maxima)
    top = maxima.max() if len(maxima) else 1.0
    ax.update_datalim([(values.min(), top), (values.max(), top - abs(top - 1) / 4)])
    ax.autoscale_view()
    ax.set(xlabel=f"${SYMBOLS[name]}$", ylabel="the front's speed at each surge")
    p = diagram.points[0]
    set_title(ax, held_fixed(p, [name], diagram.scale_k), of=p)
    ax.legend(fontsize="small", markerscale=2)
    return ax
