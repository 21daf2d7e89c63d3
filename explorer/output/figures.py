"""The paper's computed figures, redrawn, with galloping and the stability map."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from explorer.atlas.regions import Column, boundary, fill, patches, stability_column
from explorer.checks.simulation import simulate
from explorer.core.analysis import Analysis, Verdict, analyze
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters, cj_heat_release, paper_rate
from explorer.output.image import Image, evans_image, mirrored
from explorer.output.palette import BLUE, GREEN, GREY, ORANGE, VERDICTS, VERMILION
from explorer.table.writing import StrPath
from explorer.trail.presets import PRESETS

_STYLE = {"font.size": 9, "axes.titlesize": 9, "mathtext.fontset": "cm", "pdf.fonttype": 42}
_SYMBOLS = {"q": "q", "E_A": r"\mathcal{E}_A", "k": "k", "D": "D"}
_SHADES = ListedColormap(mpl.colormaps["viridis"](np.linspace(0.9, 0, 128)))


def _figure(rows: int, columns: int, height: float = 3.0) -> tuple[Figure, list[Axes]]:
    figure = Figure((min(3.6 * columns, 7.2), height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def _values(p: Parameters, names: Sequence[str]) -> str:
    return ", ".join(f"${_SYMBOLS[name]} = {getattr(p, name):.9g}$" for name in names)


def _lettered(axes: list[Axes]) -> None:
    for letter, ax in zip("abcdef", axes, strict=False):
        ax.set_title(f"({letter})  {ax.get_title()}", pad=14 if ax.get_ylim()[1] > 1e3 else 6)


def _image(analysis: Analysis) -> Image:
    if (image := evans_image(analysis)) is None:
        raise UnresolvedError(f"cannot draw {analysis.parameters}: {analysis.reason}")
    return image


def _wave(ax: Axes, p: Parameters, left: float) -> None:
    x = np.linspace(left, 10, 1500)
    styles = ("u", BLUE, "-"), ("z", VERMILION, "--"), ("y", GREEN, ":")
    for values, (name, colour, dashes) in zip(solve_profile(p)(x), styles, strict=True):
        ax.plot(x, values, color=colour, linestyle=dashes, label=rf"$\hat {name}$")
    ax.set(xlabel="$x$", xlim=(left, 10), ylim=(-0.05, 2.1))


def _profiles() -> Figure:
    figure, axes = _figure(3, 2, height=2.3)
    for ax, letter in zip(axes, "abcdef", strict=True):
        (p,) = PRESETS[f"profile-{letter}"].points
        _wave(ax, p, -max(30, 0.5 * solve_profile(p).tail_length))
        ax.set_title(_values(p, list(_SYMBOLS)))
    axes[0].legend(frameon=False)
    _lettered(axes)
    return figure


def _bench() -> Figure:
    figure, axes = _figure(1, 3, height=2.4)
    for ax, letter in zip(axes, "abc", strict=True):
        (p,) = PRESETS[f"bench-{letter}"].points
        _wave(ax, p, -25)
        ax.axhline(p.u_weak, color=GREY, linestyle=":", linewidth=0.8, label="weak state")
        ax.plot(0, p.u_ig, "o", color="black", fillstyle="none", markersize=4)
        ax.set_title(_values(p, ["q"]))
    axes[0].legend(frameon=False, fontsize=7, loc="center left")
    _lettered(axes)
    return figure


def _family(
    ax: Axes, points: Sequence[Parameters], radius: float, zoom: float | None = None
) -> None:
    """Draw E(λ)/E(1), origin at half height, for each point; `zoom` is a half-width round 0."""
    varied = "q" if points[0].E_A == points[-1].E_A else "E_A"
    shade = Normalize(getattr(points[0], varied), getattr(points[-1], varied))
    for p in reversed(points):
        z = mirrored(np.exp(_image(analyze(p, radius=radius)).logs["half-height"]))
        colour = _SHADES(shade(getattr(p, varied))) if len(points) > 1 else BLUE
        ax.plot(z.real, z.imag, color=colour, linewidth=0.8)
    ax.plot(0, 0, "+", color=VERMILION, markersize=8)
    held = ["q"] if varied == "E_A" else ["E_A", "k", "D"] if len(points) > 1 else ["E_A", "q"]
    ax.set(xlabel=r"Re $E(\lambda)/E(1)$", ylabel=r"Im $E(\lambda)/E(1)$", box_aspect=1)
    ax.ticklabel_format(scilimits=(-3, 3), useMathText=True)
    ax.set_title(f"{_values(points[0], held)}, $R = {radius:g}$")
    (left, right), top = ax.get_xlim(), ax.get_ylim()[1]
    centre, half = (0, zoom) if zoom else ((left + right) / 2, max((right - left) / 2, top))
    ax.set(xlim=(centre - half, centre + half), ylim=(-half, half))
    if len(points) > 1:
        bar = ScalarMappable(shade, _SHADES)
        ax.figure.colorbar(bar, ax=ax, shrink=0.6).ax.set_title(f"${_SYMBOLS[varied]}$")


def _families(*panels: tuple[str, float] | tuple[str, float, float]) -> Figure:
    figure, axes = _figure(len(panels) // 2, 2)
    for ax, (name, *options) in zip(axes, panels, strict=True):
        # The paper draws a single wave for step ignition.
        points = PRESETS["bench-a" if name == "zero-energy" else name].points
        _family(ax, points, *options)
    _lettered(axes)
    return figure


def _cj_diagram() -> Figure:
    figure, (left, right) = _figure(1, 2)
    p, u = Parameters(), np.linspace(0, 2, 200)
    left.plot(u, u**2 / 2, color="black", label="flux $u^2/2$")
    for speed, dashes, name in (1, "-", "$s = 1$"), (2 * p.q, "--", "the CJ speed"):
        left.plot(u, speed * (u - p.q), color=BLUE, linestyle=dashes, label=name)
    states = {"$u_+$": 0, "weak": p.u_weak, "CJ": 2 * p.q, "strong": p.u_minus}
    for name, state in states.items():
        left.plot(state, state**2 / 2, "o", color=VERMILION, markersize=4)
        left.annotate(name, (state, state**2 / 2), (0, 6), textcoords="offset points", ha="right")
    left.set(xlabel="$u$", xlim=(-0.2, 2), title=f"Burned states for $u_+ = 0$, $q = {p.q}$")
    left.legend(frameon=False)
    u_plus = np.linspace(0, 1, 100)
    q_max = [cj_heat_release(value) for value in u_plus]
    right.fill_between(u_plus, q_max, color=BLUE, alpha=0.2)
    right.plot(u_plus, q_max, color="black", label="CJ boundary")
    right.set(xlabel="$u_+$", ylabel="$q$", xlim=(0, 1), ylim=(0, 0.52), title="Physical region")
    right.legend(frameon=False)
    _lettered([left, right])
    return figure


def _galloping() -> Figure:
    figure, (left, right) = _figure(1, 2)
    (p,) = PRESETS["galloping"].points
    analysis = analyze(p)
    image = _image(analysis)
    z = np.exp(image.logs["flattened"])
    arc, axis = mirrored(z[image.corner :: -1]), mirrored(z[image.corner :])
    left.plot(axis.real, axis.imag, color=BLUE, linewidth=1)
    left.plot(arc.real, arc.imag, color=ORANGE, linestyle="--")
    left.plot(0, 0, "+", color=VERMILION, markersize=8)
    left.set(xlabel="real part", ylabel="imaginary part", aspect=1)
    left.set_title(f"Flattened $E$: winding number {analysis.winding}")
    run, lam = simulate(p, 800, bump=1e-6), analysis.eigenvalues[0]
    right.plot(run.times, run.speed, color=BLUE, linewidth=1)
    right.set(xlabel="$t$", ylabel="speed of the front")
    right.set_title(rf"$\lambda = {lam.real:.4f} \pm {lam.imag:.4f}i$")
    _lettered([left, right])
    return figure


def _stability_map() -> Figure:
    figure, axes = _figure(1, 2)

    def column(E_A: float) -> Column:
        return stability_column(E_A, Parameters(E_A=E_A, k=paper_rate(E_A)), 5e-4, lambda: None)

    for ax, top in zip(axes, (0.5, 60), strict=True):
        *_, columns = fill(column, top * np.linspace(0, 1, 31) ** (2 if top < 1 else 1), splits=4)
        for verdict, style in VERDICTS.items():
            if shapes := patches(columns, verdict):
                outline = np.vstack([[(0, 0), *shape, shape[0]] for shape in shapes])
                hatch = {Verdict.UNSTABLE: "////", Verdict.NO_WAVE: "...."}.get(verdict)
                look = dict(facecolor=(style.colour, 0.25), hatch=hatch, edgecolor=style.colour)
                ax.fill(*outline.T, linewidth=0, label=style.words.lower(), **look)  # type: ignore[arg-type]
        name, verdict = ("weak waves", Verdict.NO_WAVE) if top < 1 else ("Hopf", Verdict.UNSTABLE)
        ax.plot(*boundary(columns, verdict).T, color="black", label=name)
        ax.set(xlabel=f"${_SYMBOLS['E_A']}$", ylabel="$q$", xlim=(0, top), ylim=(0, 0.5))
        ax.set_title(r"$k = \exp(\mathcal{E}_A/2)$, $D = 1$, $u_+ = 0$, $u_\mathrm{ig} = 0.1$")
        ax.legend(loc="lower right")
    _lettered(axes)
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
    "evans-zero-energy": partial(_families, ("zero-energy", 10), ("zero-energy", 10, 0.7)),
    "galloping": _galloping,
    "stability-map": _stability_map,
}


def draw_all(folder: StrPath, kind: str) -> Iterator[Path]:
    """Write every figure as "pdf" or "png", yielding each path when it is done."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, draw in FIGURES.items():
        path = Path(folder, f"{name}.{kind}")
        with mpl.rc_context(_STYLE):  # type: ignore[arg-type]
            draw().savefig(path, dpi=300)
        yield path
