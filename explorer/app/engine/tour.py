"""The guided tour. Each step moves the real controls, and is a link: ?tour=bench."""

from typing import NamedTuple

from explorer.app.engine.state import State
from explorer.core.parameters import Parameters, paper_rate
from explorer.trail.links import Link
from explorer.trail.presets import GALLOPING


class Step(NamedTuple):
    """From `start`, take the `walk` if there is one, or `nudge`.

    Only the `pictures` and `sliders` that the text speaks of are shown. The text stays when the
    sliders move, so it says nothing of the present wave: the walk, *Why?* and the tube do that.
    """

    title: str
    text: str
    start: Parameters
    pictures: tuple[str, ...]
    sliders: tuple[str, ...] = ("q",)
    tab: str = "wave"
    walk: str = ""
    nudge: bool = False


STEPS = {
    "wave": Step(
        "The wave",
        "A detonation runs into cold fuel. At its front û jumps up and lights the fuel, so ẑ falls "
        "from 1 to 0, and the heat keeps it going. Drag q, and watch the spike behind the front.",
        Parameters(q=0.48),
        ("tube", "profile"),
    ),
    "contour": Step(
        "The contour and its image",
        "Drag the dot, and count its turns round 0.",
        Parameters(q=0.44, E_A=0.125),
        ("why",),
    ),
    "bench": Step(
        "The bench",
        "After the walk, try a little more q.",
        Parameters(q=0.4, E_A=0.125),
        ("profile", "evans"),
        walk="bench",
    ),
    "cj": Step(
        "The Chapman–Jouguet limit",
        "A gas that is harder to ignite lets q rise further.",
        Parameters(q=0.45),
        ("tube", "profile"),
        walk="cj",
    ),
    "galloping": Step(
        "Galloping",
        "A large E_A makes burning very sensitive to û.",
        Parameters(q=0.499, E_A=20, k=paper_rate(20)),
        ("evans",),
        ("E_A", "k"),
        walk="galloping",
    ),
    "motion": Step(
        "What an instability does",
        "A nudge shows it: a front that surges and slows again and again is said to gallop. Lower "
        "E_A to 25, and compare. That is the end of the tour; the sliders are yours.",
        GALLOPING,
        ("tube", "speed"),
        ("E_A", "k"),
        tab="simulation",
        nudge=True,
    ),
}


def take_step(state: State, name: str) -> None:
    """Go to a step. The trail is extended, not replaced."""
    step = STEPS[name]
    kept = {key: value for key, value in state.view.items() if key == "large"}
    state.radius = None
    state.go(step.start)
    state.scheduler.solve_now()
    state.view = kept | {"tour": name, "tab": step.tab}
    if step.walk:
        state.walker.start(step.walk)
    if step.nudge:
        state.motion.nudge()


def open_step(state: State, link: Link) -> None:
    """Play the step that a link names, with the link's other choices of view."""
    take_step(state, link.view["tour"])
    state.set_view(link.view)
