"""The narrow details of a typed φ, which a mesh chosen from û and ẑ alone would step over."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.profile.wave import Profile

NARROW = 0.2  # in u: a few cells of either check's ordinary mesh
_BEYOND = 1.0  # how far past the spike a disturbed wave may go
_OFFSETS = np.geomspace(1e-9, 1, 200)
_SPENT = 1e-8  # with less fuel than this, φ no longer matters


class Details(NamedTuple):
    """Places and widths, either in u or in x."""

    places: NDArray
    widths: NDArray


def details_of(profile: Profile) -> Details:
    """Return the narrow peaks and troughs of φ′, in u. A spike has two, and a steep rise one.

    The rise from the threshold is left out: each check treats that separately.
    """
    p, ignition = profile.parameters, profile.ignition
    if p.phi is None:
        return Details(np.empty(0), np.empty(0))
    from scipy.signal import find_peaks  # its import would delay every page by half a second

    around_turns = ignition.turns[:, None] + np.append(_OFFSETS, -_OFFSETS)
    evenly = np.linspace(0, p.u_spike - p.u_ig + _BEYOND, 2000)
    v = np.concatenate([profile.samples[1][0], _OFFSETS, around_turns.ravel(), evenly])
    v = np.unique(v.clip(0).round(11))
    rate = ignition(v)[0]
    # Chords see a rise that falls between two samples. The slope below the threshold is 0.
    slope, v = np.append(0, np.diff(rate) / np.diff(v)), np.append(0, (v[1:] + v[:-1]) / 2)
    found = []
    for sign in (1, -1):
        at, peaks = find_peaks(sign * slope, prominence=1e-6, width=0)
        low, high = (
            np.interp(peaks[end], np.arange(len(v)), v) for end in ("left_ips", "right_ips")
        )
        width = high - low
        matters = peaks["prominences"] * width > 1e-6 * rate[at]
        onset = (width > v[at] / 2) & (v[at] < ignition.rises_to)
        found.append(np.array([p.u_ig + v[at], width])[:, matters & ~onset & (width < NARROW)])
    return Details(*np.hstack(found))


def crossings(details: Details, u: NDArray, z: NDArray) -> tuple[NDArray, NDArray]:
    """Return each detail's index with each i where u passes it, with fuel, on the way to i + 1."""
    above = u > details.places[:, None]
    which, i = np.nonzero((above[:, 1:] != above[:, :-1]) & (z[1:] > _SPENT))
    return which, i


def details_along(profile: Profile) -> Details:
    """Return where the wave passes the narrow details of φ, and their widths in x."""
    details, x = details_of(profile), profile.mesh
    u, z, _ = profile(x)
    which, i = crossings(details, u, z)
    stretch = (x[i + 1] - x[i]) / (u[i + 1] - u[i])
    places = x[i] + (details.places[which] - u[i]) * stretch
    return Details(places, details.widths[which] * abs(stretch))
