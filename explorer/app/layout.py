"""The Explorer widget: the state and its panels, joined into a page."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlsplit

import ipywidgets as w
from traitlets import Instance

from explorer.app.browser.bridge import Bridge
from explorer.app.browser.lifetime import Contents
from explorer.app.browser.notebook import CellOutput
from explorer.app.engine.state import State
from explorer.app.engine.tour import take_step
from explorer.app.parts.boxes import styled
from explorer.app.views.contour import ContourView
from explorer.app.views.controls import Controls
from explorer.app.views.eigenvalues import EigenvalueView
from explorer.app.views.evans import EvansView
from explorer.app.views.explain import ExplainView
from explorer.app.views.files import FilesView
from explorer.app.views.guide import Guide
from explorer.app.views.ignition import IgnitionView
from explorer.app.views.maps import MapView
from explorer.app.views.navigation import Navigation, Notice
from explorer.app.views.panel import Panel
from explorer.app.views.profile import ProfileView
from explorer.app.views.simulation import SimulationView
from explorer.app.views.toolbar import Toolbar
from explorer.app.views.trends import TrendView
from explorer.app.views.tube import TubeView
from explorer.app.views.verdict import VerdictBanner
from explorer.core.analysis import Analysis
from explorer.core.parameters import Parameters
from explorer.trail import Trail
from explorer.trail.links import from_query, names_a_place

PANELS: dict[str, Callable[[State, Bridge], Panel]] = {
    "controls": Controls,
    "ignition": IgnitionView,
    "navigation": Navigation,
    "verdict": VerdictBanner,
    "tube": TubeView,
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
_ALWAYS = ("controls", "ignition", "navigation", "verdict")
# Each tab's title, and its panels.
TABS = {
    "wave": ("Wave", ("profile", "evans", "contour")),
    "maps": ("Maps", ("map",)),
    "eigenvalues": ("Eigenvalues", ("eigenvalues",)),
    "simulation": ("Simulation", ("simulation",)),
    "trail": ("Trail", ("trail", "files")),
    "help": ("Help", ("explain",)),
}
_TITLE = "<h1>Detonation waves in Majda’s model</h1>"
_COMPILING = "Loading the solver. The first run also compiles it, which takes up to 20 seconds."


def _query_of(link: str) -> str:
    """Return the query of a whole address. Any other text is taken to be a query already."""
    link = link.strip()
    return urlsplit(link).query if "?" in link or "://" in link else link


class _Alone(CellOutput, w.Box):
    def __init__(self, state: State, name: str) -> None:
        super().__init__()
        bridge = Bridge(state)

        def build() -> list[w.Widget]:
            panels = [PANELS[name](state, bridge)]
            if name == "navigation":
                panels.append(Notice(state, bridge))
            return [styled(w.Box([styled(w.Box(panels), "cells")]), "stage")]

        styled(self, "root", "alone", f"alone-{name}")
        self._contents = Contents(self, state, bridge, build)
        self._contents.build()

    def __repr__(self) -> str:
        return "<a panel of an Explorer>"


class Explorer(CellOutput, w.GridBox):
    """The interactive explorer. Display it in a notebook cell.

    Args:
        p: where it starts.
        link: in place of `p`, a link of the dashboard, or the part of one from its "?".

    Attributes:
        parameters: the present point. Setting it solves and redraws before it returns.
    """

    parameters = Instance(Parameters)

    def __init__(self, p: Parameters | None = None, *, link: str | None = None) -> None:
        if not (p is None or isinstance(p, Parameters)):
            raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
        if link is not None and (p is not None or not isinstance(link, str)):
            raise TypeError("link must be a string, and cannot be given with p")
        query = _query_of(link or "")
        start = from_query(query)
        super().__init__()
        self.parameters = p or start.parameters
        state = self._state = State(self.parameters)
        if "VOILA_KERNEL_ID" not in os.environ:  # in a notebook no message is lost
            state.jobs.page_loaded.set()
        state.loading.join(2.5 if state.jobs.threaded else None)
        with state.jobs.lock:
            if not state.loading.is_alive():
                state.settle()
            else:
                state.busy = _COMPILING
                state.solve()
            self._bridge = Bridge(state)
            self._looks: set[str] = set()
            styled(self, "root", "page")
            self._contents = Contents(self, state, self._bridge, self._build, self._forget)
            self._contents.build()
        state.observe(self._view_changed, ["view", "notice"])
        state.observe(lambda change: setattr(self, "parameters", change.new), "parameters")
        self.observe(self._parameters_set, "parameters")
        if query:
            with state.jobs.lock:
                if "tour" in start.view and not names_a_place(query):
                    take_step(state, start.view["tour"])
                    state.show(state.view | dict(start.view))
                else:
                    state.open_link(start)
                    state.settle()

    def __repr__(self) -> str:
        return f"Explorer({self.parameters!r})"

    def _build(self) -> list[w.Widget]:
        state, bridge = self._state, self._bridge
        panels = self._panels = {name: PANELS[name](state, bridge) for name in _ALWAYS}
        self._toolbar, self._guide = Toolbar(state, bridge), Guide(state, bridge)
        self._notice = Notice(state, bridge)
        self._tabs = w.ToggleButtons(options=[(title, tab) for tab, (title, _) in TABS.items()])
        self._tabs.observe(state.guarded(lambda c: state.set_view("tab", c.new)), "value")
        self._stage = styled(w.Box(), "cells")
        side = w.Box([panels["controls"], panels["navigation"], panels["ignition"]])
        self._follow_view()
        return [
            styled(w.HTML(_TITLE), "title"),
            panels["verdict"],
            styled(w.Box([self._guide, styled(side, "sliders"), self._toolbar]), "dock"),
            self._notice,
            styled(self._tabs, "tabs"),
            styled(w.Box([self._stage]), "stage"),
        ]

    def _forget(self) -> None:
        del self._panels, self._toolbar, self._guide, self._notice, self._tabs, self._stage

    def _view_changed(self, _: object) -> None:
        if self._contents.built:
            self._follow_view()

    def _follow_view(self) -> None:
        """A tab's panels are made on first use, and rest while hidden."""
        state, stage = self._state, self._stage
        tab = self._tabs.value = state.viewed("tab")
        wanted = TABS[tab][1]
        for name in wanted:
            if name not in self._panels:
                self._panels[name] = PANELS[name](state, self._bridge)
                stage.children = [*stage.children, self._panels[name]]
                state.jobs.lock.adopt(stage)
        for name, panel in self._panels.items():
            panel.set_shown(name in (*_ALWAYS, *wanted))
        looks = {f"mx-tab-{tab}"}
        if state.notice[0]:
            looks.add("mx-noticing")
        if state.viewed("large") == "1":
            looks.add("mx-large")
        if (step := state.viewed("tour")) != "off":
            looks |= {"mx-touring", f"mx-step-{step}"}
        with self.hold_sync():
            for name in self._looks - looks:
                self.remove_class(name)
            for name in looks:
                self.add_class(name)
        self._looks = looks

    def _parameters_set(self, change: Any) -> None:
        with self._state.jobs.lock:
            if change.new != self._state.parameters:
                self._state.go(change.new)
                self._state.settle()

    @property
    def analysis(self) -> Analysis:
        """The analysis at `parameters`. It is never that of an earlier point."""
        with self._state.jobs.lock:
            return self._state.current().analysis

    @property
    def trail(self) -> Trail:
        """The points visited. Setting it opens a copy of that trail at its last point."""
        return self._state.history.trail

    @trail.setter
    def trail(self, trail: Trail) -> None:
        with self._state.jobs.lock:
            self._state.open_trail(Trail(trail))
            self._state.settle()

    def load_preset(self, name: str) -> None:
        """Open a preset as the trail. An unknown name raises a ValueError that lists them."""
        with self._state.jobs.lock:
            self._state.open_preset(name)
            self._state.settle()

    def walk(self, name: str) -> None:
        """Walk to "bench", "cj", "galloping", "znd" or "square".

        In a notebook this returns as the walk begins.
        """
        with self._state.jobs.lock:
            self._state.walk(name)

    def panel(self, name: str) -> w.Widget:
        """Return one panel, to show alone in a cell. It follows this explorer."""
        if name not in PANELS:
            raise ValueError(f"there is no panel {name!r}: choose one of {', '.join(PANELS)}")
        return _Alone(self._state, name)

    def close(self) -> None:
        """Stop all work, and close the widget with all its parts and panels."""
        if (state := getattr(self, "_state", None)) and self.comm:
            state.jobs.close()
            state.loading.join()
            state.jobs.lock.close()
        super().close()
