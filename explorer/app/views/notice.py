"""The page's remarks and errors. With none to make, it says what a detonation is."""

import ipywidgets as w

from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.words import explained, markup_error
from explorer.app.views.panel import Panel

_WELCOME = "A detonation is a shock that lights the fuel, and is driven on by the heat."


class Notice(Panel):
    css = "notice"

    def build(self) -> None:
        self.remark = styled(w.HTML(), "live")
        welcome = styled(w.HTML(f"{_WELCOME} <b>Drag&nbsp;q.</b>"), "welcome")
        dismiss = styled(self.button("×", lambda: self.state.notify(""), "Dismiss"), "dismiss")
        self.children = [welcome, self.remark, dismiss]
        self.follow(self._draw, "notice")

    def _draw(self) -> None:
        text, error = self.state.notice
        if error:
            self.remark.value = f'<div role="alert">⚠ {markup_error(text)}</div>'
        else:
            self.remark.value = explained(text)
        set_style(self, "empty", not text)
        set_style(self, "error", error)
