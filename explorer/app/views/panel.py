"""The base of all panels: redrawing when the state changes, and tying controls to actions."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
from traitlets import HasTraits

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.boxes import set_style, styled

Draw = Callable[[], None]


class Panel(w.VBox):
    """One area of the page. While it is hidden it draws nothing; it catches up when it is shown.

    A subclass makes its widgets in `build`, and there calls `follow` for each method that draws.
    In a tab, its children are the cells of the page's grid.

    Attributes:
        css: its CSS classes, without their prefix and separated by spaces.
    """

    css = ""

    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__()
        styled(self, "panel", *self.css.split())
        self.state, self.bridge = state, bridge
        self.shown = True
        self._drawing = False
        self._missed: dict[Draw, bool] = {}  # whether each is due, in the order of `follow`
        self._followed: list[tuple[HasTraits, Callable, str]] = []
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        """Stop following the state, and end the jobs named `self` or `(self, …)`."""
        if self.comm:
            for source, changed, trait in self._followed:
                source.unobserve(changed, trait)
            self.state.jobs.stop_those_of(self)
        super().close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def listen(self, changed: Callable[[Any], None], *names: str) -> None:
        """Observe traits of the state, such as "scene", until this panel is closed.

        A name may also begin with "history.", "motion.", "walker." or "bridge.", for its trait.
        """
        state = self.state
        owners = dict(
            history=state.history, motion=state.motion, walker=state.walker, bridge=self.bridge
        )
        for name in names:
            owner, _, trait = name.rpartition(".")
            source: Any = owners[owner] if owner else state
            source.observe(changed, trait)
            self._followed.append((source, changed, trait))

    def follow(self, draw: Draw, *names: str) -> None:
        """Call `draw` now, and on each change of the traits that `listen` finds by these names."""
        self._missed.setdefault(draw, False)
        self.listen(lambda _: self.redraw(draw), *names)
        self.redraw(draw)

    def redraw(self, draw: Draw) -> None:
        """Call `draw`, or put it off while hidden. Values that it sets trigger no `on_change`."""
        if not self.shown:
            self._missed[draw] = True
            return
        was, self._drawing = self._drawing, True
        try:
            draw()
        finally:
            self._drawing = was

    def set_shown(self, shown: bool) -> None:
        if shown == self.shown:
            return
        set_style(self, "hidden", not shown)
        missed = [draw for draw, due in self._missed.items() if due]
        self.shown, self._missed = shown, dict.fromkeys(self._missed, False)
        for draw in missed:
            self.redraw(draw)

    def on_change(
        self, widget: Any, action: Callable[[Any], object], restore: Draw | None = None
    ) -> Any:
        """Call `action` with each value that the user, rather than a `draw`, gives the widget.

        `restore` is drawn afterwards, so that a value which `action` refuses does not stay on show.
        """

        def changed(change: Any) -> None:
            if self._drawing:
                return
            try:
                action(change.new)
            finally:
                if restore:
                    self.redraw(restore)

        widget.observe(self.state.guarded(changed), "value")
        return widget

    def button(self, text: str, action: Callable[[], object], tooltip: str = "") -> w.Button:
        button = w.Button(description=text, tooltip=tooltip or text)
        button.on_click(self.state.guarded(lambda _: action()))
        return button

    def choice(self, text: str, options: Any, action: Callable[[Any], object]) -> w.Dropdown:
        """Return a labelled drop-down list."""
        return self.on_change(w.Dropdown(options=options, description=text), action)

    def view_choice(self, key: str, text: str, options: dict[str, str]) -> w.Dropdown:
        """Return a drop-down list for one key of the view; `options` names each of its values."""
        pairs = [(name, value) for value, name in options.items()]
        choice = self.choice(text, pairs, lambda value: self.state.set_view({key: value}))
        self.follow(lambda: setattr(choice, "value", self.state.viewed(key)), "view")
        return choice

    def view_switch(self, key: str, switch: Any) -> Any:
        """Tie a check box or a toggle button to a key of the view that is "0" or "1"."""
        self.on_change(switch, lambda on: self.state.set_view({key: str(int(on))}))
        self.follow(lambda: setattr(switch, "value", self.state.viewed(key) == "1"), "view")
        return switch
