"""The gas in the tube, packed for the browser. static/tube_gas.js unpacks it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.app.engine.landmarks import SMOULDER, fire_at, fuel_used, shock_at
from explorer.app.engine.units import units_of
from explorer.core.ignition import ignition_of
from explorer.core.profile.wave import Profile

_MESH_POINTS = 100  # taken from the solver's mesh, which finds a thin or a distant fire
# The last two keep a jump at ignition sharp.
_NEAR = np.concatenate([np.linspace(-24, 8, 65), np.linspace(9, 30, 8), [-1e-6, 1e-6]])
_SPENT, _SETTLED = 0.01, 0.05  # in burned gas, the most fuel left and the most u − u₋
_BLAZE = 10 * SMOULDER  # the least burning rate that gives full light
_EMBER = 0.25  # the most light of a smoulder
_FAR = 20.0  # behind the anchor, where the tube's compression begins to hide a fire
# The values of u, z and the light that fill 16 bits.
FULL_SCALE = np.array([4.0, 1.0, 8.0])


class Gas(NamedTuple):
    """A steady wave at a few hundred places.

    Attributes:
        burning: kφ(u)z.
        used: its integral from each x to the next.
        anchor: the x that the camera follows: the shock, or on a bench the fire ahead of it.
        shock, fire, burned: the x of each, and where the burned gas begins.
        unit: the u that takes the colour and height which u = 1 has with Burgers' flux.
    """

    x: NDArray
    u: NDArray
    z: NDArray
    burning: NDArray
    used: NDArray
    anchor: float
    shock: float
    fire: float
    burned: float
    unit: float


def sample_gas(profile: Profile) -> Gas:
    p, mesh = profile.parameters, -profile.samples[0]
    far = -np.geomspace(24, max(2 * profile.tail_length, 48), 40)
    x = np.unique(np.concatenate([mesh[:: 1 + len(mesh) // _MESH_POINTS], far, _NEAR]))
    (u, z, y), unit = profile(x), units_of(p).height
    burning = np.where(x <= 0, ignition_of(p).floored(u - p.u_ig)[0] * z, 0)
    unburned = z >= np.interp(0, x, z) / 2
    level = (p.u_plus + u[unburned].max()) / 2
    i = min(np.flatnonzero(u >= level)[-1], len(x) - 2)
    anchor = float(np.interp(level, u[[i + 1, i]], x[[i + 1, i]]))
    departure = np.maximum(z / _SPENT, abs(u - profile.u_burned) / (_SETTLED * unit))
    i = max(int(np.argmax(departure > 1)), 1)
    burned = float(np.interp(1, departure[[i - 1, i]], x[[i - 1, i]]))
    used = np.diff(z + profile.diffusivity * y).clip(0)  # exact, however far apart the x are
    shock, fire = float(shock_at(x, u)), float(fire_at(x, used))
    return Gas(x, u, z, burning, used, anchor, shock, fire, burned, unit)


def fires_in(x: NDArray, burning: NDArray, steady: Gas) -> NDArray:
    """Return where the fire is in each frame. Behind the frames, the gas is the steady wave's."""
    behind = int(np.searchsorted(steady.x, x[0]))
    tails = np.tile(steady.used[:behind], (len(burning), 1))
    return fire_at(np.append(steady.x[:behind], x), np.hstack([tails, fuel_used(x, burning)]))


def light_of(x: NDArray, burning: NDArray, steady: Gas) -> NDArray:
    """Return how brightly the gas glows. It is 1 in the steady fire, unless that is slow.

    Far behind, the tube's scale is roughly logarithmic. There the light shows the fuel used for
    each factor e in distance, so that a square wave shows its fire. A smoulder stays dim.
    """
    used = burning * np.maximum(steady.anchor - x - _FAR, 0)
    far = np.minimum(2 * used, np.clip(burning / SMOULDER, _EMBER, 1))
    return np.maximum(burning / max(steady.burning.max(), _BLAZE), far)


def pack_places(x: NDArray, steady: Gas) -> bytes:
    """Return arcsinh of the distances from the anchor, since a tail may be too long for 32 bits."""
    return np.arcsinh(x - steady.anchor).astype("<f4").tobytes()


def pack_levels(u: NDArray, z: NDArray, light: NDArray, steady: Gas) -> bytes:
    """Return u, z and the light, frame by frame."""
    levels = np.stack([u / steady.unit, z, light], axis=-2) / FULL_SCALE[:, None]
    return (65535 * np.nan_to_num(levels).clip(0, 1)).round().astype("<u2").tobytes()
