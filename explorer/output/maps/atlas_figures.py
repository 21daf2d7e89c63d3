"""The figures of docs/instability.md. Each panel's data is written beside them, as CSV."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from explorer.atlas.chart import stability_map
from explorer.atlas.essential import essential_edge
from explorer.atlas.follow import follow_eigenvalue
from explorer.atlas.hopf import find_hopf
from explorer.atlas.neutral import NeutralCurve, neutral_curves
from explorer.atlas.plane import moved
from explorer.atlas.zeros import UNKNOWN
from explorer.checks.onset import Onset, measure_onset
from explorer.core.analysis import analyze
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters, paper_rate
from explorer.output.canvas import Axes, Figure, letter, new_figure, save_figures
from explorer.output.maps.csv_text import branches_csv, curves_csv
from explorer.output.maps.gases import draw_gases
from explorer.output.maps.shapes import draw_tips, draw_windows
from explorer.output.palette import BLUE, GREEN, GREY, PURPLE, VERMILION
from explorer.table.writing import StrPath, as_csv, write_atomically
from explorer.trail.presets import GALLOPING

STEP = Parameters(q=0.08, E_A=0, k=20, D=0)
BUMP = Parameters(q=0.45, u_ig=0.5, u_off=2.5)
_LOOKS = (VERMILION, "-"), (BLUE, "--"), (GREEN, "-."), (PURPLE, ":")
_GROWTH = r"Re $\lambda$"

Range = tuple[str, float, float]
# A panel draws on the axes, and returns its data as CSV.
Panel = Callable[[Axes], str]


def _map(p: Parameters, x: Range, y: Range, ax: Axes, shade: str | None = None) -> str:
    chart = stability_map(p, x, y, cells=8)
    chart.plot(ax, shade=shade)
    return chart.to_csv()


def _path(ax: Axes) -> str:
    """The pair's path through the window at one E_A."""
    p = replace(GALLOPING, E_A=30, k=1e8)
    rates = 10 ** np.linspace(6.2, 10, 77)
    lam = follow_eigenvalue(p, "k", rates)
    height = np.linspace(0, 1, 100)
    edge = essential_edge(solve_profile(p), height)
    ax.fill_betweenx(height, -1, edge, color=GREEN, alpha=0.16, lw=0, label="essential spectrum")
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.plot(lam.real, lam.imag, color=VERMILION, label="the leading zero")
    for k, at in zip(rates[16::20], lam[16::20], strict=True):
        ax.plot(at.real, at.imag, "o", color="black", markersize=3)
        text, offset = f"$k = 10^{{{math.log10(k):.0f}}}$", (-3, 4 if at.imag < 0.3 else -9)
        point = at.real, at.imag
        ax.annotate(text, point, offset, textcoords="offset points", ha="right", fontsize="small")
    ax.set(xlabel=_GROWTH, ylabel=r"Im $\lambda$", xlim=(-0.35, 0.2), ylim=(0, 1))
    ax.set_title("$q = 0.499$, $E_A = 30$, $D = 1$")
    ax.legend(fontsize="small", loc="upper right")
    return branches_csv([moved(p, {"k": k}) for k in rates], [lam])


def _family(name: str, values: Sequence[float], ax: Axes) -> str:
    """The window at several values of one parameter. Dividing k by the paper's parts the curves."""
    found: list[NeutralCurve] = []
    for value, (colour, dashes) in zip(values, _LOOKS, strict=True):
        p = moved(GALLOPING, {name: value})
        curves = neutral_curves(p, ("E_A", 8, 50), ("k", 1e3, 1e19), cells=7)
        for i, curve in enumerate(curves):
            label = f"${name} = {value:g}$" if i == 0 else None
            ratio = curve.y / np.exp(curve.x / 2)
            ax.semilogy(curve.x, ratio, color=colour, linestyle=dashes, label=label)
        found += curves
    ax.axhline(1, color=GREY, linewidth=0.8)
    ax.set(xlabel="$E_A$", ylabel=r"$k\,/\exp(E_A/2)$", xlim=(8, 50), ylim=(0.3, 1e7))
    ax.set_title("neutral curves at " + ("$D = 1$" if name == "q" else "$q = 0.499$"))
    ax.legend(fontsize="small", loc="upper left", ncols=2)
    return curves_csv(found)


