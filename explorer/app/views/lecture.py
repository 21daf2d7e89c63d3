"""The lecturer's choices: one or two pictures, and the sliders to go with them."""

from functools import partial

from explorer.app.engine.scales import has_cut_off
from explorer.app.engine.screen import PICTURES
from explorer.app.engine.state import State
from explorer.app.parts.boxes import check_box, row, set_style, styled
from explorer.app.views.panel import Panel
from explorer.trail.view import SLIDERS

# The picture that a lecture takes over from the tab on which it begins.
_OF_TAB = {"maps": "map", "eigenvalues": "eigenvalues", "simulation": "speed", "trail": "trail"}


def begin_lecture(state: State) -> None:
    """Present what is on show, unless the lecturer has chosen before."""
    view = {"second": _OF_TAB.get(state.viewed("tab"), "profile")} | state.view
    state.view = view | {"present": "1", "tour": "off"}


class Lecture(Panel):
    css = "lecture"

    def build(self) -> None:
        names = {picture: name for picture, (name, _) in PICTURES.items()}
        self.first = self.view_choice("first", "first picture", names)
        self.second = self.view_choice("second", "second picture", names | {"none": "Nothing else"})
        for choice in self.first, self.second:
            styled(choice, "bare")
        self.ticks = {name: self.on_change(check_box(name), self._choose) for name in SLIDERS}
        leave = partial(self.state.set_view, {"present": "0"})
        button = styled(self.button("Leave", leave, "Leave (Escape)"), "leave")
        ticks = styled(row(*self.ticks.values()), "ticks")
        self.children = [self.first, self.second, ticks, button]
        self.follow(self._draw, "view", "committed")

    def _choose(self, _: bool) -> None:
        chosen = [name for name, tick in self.ticks.items() if tick.value]
        self.state.set_view({"sliders": "-".join(chosen) or "none"})

    def _draw(self) -> None:
        for name, tick in self.ticks.items():
            tick.value = name in self.state.viewed("sliders").split("-")
        set_style(self.ticks["u_off"], "hidden", not has_cut_off(self.state.parameters))
