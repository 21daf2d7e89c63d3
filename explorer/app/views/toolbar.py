"""The page's tools: presets, the tour, a lecture, and the way to all the other controls."""

import ipywidgets as w

from explorer.app.engine.tour import STEPS, take_step
from explorer.app.parts.boxes import styled
from explorer.app.parts.words import unmarked
from explorer.app.views.lecture import begin_lecture
from explorer.app.views.panel import Panel
from explorer.trail.links import to_query
from explorer.trail.presets import PRESETS


class Toolbar(Panel):
    css = "toolbar"

    def build(self) -> None:
        state = self.state
        presets = [(unmarked(preset.title), name) for name, preset in PRESETS.items()]
        self.presets = self.choice("Preset", [("Presets…", ""), *presets], self._load)
        self.large = self.view_switch("large", w.ToggleButton(description="Large type"))
        self.more = w.ToggleButton(description="More", tooltip="More: every control and caption")
        self.on_change(self.more, lambda on: setattr(state, "more", on))
        self.link = self.button("Copy link", self._copy_link)
        tour = self.button("Tour", lambda: take_step(state, next(iter(STEPS))), "A guided tour")
        self.present = self.button("Present", lambda: begin_lecture(state), "Present to a hall")
        styled(self.presets, "bare", "presets")
        extras = styled(self.link, "extra", "link"), styled(self.large, "extra")
        self.children = [self.presets, *extras, tour, styled(self.present, "begin"), self.more]
        self.follow(lambda: setattr(self.more, "value", state.more), "more")

    def _copy_link(self) -> None:
        self.bridge.copy_link(to_query(self.state.link()), "this place, as you see it,")

    def _load(self, name: str) -> None:
        """The list is a menu: the notice names the preset, which a narrow list could not."""
        if name:
            self.presets.value = ""
            self.state.open_preset(name)
