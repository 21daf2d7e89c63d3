"""Where a map's regions are named: inside them if there is room, and otherwise with a pointer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from explorer.atlas.regions import Regions
from explorer.output.maps.style import REGIONS

_PIXELS = 72
_CENTRES = (np.arange(_PIXELS) + 0.5) / _PIXELS
_RASTER = _CENTRES + 1j * _CENTRES[:, None]
# In ems: a letter's width, a line's height, and the least length of a pointer.
LETTER, LINE, _POINTER = 0.6, 1.3, 1.5


class Label(NamedTuple):
    """A name centred on `at`. One that lies outside its region has a pointer, from and to."""

    text: str
    at: complex
    pointer: tuple[complex, complex] | None = None


def place_labels(regions: Regions, ems: complex, avoid: NDArray) -> list[Label]:
    """Name each region that the map has.

    Args:
        ems: the box's width and height.
        avoid: points that no name should cover.
    """
    pixels, labels = regions.region_at(_RASTER), []
    pitch = ems.imag / _PIXELS, ems.real / _PIXELS

    def distance(point: complex) -> NDArray:
        return np.hypot((_RASTER - point).real * ems.real, (_RASTER - point).imag * ems.imag)

    free = np.all([np.ones(pixels.shape), *(distance(point) > 0.8 for point in avoid)], axis=0)
    for region in sorted(REGIONS, key=lambda region: (pixels == region).sum()):
        if (target := regions.point_in(region)) is None:
            continue
        name = REGIONS[region][0]
        half = complex(LETTER * len(name) / ems.real, LINE / ems.imag) / 2
        size = [2 * int(np.ceil(_PIXELS * side)) + 1 for side in (half.imag, half.real)]
        mine = pixels == region
        pointer = None
        if (fits := ndimage.minimum_filter(mine & free, size, mode="constant")).any():
            at = _RASTER.flat[ndimage.distance_transform_edt(fits, pitch).argmax()]
        elif (fits := ndimage.minimum_filter(~mine & free, size, mode="constant")).any():
            if mine.any():
                depth = ndimage.distance_transform_edt(np.pad(mine, 1), pitch)[1:-1, 1:-1]
                target = complex(_RASTER.flat[depth.argmax()])
            offset = _RASTER - target
            # The share of the way to the target that lies under the name.
            covered = 1 / np.maximum(
                abs(offset.real) / half.real, abs(offset.imag) / half.imag
            ).clip(1)
            length = distance(target) * (1 - covered)
            misfit = abs(length - _POINTER)
            misfit[length < _POINTER] += 99  # too short a pointer is the last resort
            best = np.where(fits, misfit, np.inf).argmin()
            at = _RASTER.flat[best]
            pointer = complex(at + (target - at) * covered.flat[best]), target
            for point in np.linspace(*pointer, 4):
                free &= distance(point) > 0.4
        else:
            continue  # the legend still names it
        free &= (abs((_RASTER - at).real) > half.real) | (abs((_RASTER - at).imag) > half.imag)
        labels.append(Label(name, complex(at), pointer))
    return labels
