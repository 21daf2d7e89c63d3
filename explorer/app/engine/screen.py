"""What is on screen: a tab's panels, or the pictures and sliders of a lecture or of the tour."""

from typing import NamedTuple

from explorer.app.engine.state import State
from explorer.app.engine.tour import STEPS

# Each tab's title, and its panels.
TABS = {
    "wave": ("Wave", ("tube", "profile", "evans", "trail-map")),
    "maps": ("Maps", ("map",)),
    "eigenvalues": ("Eigenvalues", ("eigenvalues", "contour")),
    "simulation": ("Simulation", ("tube", "simulation")),
    "trail": ("Trail", ("trail-map", "trail", "files")),
    "help": ("Help", ("explain",)),
}
_WITHOUT_WAVE = {
    "wave": ("tube", "profile", "trail-map"),  # the profile's card gives the reason
    "eigenvalues": ("trail-map",),
    "simulation": ("tube", "trail-map"),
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
    "surges": ("Surge after surge", "simulation"),
    "trail": ("Along the trail", "trail"),
    "approach": ("Nearing the edge", "approach"),
}
_WHY = ("contour", "evans", "why")
FIRST_SLIDERS = ("q", "E_A", "k", "D")


class Screen(NamedTuple):
    """`pictures` are those of the panels that show, and `sliders` likewise; None means all.

    `chosen` says that a lecture or the tour has taken the place of the tabs.
    """

    panels: tuple[str, ...]
    pictures: tuple[str, ...] | None
    sliders: tuple[str, ...] | None
    chosen: bool = False


def screen_of(state: State) -> Screen:
    """Return what the view asks for. *Why?* takes the place of the plots, and of nothing else."""
    screen = _without_why(state)
    if state.viewed("why") == "0" and "why" not in screen.panels:
        return screen
    pictures = ("trail-map", "why") if _is_waveless(state) else _WHY
    tube = ("tube",) if "tube" in screen.panels else ()
    return screen._replace(panels=(*tube, *pictures), pictures=pictures)


def _without_why(state: State) -> Screen:
    """A step of the tour applies only on its own tab."""
    tab, step = state.viewed("tab"), STEPS.get(state.viewed("tour"))
    if state.viewed("present") == "1":
        pictures = tuple(dict.fromkeys(map(state.viewed, ("first", "second"))))
        return _chosen(pictures, tuple(state.viewed("sliders").split("-")))
    if step and step.tab == tab:
        return _chosen(step.pictures, step.sliders)
    panels, walk = TABS[tab][1], state.walker.walk
    if tab == "wave" and walk and walk.nears_edge:
        panels = (*panels, "approach")
    if tab == "wave" and state.more:
        panels = (*panels, "contour")
    # Where there is no wave to show, the map shows where there is one.
    if _is_waveless(state) and tab in _WITHOUT_WAVE:
        panels = _WITHOUT_WAVE[tab]
    elif state.committed and tab == "simulation" and state.motion.why_no_nudge:
        panels = (*panels, "trail-map")
    return Screen(panels, None, None if state.more else FIRST_SLIDERS)


def _is_waveless(state: State) -> bool:
    """Whether neither the committed scene nor the present one has a wave.

    So the layout does not change when a drag only crosses a region without waves.
    """
    return all(scene and not scene.analysis.profile for scene in (state.committed, state.scene))


def _chosen(pictures: tuple[str, ...], sliders: tuple[str, ...]) -> Screen:
    pictures = tuple(name for name in pictures if name != "none")
    panels = tuple(PICTURES[name][1] if name in PICTURES else name for name in pictures)
    return Screen(panels, pictures, sliders, chosen=True)
