"""The page's remarks and errors. With none to make, it tells of the open walk, or of the wave."""

import ipywidgets as w

from explorer.app.parts import walk_words
from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.words import explained, markup_error
from explorer.app.views.panel import Panel

_WELCOME = "A detonation is a shock that lights the fuel, and is driven on by the heat."
_HEAT = "More q leaves less heat behind: at a fixed speed, a stronger fire needs less push."


class Notice(Panel):
    css = "notice"

    def build(self) -> None:
        self.remark, self.welcome = styled(w.HTML(), "live"), styled(w.HTML(), "welcome")
        dismiss = styled(self.button("×", lambda: self.state.notify(""), "Dismiss"), "dismiss")
        self.children = [self.welcome, self.remark, dismiss]
        self._has_moved_q = False
        self.follow(self._draw, "notice", "scene", "walking", "walker.walk", "walker.position")
        self.follow(self._draw_welcome, "moved", "scene")

    def _draw(self) -> None:
        text, error = self.state.notice
        if self.state.preset and not (error or self.state.is_current):
            text = ""  # a preset's caption waits for its wave
        if error:
            self.remark.value = f'<div role="alert">⚠ {markup_error(text)}</div>'
        else:
            self.remark.value = explained(text) or self._walk_words()
        set_style(self, "empty", not self.remark.value)
        set_style(self, "dismissible", text)
        set_style(self, "error", error)

    def _walk_words(self) -> str:
        """The answer shows only beside the wave at which the walk ends."""
        state, walk, position = self.state, self.state.walker.walk, self.state.walker.position
        if walk is None or state.walking not in ("", walk.name):  # the latter is being planned
            return walk_words.question(state.walking) if state.walking else ""
        if position == walk.last and state.is_current:
            return explained(walk_words.answer(walk, state.picture))
        return walk_words.question(walk.name, walk.frames[min(position, walk.last - 1)].caption)

    def _draw_welcome(self) -> None:
        scene, is_moving_q = self.state.scene, self.state.moved == "q"
        self._has_moved_q |= is_moving_q
        if is_moving_q and scene and scene.analysis.profile:
            self.welcome.value = _HEAT
        else:
            self.welcome.value = _WELCOME + ("" if self._has_moved_q else " <b>Drag&nbsp;q.</b>")
