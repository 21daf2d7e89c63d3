"""The parts of the page, and which of them show. The style sheets decide where they go."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.screen import TABS, Screen, screen_of
from explorer.app.engine.state import State
from explorer.app.parts.boxes import set_style, styled
from explorer.app.views.capital_e import CapitalENote
from explorer.app.views.contour import ContourView
from explorer.app.views.controls import Controls
from explorer.app.views.eigenvalues import EigenvalueView
from explorer.app.views.evans import EvansView
from explorer.app.views.explain import ExplainView
from explorer.app.views.files import FilesView
from explorer.app.views.guide import Guide
from explorer.app.views.ignition import IgnitionView
from explorer.app.views.lecture import Lecture
from explorer.app.views.map_tab import MapView
from explorer.app.views.maps import TrailMap
from explorer.app.views.navigation import Navigation
from explorer.app.views.notice import Notice
from explorer.app.views.panel import Panel
from explorer.app.views.profile import ProfileView
from explorer.app.views.simulation import SimulationView
from explorer.app.views.toolbar import Toolbar
from explorer.app.views.trends import TrendView
from explorer.app.views.tube import TubeView
from explorer.app.views.verdict import VerdictBanner

PANELS: dict[str, Callable[[State, Bridge], Panel]] = {
    "tube": TubeView,
    "controls": Controls,
    "ignition": IgnitionView,
    "navigation": Navigation,
    "verdict": VerdictBanner,
    "profile": ProfileView,
    "evans": EvansView,
    "contour": ContourView,
    "map": MapView,
    "region": partial(MapView, axes=("u_plus", "q")),
    "trail": TrendView,
    "eigenvalues": EigenvalueView,
    "simulation": SimulationView,
    "files": FilesView,
    "explain": ExplainView,
}
_PAGE_PANELS = PANELS | {"trail-map": TrailMap, "guide": Guide, "lecture": Lecture}
_TITLE = "<h1>Detonations<span> in Majda’s model</span></h1>"


class Page:
    """Panels are made on first use, and rest while hidden.

    Attributes:
        parts: the children of the page's box, in the order in which they are read.
        looks: the CSS classes that this box should have, without their prefix.
    """

    def __init__(self, state: State, bridge: Bridge) -> None:
        self._state, self._bridge = state, bridge
        self.controls = Controls(state, bridge)
        self.toolbar, self.notice = Toolbar(state, bridge), Notice(state, bridge)
        navigation, verdict = Navigation(state, bridge), VerdictBanner(state, bridge)
        self.panels: dict[str, Panel] = dict(
            controls=self.controls, navigation=navigation, verdict=verdict
        )
        self.tabs = w.ToggleButtons(options=[(title, tab) for tab, (title, _) in TABS.items()])
        self.tabs.observe(state.guarded(lambda c: state.set_view({"tab": c.new})), "value")
        self.gallop = styled(verdict.button("See a wave gallop", self._gallop), "primary", "gallop")

        def box(name: str, *children: w.Widget) -> w.Box:
            return styled(w.Box(children), name)

        title = styled(w.HTML(_TITLE), "title")
        self._cells = box("cells")
        # Where the panels go that are not on the stage.
        self._homes = {
            "lecture": box("header", title, styled(self.tabs, "tabs"), self.toolbar),
            "tube": box("strip"),
            "guide": box("guide"),
            "ignition": box("dock", self.controls, navigation),
        }
        header, strip, guide, dock = self._homes.values()
        status = box("status", verdict, self.notice, self.gallop)
        self.capital_e = CapitalENote(state, bridge)
        body = box("body", box("stage", self._cells), dock)
        self.parts = [header, strip, status, self.capital_e, guide, body]
        self._lazy: list[str] = []
        self.looks: set[str] = set()
        self.follow_view()

    def _gallop(self) -> None:
        self._state.open_preset("galloping")
        self._state.set_view({"tab": "wave", "tour": "off"})
        self._state.notify("")  # the tube says what happens
        self._state.motion.nudge()

    def follow_view(self) -> None:
        """Show what the view asks for."""
        state, screen = self._state, screen_of(self._state)
        self.tabs.value = state.viewed("tab")
        # On a phone, More takes the tube's room until a nudge. Then it stays, so no slider jumps.
        nudged = state.motion.film is not None or {"nudged", "more"} <= self.looks
        self.looks = _looks(state, screen) | ({"nudged"} if nudged else set())
        besides = {"presenting": "lecture", "touring": "guide", "more": "ignition"}
        wanted = [*screen.panels, *(name for look, name in besides.items() if look in self.looks)]
        if state.parameters.phi and "ignition" in wanted:  # it is drawn beside its box
            wanted.remove("ignition")
        for name in wanted:
            if name not in self.panels and (state.has_shown_picture or name != "trail-map"):
                self._make(name)
        for name in self._lazy:
            self.panels[name].set_shown(name in wanted)
            if name not in self._homes:
                _choose_pictures(self.panels[name], screen.pictures)
        self.controls.offer(screen.sliders)

    def _make(self, name: str) -> None:
        self.panels[name] = _PAGE_PANELS[name](self._state, self._bridge)
        self._lazy.append(name)
        home = self._homes.get(name, self._cells)
        home.children = [*home.children, self.panels[name]]
        self._state.widgets.register(home)


def _choose_pictures(panel: Panel, pictures: tuple[str, ...] | None) -> None:
    for cell in panel.children:
        picture = getattr(cell, "picture", None)
        set_style(cell, "off", pictures is not None and picture not in pictures)
        set_style(cell, "first", pictures and picture == pictures[0])


def _looks(state: State, screen: Screen) -> set[str]:
    step, tab = state.viewed("tour"), state.viewed("tab")
    presenting = state.viewed("present") == "1"
    chosen = screen.pictures is not None
    holds = {
        f"tab-{tab}": not chosen,
        "chosen": chosen,
        "presenting": presenting,
        "touring": step != "off" and not presenting,
        f"step-{step}": step != "off",
        "more": state.more and not chosen,
        "calm": chosen or (tab == "wave" and not state.more),
        "large": state.viewed("large") == "1",
        "no-tube": "tube" not in screen.panels,
        "only-tube": screen.panels == ("tube",),
        "only-map": screen.panels == ("tube", "trail-map"),
        "reason": screen.panels[1:] in (("profile", "trail-map"), ("simulation", "trail-map")),
        "pair": chosen and len(set(screen.pictures or ()) - {"tube"}) == 2,
    }
    return {look for look, on in holds.items() if on}
