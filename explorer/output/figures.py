"""The paper's computed figures, redrawn, with galloping, the map and the other kinds."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from explorer.atlas.chart import stability_map
from explorer.checks.simulation import simulate
from explorer.core.analysis import Analysis, analyze
from explorer.core.errors import UnresolvedError
from explorer.core.gas import gas_with
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters
from explorer.output.canvas import (
    SYMBOLS,
    Axes,
    Figure,
    equations,
    letter,
    mpl,
    new_figure,
    save_figures,
    typeset,
)
from explorer.output.image import evans_image
from explorer.output.palette import BLUE, GREY, VERMILION
from explorer.output.plots import draw_wave
from explorer.output.smooth import smooth_half, whole_curve
from explorer.table.writing import StrPath
from explorer.trail.presets import GALLOPING, PRESETS

_SHADES = mpl.colors.ListedColormap(mpl.colormaps["viridis"](np.linspace(0.9, 0, 128)))


def _wave(ax: Axes, p: Parameters, left: float, names: Sequence[str]) -> None:
    draw_wave(ax, solve_profile(p), left, 10)
    ax.set(ylim=(-0.05, 2.1), title=", ".join(equations(p, names)))


def _profiles() -> Figure:
    figure, axes = new_figure(3, 2, height=2.3)
    for ax, name in zip(axes, "abcdef", strict=True):
        (p,) = PRESETS[f"profile-{name}"].points
        _wave(ax, p, -max(30, 0.5 * solve_profile(p).tail_length), ["q", "E_A", "k", "D"])
    axes[0].legend(frameon=False, loc="center left")
    letter(axes)
    return figure


def _bench() -> Figure:
    figure, axes = new_figure(1, 3, height=2.4)
    for ax, name in zip(axes, "abc", strict=True):
        (p,) = PRESETS[f"bench-{name}"].points
        _wave(ax, p, -25, ["E_A", "q"])
        ax.axhline(p.u_weak, color=GREY, linestyle=":", linewidth=0.8, label="weak state")
        ax.plot(0, p.u_ig, "o", color="black", fillstyle="none", markersize=4, label="ignition")
    axes[0].legend(frameon=False, fontsize=7, loc="center left")
    letter(axes)
    return figure


def _image(analysis: Analysis) -> NDArray:
    """Return E(λ)/E(1) round the contour, with the origin at half height."""
    if (image := evans_image(analysis)) is None:
        raise UnresolvedError(f"cannot draw {analysis.parameters}: {analysis.reason}")
    return whole_curve(smooth_half(image.lam, image.logs["half-height"], image.corner))


def _family(
    ax: Axes, points: Sequence[Parameters], radius: float, zoom: float | None = None
) -> None:
    """Draw the image for each point; `zoom` is a half-width round 0."""
    varied = "q" if points[0].E_A == points[-1].E_A else "E_A"
    shade = mpl.colors.Normalize(getattr(points[0], varied), getattr(points[-1], varied))
    analyses = [analyze(p, radius=radius) for p in reversed(points)]
    for analysis in analyses:
        p, z = analysis.parameters, _image(analysis)
        colour = _SHADES(shade(getattr(p, varied))) if len(points) > 1 else BLUE
        ax.plot(z.real, z.imag, color=colour, linewidth=0.8)
    ax.plot(0, 0, "+", color=VERMILION, markersize=8)
    held = ["q"] if varied == "E_A" else ["E_A", "k", "D"] if len(points) > 1 else ["E_A", "q"]
    ax.set(xlabel=r"Re $E(\lambda)/E(1)$", ylabel=r"Im $E(\lambda)/E(1)$", box_aspect=1)
    ax.ticklabel_format(scilimits=(-3, 3), useMathText=True)
    (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
    centre, half = (0, zoom) if zoom else ((left + right) / 2, max((right - left) / 2, top))
    ax.set(xlim=(centre - half, centre + half), ylim=(-half, half))
    title = ", ".join([*equations(points[0], held), f"$R = {typeset(radius)}$"])
    # Some of these curves wrap round 0 and unwrap again, which the eye cannot count.
    windings = " or ".join(sorted({str(analysis.winding) for analysis in analyses}))
    ax.set_title(f"{title}\nwinding number {windings}")
    if len(points) > 1:
        bar = mpl.cm.ScalarMappable(shade, _SHADES)
        ax.figure.colorbar(bar, ax=ax, shrink=0.6).ax.set_title(f"${SYMBOLS[varied]}$")


def _families(*panels: tuple[str, float] | tuple[str, float, float]) -> Figure:
    figure, axes = new_figure(len(panels) // 2, 2, height=3.2)
    figure.set_layout_engine("compressed")  # the plain one loses the titles of square axes
    for ax, (name, *options) in zip(axes, panels, strict=True):
        _family(ax, PRESETS[name].points, *options)
    letter(axes)
    return figure


def _cj_diagram() -> Figure:
    figure, (left, right) = new_figure(1, 2)
    p, u = Parameters(), np.linspace(0, 2, 200)
    left.plot(u, u**2 / 2, color="black", label="flux $u^2/2$")
    for speed, dashes, name in (1, "-", "$s = 1$"), (2 * p.q, "--", "the CJ speed"):
        left.plot(u, speed * (u - p.q), color=BLUE, linestyle=dashes, label=name)
    states = {"$u_+$": 0, "weak": p.u_weak, "CJ": 2 * p.q, "strong": p.u_minus}
    for name, state in states.items():
        left.plot(state, state**2 / 2, "o", color=VERMILION, markersize=4)
        offset = (8, -11) if name == "CJ" else (-3, 6)
        side = "left" if name == "CJ" else "right"
        left.annotate(name, (state, state**2 / 2), offset, textcoords="offset points", ha=side)
    left.set(xlabel="$u$", xlim=(-0.2, 2), title=f"Burned states for $u_+ = 0$, $q = {p.q}$")
    left.legend(frameon=False)
    u_plus = np.linspace(0, 1, 100)
    q_max = [gas_with(None, value).q_max for value in u_plus]
    right.fill_between(u_plus, q_max, color=BLUE, alpha=0.2)
    right.plot(u_plus, q_max, color="black", label="CJ boundary")
    right.set(xlabel="$u_+$", ylabel="$q$", xlim=(0, 1), ylim=(0, 0.52), title="Physical region")
    right.legend(frameon=False)
    letter([left, right])
    return figure


def _galloping() -> Figure:
    figure, (left, right) = new_figure(1, 2, height=3.4)
    analysis = analyze(GALLOPING)
    analysis.plot(left)
    left.set_title(f"The Evans image: winding number {analysis.winding}")
    figure.suptitle(", ".join(equations(GALLOPING)), size="medium")
    run = simulate(GALLOPING, 800, bump=1e-6)
    right.plot(run.times, run.speed, color=BLUE, linewidth=1)
    right.set(xlabel="$t$", ylabel="speed of the front", title="The wave after a bump of $10^{-6}$")
    letter([left, right])
    return figure


def _kinds(solve: Callable[[Parameters], Any], height: float, *names: str) -> Figure:
    figure, axes = new_figure(len(names) // 2, 2, height)
    for ax, name in zip(axes, names, strict=True):
        solve(PRESETS[name].points[-1]).plot(ax)
    letter(axes)
    return figure


def _stability_map() -> Figure:
    figure, axes = new_figure(1, 2)
    for ax, top in zip(axes, (0.5, 60), strict=True):
        stability_map(Parameters(), ("E_A", 0, top), ("q", 1e-3, 0.499), scale_k=True).plot(ax)
    letter(axes)
    return figure


FIGURES: dict[str, Callable[[], Figure]] = {
    "cj-diagram": _cj_diagram,
    "profiles": _profiles,
    "evans-large-energy": partial(_families, ("large-energy", 4e4), ("large-energy-small-q", 4e4)),
    "evans-middle-energy": partial(
        _families,
        *(("middle-energy-2", 4), ("middle-energy-2", 4, 1.0)),
        *(("middle-energy-4", 4), ("middle-energy-4", 4, 1.0)),
    ),
    "evans-small-energy": partial(_families, ("small-energy-4th", 4), ("small-energy-8th", 6)),
    "evans-small-k": partial(_families, ("small-k", 4), ("small-k", 4, 1.0)),
    "evans-small-D": partial(_families, ("small-D-8th", 4), ("small-D-16th", 5.1)),
    "bench": _bench,
    # The paper draws a single wave for step ignition.
    "evans-zero-energy": partial(_families, ("bench-a", 10), ("bench-a", 10, 0.7)),
    "galloping": _galloping,
    "stability-map": _stability_map,
    "kinds": partial(_kinds, solve_profile, 2.9, "majda", "weak", "znd", "cj", "bump", "square"),
    "evans-kinds": partial(
        _kinds, analyze, 3.7, "majda-galloping", "step-unstable", "weak-unstable", "znd"
    ),
}


def draw_all(folder: StrPath, kind: str) -> Iterator[Path]:
    """Write every figure as "pdf" or "png", yielding each path when it is done."""
    return save_figures(FIGURES, folder, kind)
