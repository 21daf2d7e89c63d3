"""The buttons that move along the trail, and those of the walks, which move the sliders."""

from functools import partial

from explorer.app.parts.boxes import caption, row, set_style, styled
from explorer.app.parts.words import definition
from explorer.app.views.maps import show_window
from explorer.app.views.panel import Panel
from explorer.app.views.player import Player
from explorer.trail import Trail
from explorer.trail.walks import WALKS

_GOALS = {"bench": "the bench", "cj": "CJ", "znd": "ZND", "square": "a square wave"}


class Navigation(Panel):
    css = "navigation"

    def build(self) -> None:
        state, history, walker = self.state, self.state.history, self.state.walker
        self.walks = {}
        for name in WALKS:
            goal = _GOALS.get(name, name)
            button = self.button(f"Walk to {goal}", partial(walker.start, name), definition(goal))
            self.walks[name] = styled(button, f"walk-{name}")
        self.back = self.button("Back", lambda: state.revisit(history.cursor - 1))
        self.forward = self.button("Forward", lambda: state.revisit(history.cursor + 1))
        self.clear = self.button("Clear", self._clear, "Clear the trail")
        self.undo = self.button("Restore", self._restore, "Bring back the trail before this one")
        window = self.button("Map the galloping", partial(show_window, state))
        buttons = self.back, self.forward, self.clear, self.undo, *self.walks.values(), window
        for button in set(buttons) - {self.back, self.walks["bench"], self.walks["cj"]}:
            styled(button, "extra")
        # The player takes the place of these words, so that nothing moves when a walk starts.
        self.terms = styled(caption("q can rise until the bench, or until CJ."), "terms")
        self.player = Player(self, "walk", walker.toggle, walker.seek)
        self.children = [self.terms, self.player.row, styled(row(*buttons), "steps")]
        self.follow(self._draw_buttons, "history.version")
        self.follow(self._draw_player, "walking", "walker.walk", "walker.position")

    def _clear(self) -> None:
        self.state.open_trail(Trail(), "The trail starts again here.")

    def _restore(self) -> None:
        history = self.state.history
        trail, history.replaced = history.replaced, Trail()
        self.state.open_trail(trail, "The earlier trail is back.")

    def _draw_buttons(self) -> None:
        history = self.state.history
        self.back.disabled = history.cursor < 1
        self.forward.disabled = history.cursor >= len(history.trail) - 1
        self.undo.disabled = not history.replaced

    def _draw_player(self) -> None:
        walker, is_playing = self.state.walker, bool(self.state.walking)
        set_style(self.terms, "hidden", walker.walk or is_playing)
        set_style(self.player.row, "hidden", not (walker.walk or is_playing))
        if walker.walk:
            self.player.draw(walker.position, walker.walk.last, is_playing)
        else:  # at 0, so that the next walk's range cannot clamp it
            self.player.draw(0, self.player.slider.max, is_playing)
