"""The buttons that move along the trail, and those of the walks, which move the sliders."""

from functools import partial

from explorer.app.parts.boxes import caption, set_style, styled
from explorer.app.parts.words import definition
from explorer.app.views.maps import show_window
from explorer.app.views.panel import Panel
from explorer.trail import Trail
from explorer.trail.walks import WALKS

_GOALS = {"bench": "the bench", "cj": "CJ", "znd": "ZND", "square": "a square wave"}


class Navigation(Panel):
    css = "navigation"

    def build(self) -> None:
        state, history, scheduler = self.state, self.state.history, self.state.scheduler
        goals = {name: _GOALS.get(name, name) for name in WALKS}
        self.walks = {}
        for name, goal in goals.items():
            button = self.button(f"Walk to {goal}", partial(scheduler.walk, name))
            button.tooltip, self.walks[name] = definition(goal), styled(button, "walk")
        self.stop = self.button("Stop", scheduler.solve_soon, "Stop the walk here")
        self.back = self.button("Back", lambda: state.revisit(history.cursor - 1))
        self.forward = self.button("Forward", lambda: state.revisit(history.cursor + 1))
        self.clear = self.button("Clear", self._clear, "Clear the trail")
        self.undo = self.button("Restore", self._restore, "Bring back the trail before this one")
        *most, last = goals.values()
        window = self.button("Map the galloping", partial(show_window, state))
        terms = caption(f"A walk moves the sliders for you: to {', '.join(most)} or {last}.")
        steps = self.back, self.forward, self.clear, self.undo
        self.children = [*steps, *self.walks.values(), styled(self.stop, "stop"), window, terms]
        on_first_screen = self.back, self.walks["bench"], self.walks["cj"], self.stop
        for control in set(self.children).difference(on_first_screen):
            styled(control, "extra")
        self.follow(self._draw_buttons, "history.version", "walking")

    def _clear(self) -> None:
        self.state.open_trail(Trail(), "The trail starts again here.")

    def _restore(self) -> None:
        history = self.state.history
        trail, history.replaced = history.replaced, Trail()
        self.state.open_trail(trail, "The earlier trail is back.")

    def _draw_buttons(self) -> None:
        history = self.state.history
        self.stop.disabled = not self.state.walking
        set_style(self, "walking", self.state.walking)
        self.back.disabled = history.cursor < 1
        self.forward.disabled = history.cursor >= len(history.trail) - 1
        self.undo.disabled = not history.replaced
