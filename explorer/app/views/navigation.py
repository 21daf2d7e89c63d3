"""The walks, the steps along the trail, and the page's remarks."""

import html
from functools import partial

import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, row, styled
from explorer.app.state import State
from explorer.trail import Trail

_WALKS = {"bench": "Walk to the bench", "cj": "Walk to CJ", "galloping": "Walk to galloping"}


class Navigation(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "navigation")
        history = state.history
        walks = [self.button(label, partial(state.walk, name)) for name, label in _WALKS.items()]
        self.stop = self.button("Stop", state.solve, "Stop the walk here")
        self.back = self.button("‹ Back", lambda: state.revisit(history.cursor - 1))
        self.forward = self.button("Forward ›", lambda: state.revisit(history.cursor + 1))
        self.clear = self.button("Clear", self._clear, "Clear the trail")
        self.undo = self.button("Restore", self._restore, "Bring back the trail before this one")
        self.remark = styled(w.HTML(), "notice")
        self.children = [
            styled(w.GridBox([*walks, self.stop]), "walks"),
            row(self.back, self.forward, self.clear, self.undo),
            self.remark,
        ]
        self.follow(self._draw_buttons, "trail", "walking")
        self.follow(self._draw_notice, "notice")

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

    def _draw_notice(self) -> None:
        text, error = self.state.notice
        role, sign = ("alert", "⚠ ") if error else ("status", "")
        self.remark.value = f'<div role="{role}">{sign}{html.escape(text)}</div>' if text else ""
