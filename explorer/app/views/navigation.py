"""The walks, and the steps along the trail."""

from functools import partial

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.boxes import caption, set_style, styled
from explorer.app.parts.words import definition
from explorer.app.views.maps import show_window
from explorer.app.views.panel import Panel
from explorer.trail import Trail
from explorer.trail.walks import WALKS

_GOALS = {"bench": "the bench", "cj": "CJ", "znd": "ZND", "square": "a square wave"}


class Navigation(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "navigation")
        history, scheduler = state.history, state.scheduler
        goals = {name: _GOALS.get(name, name) for name in WALKS}
        self.walks = {
            name: styled(self.button(f"Walk to {goal}", partial(scheduler.walk, name)), "walk")
            for name, goal in goals.items()
        }
        for name, button in self.walks.items():
            button.tooltip = definition(goals[name])
        self.stop = self.button("Stop", scheduler.solve_soon, "Stop the walk here")
        self.back = self.button("Back", lambda: state.revisit(history.cursor - 1))
        self.forward = self.button("Forward", lambda: state.revisit(history.cursor + 1))
        self.clear = self.button("Clear", self._clear, "Clear the trail")
        self.undo = self.button("Restore", self._restore, "Bring back the trail before this one")
        *most, last = goals.values()
        window = self.button("Map the galloping", partial(show_window, state))
        terms = caption(f"A walk moves the sliders for you: to {', '.join(most)} or {last}.")
        self.children = [
            *(self.back, self.forward, self.clear, self.undo),
            *self.walks.values(),
            *(styled(self.stop, "stop"), window, terms),
        ]
        first = self.back, self.walks["bench"], self.walks["cj"], self.stop
        for control in set(self.children).difference(first):
            styled(control, "extra")
        self.follow(self._draw_buttons, "trail", "walking")

    def _clear(self) -> None:
        self.state.preset = None
        self.state.open_trail(Trail(), "The trail starts again here.")

    def _restore(self) -> None:
        history = self.state.history
        trail, history.replaced = history.replaced, None
        self.state.preset = None
        self.state.open_trail(trail or Trail(), "The earlier trail is back.")

    def _draw_buttons(self) -> None:
        history = self.state.history
        self.stop.disabled = not self.state.walking
        set_style(self, "walking", self.state.walking)
        self.back.disabled = history.cursor < 1
        self.forward.disabled = history.cursor >= len(history.trail) - 1
        self.undo.disabled = history.replaced is None
