"""A wave and its analysis, drawn with matplotlib."""

import math
import re
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from explorer.core.analysis import Analysis
from explorer.core.kinds import Kind, kind_of
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.output.canvas import (
    SYMBOLS,
    Axes,
    axes_or_new,
    equations,
    set_title,
    text_size,
    typeset,
    wrapped,
)
from explorer.output.framing import fit_frame, lens_for
from explorer.output.image import evans_image, mirrored
from explorer.output.palette import BLUE, GREEN, GREY, ORANGE, VERDICTS, VERMILION
from explorer.output.picture import Picture, arrowheads, picture_of
from explorer.output.smooth import smooth_graph, smooth_half, whole_curve

_CURVES = (
    (r"$\hat u$, heat", BLUE, "-"),
    (r"$\hat z$, fuel", VERMILION, "--"),
    (r"$\hat y$, slope of $\hat z$", GREEN, ":"),
)
_FRONT = 10.0  # the half-width in x that stays linear when a tail is compressed
_LONG = 150.0  # a longer tail would leave the front too thin to see on a linear axis


def _legend(ax: Axes, place: Literal["upper center", "lower center"]) -> float:
    """Add a legend of one row, and return by what share to extend the axes to make room for it."""
    size = "small" if text_size(ax) == "medium" else "x-small"
    tight: dict = dict(columnspacing=0.9, handlelength=1.6, handletextpad=0.4, borderaxespad=0.2)
    ax.legend(loc=place, ncols=3, fontsize=size, edgecolor="none", **tight)
    return min(0.45 * ax.figure.dpi / ax.bbox.height, 0.5)


def _name(wave: Profile | Parameters) -> str:
    p, kind = wave if isinstance(wave, Parameters) else wave.parameters, kind_of(wave)
    label = "CJ detonation" if p.is_cj and wave.wave == "strong" else kind.label
    return label[0].upper() + label[1:]


def draw_wave(ax: Axes, profile: Profile, left: float, right: float) -> None:
    """Draw û, ẑ and ŷ between two values of x, with labels for a legend."""
    # The point just behind 0 makes a shock there upright.
    x = np.concatenate([np.linspace(left, right, 400), profile.mesh, [-1e-300, 0]])
    tail = -np.geomspace(1, max(-left, 1), 200)
    x = smooth_graph(profile, np.union1d(x[(left <= x) & (x <= right)], tail[tail >= left]))
    for values, (label, colour, dashes) in zip(profile(x), _CURVES, strict=True):
        ax.plot(x, values, color=colour, linestyle=dashes, label=label)
    ax.set(xlabel="$x$", xlim=(left, right))


def plot_profile(profile: Profile, ax: Axes | None = None) -> Axes:
    """Draw û, ẑ and ŷ against x, on `ax` or in a new figure, and return the axes."""
    ax, p, depth = axes_or_new(ax), profile.parameters, 1.2 * profile.tail_length
    # A square wave's fire is at the far end, which a compressed tail would squeeze.
    square = depth > _LONG and profile(-depth / 2)[1] > 0.5
    sharp = square or not kind_of(profile).viscous
    if not sharp:
        depth = max(depth, 2 * _FRONT)
        ahead = max(profile.half_height, 0) + _FRONT * max(
            profile.diffusivity / 2, 1 / profile.gas.inflow
        )
    else:  # the burning zone is the only length that can be seen
        ahead = depth / 8
    draw_wave(ax, profile, -depth, ahead)
    ax.set(xlabel="position $x$", ylabel=r"$\hat u$, $\hat z$, $\hat y$")
    if sharp:
        ax.locator_params(axis="x", nbins=5)
        ax.ticklabel_format(axis="x", scilimits=(-2, 4), useMathText=True)
    elif max(depth, ahead) > _LONG:
        _compress(ax, depth, ahead)
    # A fast reaction makes ŷ a spike far taller than û, which must not be flattened by it.
    top = max(np.max(line.get_ydata()) for line in ax.lines[-3:])
    ax.set_ylim(-0.05, min(top, 2.2 * profile.gas.scale) * (1.02 + _legend(ax, "upper center")))
    heading = [_name(profile)]
    if p.phi is None and p.u_off < math.inf:
        heading.append("square wave" if square else "bump ignition")
    set_title(ax, heading, equations(profile), of=p)
    return ax


def _compress(ax: Axes, depth: float, ahead: float) -> None:
    decades = math.log10(depth / _FRONT)
    ax.set_xscale("asinh", linear_width=_FRONT)
    stride = math.ceil(decades / 4)
    powers = 10.0 ** np.arange(stride, math.log10(max(depth, ahead)), stride)
    powers = powers[np.arcsinh(powers / _FRONT) > decades / 4]  # clear of the label 0
    ticks = [x for x in (*-powers, 0, *powers) if -depth <= x <= ahead]
    ax.set_xticks(ticks, [f"${'-' if x < 0 else ''}{typeset(abs(x), 3)}$" for x in ticks])
    ax.set_xticks([], minor=True)
    ax.set(xlabel="position $x$ (tail compressed)", xlim=(-depth, ahead))


