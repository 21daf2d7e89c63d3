"""The Evans image round the whole contour, in a form from which the winding number can be read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from explorer.output.image import FORMS, Image, mirrored

# A curve that keeps within this angle of the positive axis cannot seem to go round 0. It is a
# little over a right angle, which a nose reaches as it nears 0.
TAME = 1.8
# If f is this many times larger at the contour's inner end than somewhere else, the rest shrinks
# onto 0 and the curve seems to pass through it. More is allowed unless λ = 0 is singular, because
# the curves of the paper's figures swell like that.
_SWELLING, _SINGULAR_SWELLING = 200.0, 8.0
# Through a walk, a form's curves should differ in size by less than this factor, and keep this
# share of their size from 0.
_STEADY, _CLEAR = 2.0, 0.12
_ARC_SHARE = 0.12  # of the way round, for each half of the arc


@dataclass(frozen=True, eq=False)
class Picture:
    """Once round the contour, anticlockwise from λ = radius.

    Attributes:
        name: the normalisation.
        log_f: a continuous logarithm at each `lam`.
        corner: the index of λ = i·radius.
    """

    name: str
    lam: NDArray
    log_f: NDArray
    corner: int

    @cached_property
    def turns(self) -> NDArray:
        """The turns round 0 gathered so far. The last is the winding number."""
        return (self.log_f.imag - self.log_f[0].imag) / (2 * np.pi)

    @property
    def winding(self) -> int:
        return round(self.turns[-1])

    @cached_property
    def excursion(self) -> float:
        """The largest angle by which it overshoots the turns that it keeps, or starts backwards."""
        return 2 * np.pi * max(-self.turns.min(), self.turns.max() - self.winding)

    @property
    def is_readable(self) -> bool:
        """Whether it shows its winding number plainly. Curves that wind are plainest flattened."""
        return self.excursion < TAME and (self.name == "flattened" or not self.winding)

    @cached_property
    def swelling(self) -> float:
        """The log of how many times larger f is at the contour's inner end than at its least."""
        size = self.log_f.real
        return size[len(size) // 2] - size.min()

    @cached_property
    def values(self) -> NDArray:
        return np.exp(np.minimum(self.log_f.real, 60) + 1j * self.log_f.imag)

    def pieces(self, values: NDArray) -> tuple[NDArray, NDArray]:
        """Split values into those on the arc and those on the axis, each in the order of travel."""
        corner = self.corner
        arc = np.append(values[-corner - 1 :], values[1 : corner + 1])
        return arc, values[corner : len(values) - corner]

    @cached_property
    def scale(self) -> float:
        """A power of ten below the |λ| at which the turns are made, and well below the radius."""
        half = len(self.lam) // 2
        turned = abs(self.turns[: half + 1] - self.turns[half]) > 0.2
        least = abs(self.lam[np.flatnonzero(turned)[-1]]) if self.winding else math.inf
        return 10.0 ** math.floor(math.log10(min(least, abs(self.lam[0]) / 4) / 2))

    def compressed(self, lam: NDArray) -> NDArray:
        """Keep the angle of λ, and take its modulus to [0, 1], logarithmically above `scale`."""
        size = np.log1p(abs(lam) / self.scale) / math.log1p(abs(self.lam[0]) / self.scale)
        return size * np.exp(1j * np.angle(lam))

    @cached_property
    def progress(self) -> NDArray:
        """From 0 to 1 round the contour, paced so that λ or its image is always seen to move."""
        on_axis = slice(self.corner, len(self.lam) // 2 + 1)
        steps = [abs(np.diff(z[on_axis])) for z in (self.compressed(self.lam), self.values)]
        axis = np.cumsum(sum(step / (step.sum() or 1) for step in steps))
        arc = np.angle(self.lam[: self.corner + 1]) / (np.pi / 2) * _ARC_SHARE
        half = np.append(arc, _ARC_SHARE + (0.5 - _ARC_SHARE) * axis / axis[-1])
        return np.append(half, 1 - half[-2::-1])

    def at(self, progress: float, values: NDArray) -> complex:
        """Interpolate values, given at each `lam`, to a place on the way round."""
        return complex(np.interp(progress, self.progress, values))


def picture_of(image: Image, name: str = "auto") -> Picture | None:
    """Return the image in one normalisation, or None if that spins too much to be drawn.

    "auto" always gives one, in which no excursion can be taken for a turn. It prefers the
    paper's, and then the balanced one, unless they swell too far. Those that wind are plainest
    when flattened.
    """
    if name == "auto":
        tried, most = [], math.log(_SINGULAR_SWELLING if image.singular else _SWELLING)
        for picture in filter(None, (picture_of(image, other) for other in FORMS)):
            if picture.name == "flattened" or not picture.winding:
                if picture.is_readable and picture.swelling < most:
                    return picture
                tried.append(picture)
        return min(tried, key=lambda picture: picture.excursion)
    if name not in image.logs:
        return None
    half = _spread(image.lam, image.logs[name]) if name == "flattened" else image.logs[name]
    whole = np.append(half, half[-2::-1].conj() + 2j * half[-1].imag)
    return Picture(name, mirrored(image.lam), whole, image.corner)


def steady_form(images: Sequence[Image], may_near_zero: bool) -> tuple[str, bool]:
    """Return the best form for showing all these images in one frame, and whether it is good.

    It is "auto" if they cannot all be read in any one form.
    """
    growths = {}
    for form in FORMS if images else ():
        pictures = [picture_of(image, form) for image in images]
        sizes = [abs(picture.values) for picture in pictures if picture and picture.is_readable]
        if len(sizes) < len(images):
            continue
        largest = max(size.max() for size in sizes)
        growths[form] = largest / min(size.max() for size in sizes)
        is_clear = may_near_zero or min(size.min() for size in sizes) > _CLEAR * largest
        if growths[form] < _STEADY and is_clear:
            return form, True
    return min(growths, key=growths.__getitem__, default="auto"), False


def _spread(lam: NDArray, log_f: NDArray) -> NDArray:
    """Multiply by (λ + s)/(λ + 2s), with s near the |λ| at which f changes most.

    A flattened function has nearly one modulus, so its loops would lie on top of each other. The
    factor has no zero or pole in Re λ ≥ 0, so the winding number stays.
    """
    weights = abs(np.diff(log_f[:-1])) + 1e-9
    s = math.exp(np.average(np.log(abs(lam[1:-1])), weights=weights)) / math.sqrt(2)
    factor = np.log((lam + s) / (lam + 2 * s))
    return log_f + factor - factor[0]


def arrowheads(z: NDArray, size: float, count: int = 4) -> list[NDArray]:
    """Return closed triangles that point along a curve, evenly spaced by its length."""
    steps = np.nan_to_num(np.diff(z))  # a gap has no length
    length = np.cumsum(abs(steps))
    if not len(length) or not length[-1]:
        return []
    wanted = (np.arange(count) + 0.5) / count * length[-1]
    i = np.searchsorted(length, wanted)
    heading = steps[i] / abs(steps[i])
    places = z[i + 1] - heading * (length[i] - wanted)
    shape = size * np.array([0.6, -0.5 + 0.42j, -0.5 - 0.42j, 0.6])
    return list(places[:, None] + heading[:, None] * shape)
