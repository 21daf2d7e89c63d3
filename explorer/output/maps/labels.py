"""Where a map's regions are named. A name that does not fit in its region is left to the key."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from explorer.atlas.regions import Regions
from explorer.output.maps.style import REGIONS

_PIXELS = 72
_CENTRES = (np.arange(_PIXELS) + 0.5) / _PIXELS
_RASTER = _CENTRES + 1j * _CENTRES[:, None]
LETTER, LINE = 0.6, 1.3  # a letter's width and a line's height, in ems


def place_labels(regions: Regions, ems: complex, avoid: NDArray) -> dict[str, complex]:
    """Return the centre of each name that fits inside its region.

    Args:
        ems: the box's width and height.
        avoid: points that no name should cover.
    """
    pixels, labels = regions.region_at(_RASTER), {}
    pitch = ems.imag / _PIXELS, ems.real / _PIXELS
    for offset in (_RASTER - point for point in avoid):
        pixels[np.hypot(offset.real * ems.real, offset.imag * ems.imag) < 0.8] = ""
    for region, (name, *_) in REGIONS.items():
        half = complex(LETTER * len(name) / ems.real, LINE / ems.imag) / 2
        size = [2 * int(np.ceil(_PIXELS * side)) + 1 for side in (half.imag, half.real)]
        if (fits := ndimage.minimum_filter(pixels == region, size, mode="constant")).any():
            deepest = ndimage.distance_transform_edt(fits, pitch).argmax()
            labels[name] = complex(_RASTER.flat[deepest])
    return labels