def _onset(side: int, ax: Axes) -> str:
    """The cycle's amplitude near the lower (1) or the upper (−1) side of the window."""
    rows = []
    for E_A, (colour, _) in zip((26, 40), _LOOKS, strict=False):
        within = 10 * paper_rate(E_A)
        hopf = find_hopf(replace(GALLOPING, E_A=E_A), "k", within, within * 1e4**-side)
        outside = -0.01 if (E_A, side) == (40, 1) else -0.05
        onset = measure_onset(*hopf, side, (outside, 0.025, 0.05, 0.1))
        label = f"$E_A = {E_A}$, from a nudge"
        ax.plot(onset.distance, onset.rising, "^", color=colour, label=label)
        look = dict(color=colour, markerfacecolor="none", markersize=9)
        ax.plot(onset.distance, onset.falling, "o", label="from a larger cycle", **look)  # type: ignore[arg-type]
        rows += [[E_A, hopf.parameters.k, hopf.frequency, *r] for r in np.transpose(onset).tolist()]
    ax.axvline(0, color=GREY, linewidth=0.8)
    ax.set(xlabel=r"distance into the window, in $\ln k$", ylabel="amplitude of the front's speed")
    ax.set(title=f"the {'lower' if side > 0 else 'upper'} side", ylim=(-0.01, 0.3))
    ax.set_xticks([-0.05, 0, 0.05, 0.1])
    if side < 0:
        ax.legend(fontsize="small", loc="upper left")
    return as_csv(["E_A", "neutral_k", "frequency", *Onset._fields], rows)


def _real_pair(ax: Axes) -> str:
    """Step ignition's pair, which meets on the real axis and parts."""
    heats = np.linspace(0.04, 0.099, 119)
    points = [moved(STEP, {"q": q}) for q in heats]
    leading = follow_eigenvalue(STEP, "q", heats)
    others = (analyze(p).eigenvalues for p in points)
    second = np.array([z[-1] if len(z) and not z[-1].imag else UNKNOWN for z in others])
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot(heats, leading.real, color=VERMILION, label=_GROWTH)
    ax.plot(heats, second.real, color=VERMILION)
    ax.plot(heats, leading.imag, "--", color=BLUE, label=r"Im $\lambda$")
    ax.set(xlabel="$q$", ylabel=r"$\lambda$", title="$E_A = 0$, $D = 0$, $k = 20$")
    ax.legend(fontsize="small")
    return branches_csv(points, [leading, second])


_WEAK, _ZND = Parameters(E_A=2, D=0.1, wave="weak"), Parameters(wave="znd")
FIGURES: dict[str, tuple[Panel, Panel]] = {
    "window": (partial(_map, GALLOPING, ("E_A", 0, 45), ("k", 1, 1e16), shade="growth"), _path),
    "moving": (
        partial(_family, "q", (0.5, 0.45, 0.4, 0.35)),
        partial(_family, "D", (0, 0.1, 1, 10)),
    ),
    "onset": (partial(_onset, 1), partial(_onset, -1)),
    "step": (partial(_map, STEP, ("q", 0.001, 0.2), ("k", 1, 1e3)), _real_pair),
    "weak": (
        partial(_map, _WEAK, ("E_A", 0, 8), ("k", 1, 1e8)),
        partial(_map, replace(_WEAK, E_A=0), ("D", 1e-3, 10), ("k", 1, 1e5)),
    ),
    "bump": (
        partial(_map, replace(GALLOPING, E_A=30), ("u_off", 3.5, 12), ("k", 1e6, 1e14)),
        partial(_map, replace(BUMP, D=0), ("E_A", 0, 10), ("k", 1, 1e20)),
    ),
    "shapes": (draw_windows, draw_tips),
    "gases": (partial(draw_gases, False), partial(draw_gases, True)),
    "znd": (
        partial(_map, _ZND, ("E_A", 0, 60), ("q", 0, 0.5)),
        partial(_map, replace(BUMP, wave="znd"), ("E_A", 0, 20), ("q", 0, 0.5)),
    ),
}


def draw_all(folder: StrPath, kind: str = "pdf") -> Iterator[Path]:
    """Write each figure as "pdf" or "png", and its panels' data, yielding their paths."""
    tables: list[Path] = []

    def draw(name: str) -> Figure:
        figure, axes = new_figure(1, 2, height=3.5)
        for part, panel, ax in zip("ab", FIGURES[name], axes, strict=True):
            tables.append(Path(folder, f"{name}-{part}.csv"))
            write_atomically(tables[-1], panel(ax))
        letter(axes)
        return figure

    for path in save_figures({name: partial(draw, name) for name in FIGURES}, folder, kind):
        yield from (path, *tables[-2:])
