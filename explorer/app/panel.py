"""What every view shares: following the state, answering controls, and putting text in HTML."""

import html
import re
from collections.abc import Callable
from typing import Any

import ipywidgets as w
from traitlets import HasTraits

from explorer.app.bridge import Bridge
from explorer.app.state import State


def markup(text: str) -> str:
    """Escape any text for HTML, and typeset the model's subscripts."""
    return re.sub(r"\b(E|u|q)_(A|ig|weak|max)\b", r"\1<sub>\2</sub>", html.escape(text))


def styled(widget: Any, *classes: str) -> Any:
    """Give a widget the CSS classes mx-…"""
    for name in classes:
        widget.add_class(f"mx-{name}")
    return widget


def row(*children: w.Widget) -> w.HBox:
    return styled(w.HBox(children), "row")


def column(*children: w.Widget) -> w.VBox:
    return styled(w.VBox(children), "column")


def heading(text: str) -> w.HTML:
    return styled(w.HTML(markup(text)), "heading")


def caption(text: str = "") -> w.HTML:
    return styled(w.HTML(markup(text)), "caption")


class Panel(w.VBox):
    """A view. While it is hidden it draws nothing, and it catches up when it is shown."""

    def __init__(self, state: State, bridge: Bridge, *classes: str) -> None:
        super().__init__()
        styled(self, "panel", *classes)
        self.state, self.bridge = state, bridge
        self.shown = True
        self.plots: list[Any] = []
        self._drawing = False
        self._missed: dict[Callable[[], None], bool] = {}  # in the order of `follow`

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def follow(self, draw: Callable[[], None], *names: str) -> None:
        """Call `draw` now and on each change of these traits; "trail" means the history."""

        self._missed.setdefault(draw, False)
        for name in names:
            source: HasTraits = self.state.history if name == "trail" else self.state
            source.observe(lambda _: self.redraw(draw), "version" if name == "trail" else name)
        self.redraw(draw)

    def redraw(self, draw: Callable[[], None]) -> None:
        """Call `draw` with this panel's controls deaf to it; or later, if the panel is hidden."""
        if not self.shown:
            self._missed[draw] = True
            return
        was, self._drawing = self._drawing, True
        try:
            draw()
        finally:
            self._drawing = was

    def set_shown(self, shown: bool) -> None:
        missed = [draw for draw, due in self._missed.items() if due]
        self.shown, self._missed = shown, dict.fromkeys(self._missed, False)
        for draw in missed:
            self.redraw(draw)

    def on_change(self, widget: Any, action: Callable[[Any], object]) -> Any:
        """Call `action` with each value that the user, rather than `draw`, gives the widget."""
        widget.observe(self.state.guarded(lambda c: self._drawing or action(c.new)), "value")
        return widget

    def button(self, label: str, action: Callable[[], object], tooltip: str = "") -> w.Button:
        button = w.Button(description=label, tooltip=tooltip or label)
        button.on_click(self.state.guarded(lambda _: action()))
        return button

    def choice(self, label: str, options: Any, action: Callable[[Any], object]) -> w.Dropdown:
        """Return a drop-down list whose label only screen readers get."""
        return self.on_change(
            styled(w.Dropdown(options=options, description=label), "bare"), action
        )
