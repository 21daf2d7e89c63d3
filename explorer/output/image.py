"""The image of the contour under the Evans function, sampled finely enough to draw."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from explorer.core.analysis import Analysis
from explorer.core.count.winding import contour_points, wrap
from explorer.core.evans.function import MAX_PARTS, EvansFunction

# Each is E times an analytic function without zeros, so all go round 0 equally often.
FORMS = {
    "half-height": "E(λ)/E(1), origin at half height",
    "balanced": "balanced E: the tail's growth removed",
    "flattened": "flattened E: zero-free trend removed",
}
_TOLERANCE = 1e-3
_MOST_SPIN = 60.0  # radians along half of the contour; beyond that the curve is a blur


@dataclass(frozen=True, eq=False)
class Image:
    """The upper half of the contour, from λ = radius to 0, or at CJ to just short of it.

    The lower half is its mirror image. The function is the counted one: E, E/λ or Δ.

    Attributes:
        corner: the index of λ = i·radius, where the arc meets the imaginary axis.
        logs: continuous logarithms by normalisation. "half-height" is absent if it spins too much.
        singular: whether λ = 0 had to be divided out or gone round.
    """

    lam: NDArray
    corner: int
    logs: dict[str, NDArray]
    singular: bool = False


def mirrored(half: NDArray) -> NDArray:
    """Return a whole closed curve, anticlockwise in λ, from its upper half."""
    return np.append(half, half[-2::-1].conj())


def evans_image(analysis: Analysis) -> Image | None:
    """Interpolate an analysis's contour, or return None if it has none."""
    profile, contour, growth = analysis.profile, analysis.half_contour, analysis.growth
    if profile is None or contour is None or growth is None:
        return None
    evans, corner = EvansFunction(profile), int(np.searchsorted(contour.position, np.pi / 2))
    points = partial(contour_points, radius=contour.radius, inner=contour.inner)
    # A spline is poorest at its end, so add points there: they share λ = 1's SIMD lanes.
    after = corner + np.arange(1, 4)
    between = (contour.position[after - 1] + contour.position[after]) / 2
    # The count has tried the first two meshes all round these points. If they agreed, one will do.
    settled = analysis.evidence is not None and analysis.evidence.mesh_error < _TOLERANCE
    found = evans(np.append(points(between), 1), _TOLERANCE, 2, 2 if settled else MAX_PARTS)
    rough = (contour.flattened[after - 1] + contour.flattened[after]) / 2
    trend = contour.trend(points(between))
    added = rough + wrap(found.balanced[:-1] - trend - rough)
    position = np.insert(contour.position, after, between)
    flattened, lam = np.insert(contour.flattened, after, added), points(position)
    balanced = np.insert(contour.log_f, after, added + trend) - found.balanced[-1]
    growth = np.insert(growth, after, found.growth[:-1]) - found.growth[-1]
    shift = evans.system.origin_shift(np.append(lam, 1), profile.half_height)
    paper = balanced + growth + (shift[:-1] - shift[-1])
    logs = {"balanced": balanced, "flattened": flattened - flattened[0]}
    if abs(np.diff(paper.imag)).sum() < _MOST_SPIN and np.ptp(paper.real) < 500:
        logs["half-height"] = paper

    values = np.transpose(list(logs.values()))
    longest = abs(np.diff(paper)).max() if "half-height" in logs else 0
    parts = min(max(math.ceil(longest / 0.15), 4), 24)
    bottom = int(np.flatnonzero(np.angle(lam) > np.pi / 2 - 1e-9)[-1])
    # The path has corners, so the arcs and the axis each get a spline.
    arc, on_arc = _resample(position[: corner + 1], values[: corner + 1], parts)
    axis, on_axis = _resample(position[corner : bottom + 1], values[corner : bottom + 1], parts)
    lam = points(np.append(arc, axis[1:]))
    if contour.inner:
        indent, ending = (part[1:] for part in _resample(position[bottom:], values[bottom:], parts))
        lam = np.append(lam, points(indent))
    else:  # on the last step, to λ = 0, the modulus is even in λ and the phase is odd
        left, last = np.linspace(1, 0, parts + 1)[1:, None], values[-2] - values[-1]
        ending = values[-1] + left**2 * last.real + 1j * left * last.imag
        lam = np.append(lam, lam[-1] * left)
    fine = np.concatenate([on_arc, on_axis[1:], ending])
    singular = bool(contour.inner or evans.system.zeros_at_origin)
    return Image(lam, len(arc) - 1, dict(zip(logs, fine.T, strict=True)), singular)


def _resample(position: NDArray, values: NDArray, parts: int) -> tuple[NDArray, NDArray]:
    index = np.arange(len(position))
    fine = np.interp(np.arange(parts * index[-1] + 1) / parts, index, position)
    return fine, make_interp_spline(position, values, k=min(5, index[-1]))(fine)


def log_radius(log_f: NDArray, floor: float) -> NDArray:
    """Keep the angle, and draw the modulus as the decades by which it exceeds 10^floor."""
    return np.maximum(log_f.real / math.log(10) - floor, 0) * np.exp(1j * log_f.imag)
