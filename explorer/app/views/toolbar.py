"""The bar at the top: presets, the link, saving a plot, and large type."""

from collections.abc import Callable

import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, row, styled
from explorer.app.plot import Plot
from explorer.app.state import State
from explorer.trail.links import Link, to_query
from explorer.trail.presets import PRESETS


class Toolbar(Panel):
    def __init__(self, state: State, bridge: Bridge, large_type: Callable[[bool], None]) -> None:
        super().__init__(state, bridge, "toolbar")
        options = [("Presets…", ""), *((preset.title, name) for name, preset in PRESETS.items())]
        self.presets = styled(self.choice("Preset", options, self._load), "presets")
        self.save = styled(self.choice("Save a plot", [], self._save), "save")
        self.large = self.on_change(w.ToggleButton(description="Large type"), large_type)
        title = styled(w.HTML("<h1>Detonation waves in Majda’s model</h1>"), "heading")
        link = self.button("Copy link", self._copy_link)
        self.children = [row(title, self.presets, self.save, link, self.large)]
        self.follow(self._draw, "preset")

    def offer(self, plots: list[Plot]) -> None:
        """List the plots that are on show for saving."""
        choices = [(f"{p.name}.{kind}", (p, kind)) for p in plots for kind in ("svg", "png")]

        def draw() -> None:
            self.save.options = [("Save a plot…", ()), *choices]
            self.save.index = 0

        self.redraw(draw)

    def _draw(self) -> None:
        self.presets.value = self.state.preset or ""

    def _load(self, name: str) -> None:
        if name:
            self.state.open_link(Link(PRESETS[name].points[-1], preset=name))

    def _save(self, choice: tuple[Plot, str] | tuple[()]) -> None:
        if choice:
            plot, kind = choice
            if kind == "svg":
                plot.figure.save_svg(f"{plot.name}.svg")
            else:
                plot.figure.save_png(f"{plot.name}.png", scale=3)
            self.save.index = 0

    def _copy_link(self) -> None:
        self.bridge.copy(f"?{to_query(self.state.link())}".removesuffix("?"), as_link=True)
        self.state.say("A link to this place is on the clipboard.")
