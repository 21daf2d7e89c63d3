"""The walks, the steps along the trail, and the page's remarks."""

import html
from functools import partial

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.boxes import caption, row, set_style, styled
from explorer.app.parts.words import explained
from explorer.app.views.panel import Panel
from explorer.trail import Trail
from explorer.trail.walks import WALKS

_GOALS = {"bench": "the bench", "cj": "CJ", "znd": "ZND", "square": "a square wave"}


class Navigation(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "navigation")
        history = state.history
        goals = {name: _GOALS.get(name, name) for name in WALKS}
        walks = [self.button(f"Walk to {goals[n]}", partial(state.walk, n)) for n in WALKS]
        self.stop = self.button("Stop", state.solve, "Stop the walk here")
        self.back = self.button("Back", lambda: state.revisit(history.cursor - 1))
        self.forward = self.button("Forward", lambda: state.revisit(history.cursor + 1))
        self.clear = self.button("Clear", self._clear, "Clear the trail")
        self.undo = self.button("Restore", self._restore, "Bring back the trail before this one")
        *most, last = goals.values()
        self.children = [
            row(self.back, self.forward, self.clear, self.undo),
            styled(row(*walks, self.stop), "walks"),
            caption(f"A walk moves the sliders for you. Tap a term: {', '.join(most)} or {last}."),
        ]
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
        self.back.disabled = history.cursor < 1
        self.forward.disabled = history.cursor >= len(history.trail) - 1
        self.undo.disabled = history.replaced is None


class Notice(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "notice")
        self.remark = w.HTML()
        self.children = [self.remark, self.button("×", lambda: state.say(""), "Dismiss")]
        self.follow(self._draw, "notice")

    def _draw(self) -> None:
        text, error = self.state.notice
        # An error quotes what the user gave, which must stay exactly as it was.
        role, words = ("alert", f"⚠ {html.escape(text)}") if error else ("status", explained(text))
        self.remark.value = f'<div role="{role}">{words}</div>' if text else ""
        set_style(self, "hidden", not text)
        set_style(self, "error", error)
