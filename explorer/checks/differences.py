"""The unintegrated linearised operator as a sparse pencil, by fifth-order finite differences.

    λu = (u′ − bu − σqDz′)′ + q·r,    τλz = (Dz′ + z)′ − r,    r = kφ′(û)ẑu + kφ(û)z

Here b = f′(û) − 1, and σ and τ are those of `core.models`.
The translation eigenvalue must stay at 0 on every mesh, where it cannot be taken for an
instability. The differences are in flux form, so they conserve u + τqz, and that does it for a
strong wave. Behind a weak one that sum flows away, so there the eigenvalue is pinned.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import erfc

from explorer.checks.details import details_along
from explorer.checks.scope import front_length, half_burned, require_fire_in_reach, slope_and_speed
from explorer.core.errors import UnresolvedError
from explorer.core.models import MODELS
from explorer.core.profile.wave import Profile

LENGTH = 1e8  # of the domain behind the front; cheap, because the steps grow geometrically
MOST_DETAILS = 24  # each takes nodes, and the search costs the cube of their number

# From six equally spaced values to their midpoint: the value, the slope and the fifth difference.
_VALUE = np.array([3, -25, 150, 150, -25, 3]) / 256
_SLOPE = np.array([-9, 125, -2250, 2250, -125, 9]) / 1920
_FIFTH = np.array([-1, 5, -10, 10, -5, 1]) / 60


class Pencil(NamedTuple):
    """The problem matrix·v = λ·mass·v, for v = u followed by z. `mass` is a diagonal."""

    matrix: sparse.csc_array
    mass: NDArray


def _stretch(profile: Profile, refinement: int) -> tuple[NDArray, NDArray]:
    """Return x and dx/dξ at nodes and faces in turn, for a smooth map from whole numbers ξ.

    The first and last are nodes, and one node is at x = 0.
    """
    p, x, ahead = profile.parameters, profile.mesh, max(profile.half_height, 0)
    if ahead:  # ignition comes late, and the shock is in front of it
        x = np.append(x, np.linspace(0, ahead + 5, 50)[1:])
    u, z, _ = profile(x)
    ignition = profile.ignition
    # A slope that starts abruptly, or is infinite, is left to the layer at ignition.
    coupling = ignition(np.maximum(u - p.u_ig, 0.01 if ignition.jump else 0))[1] * z
    shape = np.array([2 * u / profile.gas.scale, z, coupling / (abs(coupling).max() + 1e-3)])
    arc = np.append(0, np.linalg.norm(np.diff(shape), axis=0).cumsum())
    # One cluster of nodes for each equal piece of the wave's arc length.
    marks = np.interp(np.linspace(0, arc[-1], 25), arc, x)
    marks = np.unique(marks)  # far beyond the domain, rounding can merge them
    centres, widths = (marks[1:] + marks[:-1]) / 2, 3 * np.diff(marks)
    layer = min(1.0, ignition.onset)
    if ignition.jump:
        layer = min(max(layer, 1e-5), 1e-3 / max(1, profile.n_at_ignition))
    spots, sizes = _narrow_spots(profile)

    def index(x: NDArray) -> tuple[NDArray, NDArray]:
        s = (x[:, None] - centres) / widths
        # Integrated from 0 in one arctangent: a difference of two would cancel near ignition.
        clusters = np.arctan2(x[:, None] / widths, 1 - s * centres / widths).sum(axis=1)
        xi = 4 * np.arcsinh(x / layer) + 1.5 * clusters
        density = 4 / np.hypot(x, layer) + 1.5 * (1 / widths / (1 + s * s)).sum(axis=1)
        # Steps grow geometrically from each spot, until those that grow from ignition take over.
        away = x[:, None] - spots
        for weight, scale in ((1.5, sizes), (-1.5, -spots)):
            xi += weight * (np.arcsinh(away / scale) + np.arcsinh(spots / scale)).sum(axis=1)
            density += weight * (1 / np.hypot(away, scale)).sum(axis=1)
        return refinement * xi, refinement * density

    behind = max(LENGTH, 100 * half_burned(profile))
    ends = np.arcsinh(np.array([-behind, ahead + 40 * front_length(profile)]) / layer)
    table = layer * np.sinh(np.linspace(ends[0], ends[1], 4000))
    for spot, size in zip(spots, sizes, strict=True):
        reach = np.arcsinh(-spot / size)
        table = np.union1d(table, spot + size * np.sinh(np.linspace(-reach, reach, 400)))
    known = index(table)[0]
    xi = np.arange(2 * np.ceil(known[0]), 2 * np.floor(known[-1]) + 1) / 2
    x = np.where(xi == 0, 0, np.interp(xi, known, table))
    for _ in range(3):
        reached, density = index(x)
        x -= (reached - xi) / density
    return x, 1 / density


def _narrow_spots(profile: Profile) -> tuple[NDArray, NDArray]:
    """Return the places and widths of those details of φ that need nodes of their own."""
    places, widths = details_along(profile)
    unresolved = (widths < -places / 4) & (places > -LENGTH / 2)
    if unresolved.sum() > MOST_DETAILS:
        raise UnresolvedError(
            f"the wave passes {unresolved.sum()} narrow details of φ, and finite differences can "
            f"follow {MOST_DETAILS}"
        )
    return places[unresolved], widths[unresolved]


def _delta(rate: NDArray, sampled: NDArray) -> float:
    """Return the part of kφ's rise at ignition that the nodes miss.

    That is its jump, and most of a slope that is infinite there. `rate` is kφ at the nodes from
    ignition backwards, and `sampled` its rise over each cell as the slope at the node has it.
    Under a smooth window the two must give one integral, by parts.
    """
    s = (np.arange(len(rate)) - 14) / 2.5
    return float(rate @ np.exp(-s * s) / (2.5 * np.sqrt(np.pi)) - sampled @ erfc(s) / 2)


def linearised_operator(profile: Profile, refinement: int) -> tuple[NDArray, Pencil]:
    """Return the nodes x, and the eigenvalue problem for a u and z that vanish off the mesh."""
    require_fire_in_reach(profile)
    p, D = profile.parameters, profile.diffusivity
    both, steps = _stretch(profile, refinement)
    u_hat, z_hat, y_hat = profile(both)
    x, step, n = both[2:-1:2], steps[2:-1:2], len(both) // 2 - 1

    def to_faces(weights: NDArray) -> sparse.dia_array:
        return sparse.diags_array(list(weights), offsets=range(-3, 3), shape=(n + 1, n))

    def transport(velocity: NDArray, diffusivity: float, least: float) -> sparse.csr_array:
        # The fifth difference leans the stencil upwind, so waves that outrun the mesh are damped.
        flux = (
            sparse.diags_array(diffusivity / steps[1::2]) @ to_faces(_SLOPE)
            - sparse.diags_array(velocity) @ to_faces(_VALUE)
            + sparse.diags_array(np.hypot(velocity, least)) @ to_faces(_FIFTH)
        )
        return -sparse.diags_array(1 / step) @ to_faces(_SLOPE).T @ flux

    u, z, y = (values[2:-1:2] for values in (u_hat, z_hat, y_hat))
    slopes, speeds = slope_and_speed(profile, u_hat, z_hat, y_hat)
    du, speed, least = slopes[2:-1:2], speeds[1::2], profile.burned_speed / 4
    rate, slope = profile.ignition(np.maximum(u - p.u_ig, 0))
    slope[x >= 0] = 0
    by_u = sparse.diags_array(slope * z)
    # With D = 0, z jumps to 0 at ignition. The rate ahead is then free, and is best smooth.
    by_z = sparse.diags_array(rate * np.heaviside(-x, 0.5) if D else rate)
    if profile.ignition.jump:
        # δ(û − u_ig) = δ(x)/|û′(0)|.
        # δ is the scheme's own second difference of |x|/2. Put on one node it is of first order.
        kink = np.convolve(np.convolve(_SLOPE, _SLOPE), abs(np.arange(-9, 10)) / 2, "valid")
        at = np.flatnonzero(x == 0)[0]
        rows = at + np.arange(-4, 5)
        rise = _delta(rate[at::-1], -(slope * du * step)[at::-1])
        weights = rise * z[at] / profile.ignition_slope * kink / step[rows]
        by_u = by_u + sparse.coo_array((weights, (rows, np.full(9, at))), shape=(n, n))
    preheating = transport(np.zeros(n + 1), profile.preheat, 0.0)
    blocks = [
        [transport(speed, 1.0, least) + p.q * by_u, p.q * (by_z - preheating)],
        [-by_u, transport(np.full(n + 1, -1.0), D, least) - by_z],
    ]
    matrix = sparse.block_array(blocks, format="csc")
    if profile.burned_speed < 0:
        y[x == 0] = profile([-1e-300, 0])[2].mean()  # it jumps there if φ does and D = 0
        matrix = _pinned(matrix, np.append(du, y), int(du.argmin()))
    return x, Pencil(matrix, np.repeat([1.0, MODELS[p.model].tau], n))


def _pinned(matrix: sparse.csc_array, mode: NDArray, column: int) -> sparse.csc_array:
    """Make `mode` a null vector by changing one column. The change is the scheme's own error."""
    defect = matrix @ mode / mode[column]
    rows = np.arange(len(mode))
    return matrix - sparse.csc_array((defect, (rows, np.full_like(rows, column))), matrix.shape)
