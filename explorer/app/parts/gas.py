"""The gas in the tube, packed for the browser. static/tube_gas.js unpacks it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.core.ignition import ignition_of
from explorer.core.profile.wave import Profile

_MESH_POINTS = 100  # taken from the solver's mesh, which finds a thin or a distant fire
# The last two keep a jump at ignition sharp.
_NEAR = np.concatenate([np.linspace(-24, 8, 65), np.linspace(9, 30, 8), [-1e-6, 1e-6]])
_SPENT, _SETTLED = 0.01, 0.05  # in burned gas, the most fuel left and the most u − u₋
# The values of u, z and the relative burning rate that fill 16 bits.
FULL_SCALE = np.array([4.0, 1.0, 8.0])


class Gas(NamedTuple):
    """A steady wave at a few hundred places.

    Attributes:
        burning: kφ(u)z.
        front: the x at which the eye sees the front.
        tail: the distance from there to the burned gas.
    """

    x: NDArray
    u: NDArray
    z: NDArray
    burning: NDArray
    front: float
    tail: float


def sample_gas(profile: Profile) -> Gas:
    p, mesh = profile.parameters, -profile.samples[0]
    far = -np.geomspace(24, max(2 * profile.tail_length, 48), 40)
    x = np.unique(np.concatenate([mesh[:: 1 + len(mesh) // _MESH_POINTS], far, _NEAR]))
    u, z, _ = profile(x)
    burning = np.where(x <= 0, ignition_of(p).floored(u - p.u_ig)[0] * z, 0)
    # Not the half height: on a bench that is far behind the fire, where û jumps again.
    unburned = z >= np.interp(0, x, z) / 2
    level = (p.u_plus + u[unburned].max()) / 2
    i = min(np.flatnonzero(u >= level)[-1], len(x) - 2)
    front = float(np.interp(level, u[[i + 1, i]], x[[i + 1, i]]))
    departure = np.maximum(z / _SPENT, abs(u - profile.u_burned) / _SETTLED)
    i = max(int(np.argmax(departure > 1)), 1)
    end = float(np.interp(1, departure[[i - 1, i]], x[[i - 1, i]]))
    return Gas(x, u, z, burning, front, front - end)


def pack_places(x: NDArray, steady: Gas) -> bytes:
    """Return arcsinh of the distances from the front, since a tail may be too long for 32 bits."""
    return np.arcsinh(x - steady.front).astype("<f4").tobytes()


def pack_levels(u: NDArray, z: NDArray, burning: NDArray, steady: Gas) -> bytes:
    """Return u, z and the burning rate over the steady wave's greatest, frame by frame."""
    levels = np.stack([u, z, burning / steady.burning.max()], axis=-2) / FULL_SCALE[:, None]
    return (65535 * np.nan_to_num(levels).clip(0, 1)).round().astype("<u2").tobytes()
