"""The Explorer widget: the state and its panels, joined into a page."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w
from traitlets import Instance

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, styled
from explorer.app.state import State
from explorer.app.views.contour import ContourView
from explorer.app.views.controls import Controls
from explorer.app.views.eigenvalues import EigenvalueView
from explorer.app.views.evans import EvansView
from explorer.app.views.explain import ExplainView
from explorer.app.views.files import FilesView
from explorer.app.views.maps import MapView
from explorer.app.views.navigation import Navigation
from explorer.app.views.profile import ProfileView
from explorer.app.views.simulation import SimulationView
from explorer.app.views.toolbar import Toolbar
from explorer.app.views.trends import TrendView
from explorer.app.views.verdict import VerdictBanner
from explorer.core.analysis import Analysis
from explorer.core.parameters import Parameters
from explorer.trail import Trail
from explorer.trail.links import Link
from explorer.trail.presets import find_preset

PANELS: dict[str, Callable[[State, Bridge], Panel]] = {
    "controls": Controls,
    "navigation": Navigation,
    "verdict": VerdictBanner,
    "profile": ProfileView,
    "evans": EvansView,
    "contour": ContourView,
    "map": partial(MapView, name="E_A"),
    "region": partial(MapView, name="u_plus"),
    "trail": TrendView,
    "eigenvalues": EigenvalueView,
    "simulation": SimulationView,
    "files": FilesView,
    "explain": ExplainView,
}
_ALWAYS = ("controls", "navigation", "verdict", "profile", "evans", "contour")
_TABS = {
    "Maps": ("map", "region", "trail"),
    "Eigenvalues": ("eigenvalues",),
    "Simulation": ("simulation",),
    "Trail and files": ("files",),
    "What is this?": ("explain",),
}
_COMPILING = "Loading the solver. The first run also compiles it, which takes about 10 seconds."


class Explorer(w.GridBox):
    """The interactive explorer. Display it in a notebook cell.

    Attributes:
        parameters: the present point. Setting it solves and redraws before it returns.
    """

    parameters = Instance(Parameters)

    def __init__(self, p: Parameters | None = None) -> None:
        if not (p is None or isinstance(p, Parameters)):
            raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
        super().__init__()
        self.parameters = p or Parameters()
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
            self._build()
        state.observe(lambda change: setattr(self, "parameters", change.new), "parameters")
        self.observe(self._parameters_set, "parameters")

    def __repr__(self) -> str:
        return f"Explorer({self.parameters!r})"

    def _build(self) -> None:
        state = self._state
        bridge = self._bridge = Bridge(state)
        panels = self._panels = {name: PANELS[name](state, bridge) for name in _ALWAYS}
        self._toolbar = Toolbar(state, bridge, self._large_type)
        self._tabs = styled(w.ToggleButtons(options=list(_TABS)), "tabs")
        self._tabs.observe(state.guarded(lambda change: self._open_tab(change.new)), "value")
        self._drawer = styled(w.HBox(), "drawer")
        self._open_tab("Maps")
        styled(self, "root", "page").children = [
            bridge,
            self._toolbar,
            styled(w.VBox([panels["controls"], panels["navigation"]]), "left"),
            panels["verdict"],
            styled(w.HBox([panels["profile"], panels["evans"], panels["contour"]]), "top"),
            self._tabs,
            self._drawer,
        ]

    def _open_tab(self, tab: str) -> None:
        """Panels below the fold are made on first use, and rest while hidden."""
        for name in _TABS[tab]:
            if name not in self._panels:
                self._panels[name] = PANELS[name](self._state, self._bridge)
        on_show = (*_ALWAYS, *_TABS[tab])
        for name, panel in self._panels.items():
            panel.set_shown(name in on_show)
        self._drawer.children = [self._panels[name] for name in _TABS[tab]]
        self._toolbar.offer([plot for name in on_show for plot in self._panels[name].plots])

    def _large_type(self, large: bool) -> None:
        (self.add_class if large else self.remove_class)("mx-large")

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
            self._state.open_link(Link(find_preset(name).points[-1], preset=name))
            self._state.settle()

    def walk(self, name: str) -> None:
        """Walk to "bench", "cj" or "galloping". In a notebook this returns as the walk begins."""
        with self._state.jobs.lock:
            self._state.walk(name)

    def panel(self, name: str) -> w.Widget:
        """Return one panel, to show alone in a cell. It follows this explorer."""
        if name not in PANELS:
            raise ValueError(f"there is no panel {name!r}: choose one of {', '.join(PANELS)}")
        with self._state.jobs.lock:
            bridge = Bridge(self._state)
            return styled(
                w.VBox([bridge, PANELS[name](self._state, bridge)]),
                "root",
                f"alone-{name}",
                "alone",
            )

    def close(self) -> None:
        """Stop all work, and close the widget."""
        if state := getattr(self, "_state", None):
            state.jobs.stop_all()
        super().close()