def _trace(ax: Axes, pieces: list[NDArray]) -> None:
    """Draw a closed image from its upper half, and mark 0."""
    whole = whole_curve(pieces)
    arc = np.concatenate([mirrored(pieces[0][::-1]), [np.nan], mirrored(pieces[2])])
    ax.plot(whole.real, whole.imag, color=BLUE, label="imaginary axis")
    ax.plot(arc.real, arc.imag, "--", color=ORANGE, gapcolor=ax.get_facecolor(), label="arc")
    ax.plot(0, 0, "+", color=VERMILION, markersize=9, markeredgewidth=1.5, label="0")


def _draw_picture(ax: Axes, picture: Picture, kind: Kind) -> None:
    """Draw the image of the contour, with its direction, and a lens wherever one is needed."""
    half = slice(len(picture.lam) // 2 + 1)
    pieces = smooth_half(picture.lam[half], picture.log_f[half], picture.corner)
    whole = whole_curve(pieces)
    _trace(ax, pieces)
    frame = fit_frame(whole, [], 1.12)
    arrowed, size = ax, frame.half
    if lens := lens_for(frame, whole):
        low, side = lens.box.centre - lens.box.half * (1 + 1j), 2 * lens.box.half
        inset = ax.inset_axes((low.real, low.imag, side, side), transform=ax.transData)
        _trace(inset, pieces)
        edge = lens.source.outline()
        inset.set(xlim=edge.real[[1, 0]], ylim=edge.imag[[2, 0]], xticks=[], yticks=[])
        inset.set_xlabel(rf"zoom $\times\,{typeset(lens.power)}$", size="small", labelpad=1)
        ax.fill(edge.real, edge.imag, fill=False, edgecolor=GREY, linewidth=0.8, zorder=2)
        if lens.source.holds(whole).all():
            arrowed, size = inset, frame.half / lens.power
    for head in arrowheads(whole, 0.06 * size):
        arrowed.fill(head.real, head.imag, color=BLUE, zorder=3)
    # Room for the legend is kept below. Limits that follow the data keep the axes' own shape.
    corners = frame.outline()[1:3] + np.array([2, -2j * _legend(ax, "lower center")]) * frame.half
    ax.update_datalim(np.column_stack([corners.real, corners.imag]))
    ax.margins(0)
    ax.set_aspect(1, adjustable="datalim")
    ax.ticklabel_format(scilimits=(-3, 4), useMathText=True)
    symbol = kind.counted.replace("λ", r"\lambda").replace("Δ", r"\Delta")
    origin = "origin at half height" if kind.viscous else "origin at the shock"
    form = origin if picture.name == "half-height" else picture.name
    ax.set(xlabel=f"Re ${symbol}$ (scaled, {form})", ylabel=f"Im ${symbol}$")


def _eigenvalues(eigenvalues: NDArray) -> list[str]:
    """Return each real eigenvalue, and each conjugate pair once."""
    return [
        rf"$\lambda = {typeset(z.real, 3)}" + (rf" \pm {typeset(z.imag, 3)}\,i$" if z.imag else "$")
        for z in eigenvalues[eigenvalues.imag >= 0]
    ]


def _prose(ax: Axes, text: str) -> str:
    symbols = "|".join(name for name in SYMBOLS if "_" in name)
    text = re.sub(rf"\b({symbols})\b", lambda match: f"${SYMBOLS[match[0]]}$", text)
    return wrapped(ax, text.split(), " ")


def plot_analysis(analysis: Analysis, ax: Axes | None = None) -> Axes:
    """Draw the Evans image, on `ax` or in a new figure, and return the axes.

    It goes round 0 as often as the winding number says, and never seems to otherwise. Where there
    is no image, the axes hold the reason.
    """
    ax, image = axes_or_new(ax, (5.6, 5.2)), evans_image(analysis)
    findings = [f"{_name(analysis.parameters)}: {VERDICTS[analysis.verdict].words.lower()}"]
    if image and (picture := picture_of(image)):
        _draw_picture(ax, picture, kind_of(analysis.parameters))
        findings.append(f"winding number {analysis.winding}")
        if analysis.verdict == "unresolved":
            findings.append(rf"within $|\lambda| \leq {typeset(abs(picture.lam[0]))}$ only")
    else:
        reason = _prose(ax, f"{analysis.reason}.")
        ax.text(
            0.5, 0.5, reason, ha="center", va="center", size=text_size(ax), transform=ax.transAxes
        )
        ax.set(xticks=[], yticks=[])
    stated = equations(analysis.profile or analysis.parameters)
    leading = _eigenvalues(analysis.eigenvalues)[:4]
    set_title(ax, findings, leading, stated, of=analysis.parameters)
    return ax
