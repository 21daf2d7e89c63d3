"""The parts of the page, and which of them show. The style sheets decide where they go."""

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.screen import TABS, Screen, screen_of
from explorer.app.engine.state import State
from explorer.app.engine.tour import STEPS
from explorer.app.parts.boxes import box, set_style, styled
from explorer.app.parts.words import model_name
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
from explorer.app.views.map_tab import MapView, RegionView
from explorer.app.views.maps import TrailMap
from explorer.app.views.navigation import Navigation
from explorer.app.views.notice import Notice
from explorer.app.views.panel import Panel
from explorer.app.views.profile import ProfileView
from explorer.app.views.simulation import SimulationView
from explorer.app.views.toolbar import Toolbar
from explorer.app.views.trends import ApproachView, TrendView
from explorer.app.views.tube import TubeView
from explorer.app.views.verdict import VerdictBanner
from explorer.app.views.why import WhyView

PANELS: dict[str, type[Panel]] = {
    "tube": TubeView,
    "controls": Controls,
    "ignition": IgnitionView,
    "navigation": Navigation,
    "verdict": VerdictBanner,
    "profile": ProfileView,
    "evans": EvansView,
    "contour": ContourView,
    "map": MapView,
    "region": RegionView,
    "trail": TrendView,
    "eigenvalues": EigenvalueView,
    "simulation": SimulationView,
    "files": FilesView,
    "explain": ExplainView,
}
_PAGE_PANELS = PANELS | {
    "trail-map": TrailMap,
    "approach": ApproachView,
    "why": WhyView,
    "guide": Guide,
    "lecture": Lecture,
}
_TO_GALLOP = "Raising E_A alone does not lead here: k must rise too, as exp(E_A/2)."


class Page:
    """The layout of a whole explorer. Most panels are made on first use, and later only hidden.

    Args:
        root: the page's box, whose CSS classes it keeps up to date.

    Attributes:
        parts: the children of that box, in the order in which they are read.
    """

    def __init__(self, state: State, bridge: Bridge, root: w.Box) -> None:
        self._state, self._bridge, self._root = state, bridge, root
        self.controls = Controls(state, bridge)
        self.toolbar, self.notice = Toolbar(state, bridge), Notice(state, bridge)
        navigation, verdict = Navigation(state, bridge), VerdictBanner(state, bridge)
        self.panels: dict[str, Panel] = dict(
            controls=self.controls, navigation=navigation, verdict=verdict
        )
        self.tabs = w.ToggleButtons(options=[(title, tab) for tab, (title, _) in TABS.items()])
        self.tabs.observe(state.guarded(lambda c: self._open_tab(c.new)), "value")
        self.gallop = styled(verdict.button("See a wave gallop", self._gallop), "primary", "gallop")

        self._title = styled(w.HTML(), "title")
        self._cells = box("cells")
        # The box for each panel that does not go into the grid of cells.
        self._containers = {
            "lecture": box("header", self._title, styled(self.tabs, "tabs"), self.toolbar),
            "tube": box("strip"),
            "guide": box("guide"),
            "ignition": box("dock", self.controls, navigation),
        }
        header, strip, guide, dock = self._containers.values()
        status = box("status", verdict, self.notice, self.gallop)
        self.capital_e = CapitalENote(state, bridge)
        body = box("body", box("stage", self._cells), dock)
        self.parts = [header, strip, status, self.capital_e, guide, body]
        self._made_later: list[str] = []
        self._keeps_tube = False
        self.follow_view()

    def _open_tab(self, tab: str) -> None:
        if tab != self._state.viewed("tab"):  # otherwise the buttons are only following the view
            self._state.set_view({"tab": tab, "why": "0"})

    def _gallop(self) -> None:
        self._state.open_preset("galloping")
        self._state.set_view({"tab": "wave", "tour": "off", "why": "0"})
        self._state.notify(_TO_GALLOP)
        self._state.motion.nudge()

    def follow_view(self) -> None:
        """Show what the view asks for."""
        state, screen = self._state, screen_of(self._state)
        self.tabs.value = state.viewed("tab")
        self._title.value = f"<h1>Detonations<span> in {model_name(state.parameters)}</span></h1>"
        classes = _classes_for(state, screen)
        # On a phone, More hides the tube until a nudge. It then stays, so that no slider jumps.
        classes["nudged"] = state.motion.film is not None or self._keeps_tube
        self._keeps_tube = classes["nudged"] and classes["more"]
        extras = {"presenting": "lecture", "touring": "guide", "more": "ignition"}
        wanted = [*screen.panels, *(name for css, name in extras.items() if classes[css])]
        if state.parameters.phi and "ignition" in wanted:  # the formula's box has its own plot
            wanted.remove("ignition")
        for name in wanted:
            is_deferred = name == "trail-map" and not state.has_shown_picture
            if name not in self.panels and not is_deferred:
                self._make(name)
        for name in self._made_later:
            self.panels[name].set_shown(name in wanted)
            if name not in self._containers:
                _choose_pictures(self.panels[name], screen.pictures)
        self.controls.show_only(screen.sliders)
        with self._root.hold_sync():
            for name, on in classes.items():
                set_style(self._root, name, on)

    def _make(self, name: str) -> None:
        self.panels[name] = _PAGE_PANELS[name](self._state, self._bridge)
        self._made_later.append(name)
        container = self._containers.get(name, self._cells)
        container.children = [*container.children, self.panels[name]]
        self._state.widgets.register(container)


def _choose_pictures(panel: Panel, pictures: tuple[str, ...] | None) -> None:
    for cell in panel.children:
        picture = getattr(cell, "picture", None)
        set_style(cell, "off", pictures is not None and picture not in pictures)
        set_style(cell, "first", pictures and picture == pictures[0])


def _classes_for(state: State, screen: Screen) -> dict[str, bool]:
    """Return whether the page's box should have each CSS class."""
    step, tab = state.viewed("tour"), state.viewed("tab")
    presenting = state.viewed("present") == "1"
    chosen, asking = screen.chosen, "why" in screen.panels
    return {
        **{f"tab-{name}": name == tab and not chosen for name in TABS},
        **{f"step-{name}": name == step for name in STEPS},
        "chosen": chosen,
        "presenting": presenting,
        "touring": step != "off" and not presenting,
        "more": state.more and not chosen,
        "asking": asking,
        "walk-open": state.walker.walk is not None,
        "approaching": "approach" in screen.panels and not chosen,
        "simple": chosen or asking or (tab == "wave" and not state.more),
        "large": state.viewed("large") == "1",
        "no-tube": "tube" not in screen.panels,
        "only-tube": screen.panels == ("tube",),
        "only-map": set(screen.panels) - {"tube"} == {"trail-map"},
        "reason": screen.panels[1:] in (("profile", "trail-map"), ("simulation", "trail-map")),
        "pair": chosen and not asking and len(set(screen.pictures or ()) - {"tube"}) == 2,
    }
