"""The guided tour. Each step moves the real controls, and is a link: ?tour=bench."""

from typing import NamedTuple

from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.core.parameters import Parameters, paper_rate
from explorer.trail.links import Link
from explorer.trail.presets import GALLOPING

_SWEEP_FRAMES, _SWEEP_PAUSE = 100, 0.06


class Step(NamedTuple):
    """From `start`, take the `walk` if there is one, `sweep` round the contour, or `nudge`.

    Only the `pictures` and `sliders` that the text speaks of are shown.
    """

    title: str
    text: str
    start: Parameters
    pictures: tuple[str, ...]
    sliders: tuple[str, ...] = ("q",)
    tab: str = "wave"
    walk: str = ""
    sweep: bool = False
    nudge: bool = False


STEPS = {
    "wave": Step(
        "The wave",
        "It runs to the right, into cold fuel. At the front û jumps up and lights the fuel, so ẑ "
        "falls from 1 to 0, and the heat keeps the wave going. Drag q down: the spike melts away.",
        Parameters(q=0.48),
        ("tube", "profile"),
    ),
    "contour": Step(
        "The contour and its image",
        "A disturbance grows if an eigenvalue λ has a positive real part. Watch the dot take λ "
        "round the contour, and the Evans image follow. It never goes round 0, so no eigenvalue is "
        "inside: the wave is stable.",
        Parameters(q=0.44, E_A=0.125),
        ("contour", "evans"),
        sweep=True,
    ),
    "bench": Step(
        "The bench",
        "This gas ignites easily. As q rises to the edge, û lingers halfway up on a flat shelf, "
        "the bench, and the image pokes a nose at 0. A little more q, and no wave exists: try it.",
        Parameters(q=0.4, E_A=0.125),
        ("profile", "evans"),
        walk="bench",
    ),
    "cj": Step(
        "The Chapman–Jouguet limit",
        "With a gas that is harder to ignite, q can rise to CJ, the most heat that a wave of this "
        "speed can release. The burned state sinks to 1 and the tail grows long.",
        Parameters(q=0.45),
        ("tube", "profile"),
        walk="cj",
    ),
    "galloping": Step(
        "Galloping",
        "Now E_A rises, so that burning is very sensitive to û. The image sweeps over 0 and ends "
        "up going twice round it: two eigenvalues grow, and the wave is unstable.",
        Parameters(q=0.499, E_A=20, k=paper_rate(20)),
        ("evans",),
        ("E_A",),
        walk="galloping",
    ),
    "motion": Step(
        "What the instability does",
        "The same wave, nudged. The front surges and slows, again and again: it gallops. Lower "
        "E_A below 30, and it recovers. That is the end of the tour; the sliders are yours.",
        GALLOPING,
        ("tube", "speed"),
        ("E_A",),
        tab="simulation",
        nudge=True,
    ),
}


def take_step(state: State, name: str) -> None:
    """Go to a step. The trail is extended, not replaced."""
    step = STEPS[name]
    kept = {key: value for key, value in state.view.items() if key == "large"}
    state.jobs.stop(take_step)
    state.scrub = state.radius = None
    state.go(step.start)
    state.scheduler.solve_now()
    state.view = kept | {"tour": name, "tab": step.tab}
    if step.walk:
        state.scheduler.walk(step.walk)
    if step.nudge:
        state.motion.nudge()
    if step.sweep:
        state.jobs.start(take_step, lambda job: _sweep(state, job))


def open_step(state: State, link: Link) -> None:
    """Play the step that a link names, with the link's other choices of view."""
    take_step(state, link.view["tour"])
    state.set_view(link.view)


def _sweep(state: State, job: Job) -> None:
    """Move the scrub once round the contour."""
    last = None
    for frame in range(1, _SWEEP_FRAMES + 1):
        with job.publishing():
            if state.scrub != last:  # the user has taken over
                return
            state.scrub = last = frame / _SWEEP_FRAMES
        job.pause(_SWEEP_PAUSE)
