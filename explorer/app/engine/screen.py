"""What is on screen: a tab's panels, or the pictures and sliders of a lecture or of the tour."""

from typing import NamedTuple

from explorer.app.engine.state import State
from explorer.app.engine.tour import STEPS

# Each tab's title, and its panels.
TABS = {
    "wave": ("Wave", ("profile", "evans", "trail-map")),
    "maps": ("Maps", ("map",)),
    "eigenvalues": ("Eigenvalues", ("eigenvalues", "contour")),
    "simulation": ("Simulation", ("simulation",)),
    "trail": ("Trail", ("trail-map", "trail", "files")),
    "help": ("Help", ("explain",)),
}
# Each picture that can be shown on its own: its name in a list, and the panel that draws it.
PICTURES = {
    "tube": ("Tube", "tube"),
    "profile": ("Wave", "profile"),
    "evans": ("Evans image", "evans"),
    "contour": ("Path of λ", "contour"),
    "turns": ("Turns round 0", "contour"),
    "map": ("Map", "map"),
    "eigenvalues": ("λ plane", "eigenvalues"),
    "eigenfunction": ("Eigenfunction", "eigenvalues"),
    "simulation": ("Disturbed wave", "simulation"),
    "x-t": ("Space and time", "simulation"),
    "speed": ("Front’s speed", "simulation"),
    "trail": ("Along the trail", "trail"),
}
FIRST_SLIDERS = ("q", "E_A", "k", "D")


class Screen(NamedTuple):
    """`pictures` are those of the panels that show, and `sliders` likewise; None means all."""

    panels: tuple[str, ...]
    pictures: tuple[str, ...] | None
    sliders: tuple[str, ...] | None


def screen_of(state: State) -> Screen:
    """Return what the view asks for. A step of the tour lets go when another tab is opened."""
    tab, step = state.viewed("tab"), STEPS.get(state.viewed("tour"))
    if state.viewed("present") == "1":
        pictures = tuple(dict.fromkeys(map(state.viewed, ("first", "second"))))
        return _chosen(pictures, tuple(state.viewed("sliders").split("-")))
    if step and step.tab == tab:
        return _chosen(step.pictures, step.sliders)
    panels = ("tube", *TABS[tab][1])
    if state.resting and tab in ("eigenvalues", "simulation"):
        # With nothing to work on, the map shows where to find something.
        if state.resting.analysis.profile is None:
            panels = ("tube", "trail-map")
        elif tab == "simulation" and state.motion.obstacle:
            panels = (*panels, "trail-map")
    if not state.more:
        return Screen(panels, None, FIRST_SLIDERS)
    return Screen((*panels, "contour") if tab == "wave" else panels, None, None)


def _chosen(pictures: tuple[str, ...], sliders: tuple[str, ...]) -> Screen:
    pictures = tuple(name for name in pictures if name != "none")
    return Screen(tuple(PICTURES[name][1] for name in pictures), pictures, sliders)
