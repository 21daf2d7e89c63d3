"""The simulation's mesh and difference weights, chosen from the profile."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from explorer.checks.details import details_along
from explorer.checks.scope import front_length, half_burned, slope_and_speed
from explorer.checks.stepping import GHOSTS, Scheme
from explorer.core.errors import UnresolvedError
from explorer.core.models import MODELS
from explorer.core.profile.wave import Profile

SPACING = 0.1  # through the front and the zone behind it where the gas can ignite again
ZONE = 12.0
GROWTH = 0.04  # of the spacing, from cell to cell
LENGTH = 1e4  # behind the front: further than anything travels and returns in a run of minutes
FINEST = 1e-5


def _nodes(profile: Profile, refinement: int) -> NDArray:
    """Return nodes whose spacing resolves the wave and changes slowly, with one at x = 0."""
    p, ignition = profile.parameters, profile.ignition
    zone = np.linspace(profile.half_height - ZONE, max(profile.half_height, 0) + 1, 100)
    x = np.append(profile.mesh, zone)
    u, z, y = profile(x)
    rate = ignition(np.maximum(u - p.u_ig, 0))[0]
    # The inverse length of the reaction zone, wherever there is fuel left to burn.
    sharpness = 2 * rate / (1 + np.sqrt(1 + 4 * profile.diffusivity * rate)) * (z > 1e-3)
    steepness = abs(slope_and_speed(profile, u, z, y)[0])
    needs = SPACING / np.maximum(np.maximum(2 * sharpness, 5 * np.minimum(steepness, 0.2)), 1e-9)
    needs[-len(zone) :] = np.minimum(needs[-len(zone) :], SPACING / max(1, profile.gas.fastest / 2))
    onset = 0 if ignition.jump else ignition.onset
    if onset < 1:  # φ switches on within a short way of x = 0
        x, needs = np.append(x, 0), np.append(needs, max(SPACING * onset, needs.min() / 8))
    # Equal cells across each detail of φ, so that the two flanks of a spike cancel as they should.
    places, widths = details_along(profile)
    reach = np.append(np.zeros_like(x), 4 * widths)
    x, needs = np.append(x, places), np.append(needs, widths / 6)
    if needs.min() < FINEST:
        raise UnresolvedError(
            f"the reaction zone needs cells of {needs.min():.1e}, and the simulation's finest "
            f"are {FINEST:g}: lower k, or make φ less sharp"
        )

    def walk(direction: int, end: float) -> list[float]:
        nodes = [0.0]
        while abs(nodes[-1]) < end:
            spacing = (needs + GROWTH * (abs(x - nodes[-1]) - reach).clip(0)).min() / refinement
            nodes.append(nodes[-1] + direction * spacing)
        return nodes

    ahead = max(profile.half_height, 0) + 30 * front_length(profile)
    return np.array(walk(-1, max(LENGTH, 4 * half_burned(profile)))[:0:-1] + walk(1, ahead))


def discretise(profile: Profile, refinement: int) -> Scheme:
    """Return the scheme: fluxes of fifth order, leaning upwind, and diffusion of fourth order."""
    p, gas, nodes = profile.parameters, profile.gas, _nodes(profile, refinement)
    u, z, _ = profile(nodes)
    inner = slice(GHOSTS, -GHOSTS)
    width, gaps = np.gradient(nodes), sliding_window_view(np.diff(nodes)[1:-1], 3)
    # Slopes at three faces, combined so that one difference of them is of fourth order.
    slopes = np.array([np.roll([1, -27, 27, -1, 0, 0], shift) for shift in range(3)]) / 24
    gradient = (np.array([-1, 26, -1]) / 24 / gaps) @ slopes
    upwind = np.array([1, -5, 10, -10, 5, -1]) / 60  # for unit speed
    of_u, of_z = max(1, gas.fastest) * upwind - gradient, upwind - profile.diffusivity * gradient
    linear = np.array([of_u.T, of_z.T, p.q * profile.preheat * gradient.T], order="C")

    # The front is marked where φ switches on, or part way up the shock if that comes first.
    coupling = profile.ignition(u - p.u_ig)[1] * z
    switch = u[coupling.argmax()] if coupling.max() > 0 else p.u_ig
    i = np.flatnonzero(u >= max(p.u_ig, min(switch, (gas.sonic + p.u_plus) / 2)))[-1]
    level, home = u[i : i + 2].mean(), nodes[i : i + 2].mean()
    smoothing = float(abs(np.gradient(u)[nodes == 0][0]))
    base = np.column_stack([u, z])
    # The error test misses a small oscillation on top of a large departure, and long steps would
    # damp it. Its frequency is at most about q·kφ′ẑ, the rate at which heat speeds up the reaction.
    feedback = p.q * max(abs(coupling).max(), profile.ignition.jump / smoothing)
    longest_step = 0.5 / float(np.clip(feedback, 1e-9, 1))  # faster still would cost too much
    model = p.q, MODELS[p.model].tau, profile.ignition.law, p.u_ig, gas.law, gas.sonic
    return Scheme(
        nodes[inner], width[inner], base, linear, *model, smoothing, level, home, longest_step
    )
