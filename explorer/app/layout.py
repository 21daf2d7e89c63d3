"""The Explorer widget: a state with its page, as a notebook or a program uses it."""

import os
from typing import Any
from urllib.parse import urlsplit

import ipywidgets as w
from traitlets import Instance

from explorer.app.browser.bridge import Bridge
from explorer.app.browser.lifetime import Contents
from explorer.app.browser.notebook import CellOutput
from explorer.app.engine.state import State
from explorer.app.engine.tour import take_step
from explorer.app.page import PANELS, Page
from explorer.app.parts.boxes import set_style, styled
from explorer.app.views.capital_e import CapitalENote
from explorer.app.views.notice import Notice
from explorer.app.views.tube import TubeView
from explorer.core.analysis import Analysis
from explorer.core.parameters import Parameters
from explorer.trail import Trail
from explorer.trail.links import from_query, names_a_place

_COMPILING = "Loading the solver. The first run also compiles it, which can take half a minute."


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
            if name == "simulation":  # the tube plays the run
                panels.append(TubeView(state, bridge))
            if name in ("navigation", "tube", "simulation"):
                panels.append(Notice(state, bridge))
            stage = styled(w.Box([styled(w.Box(panels), "cells")]), "stage")
            if name in ("controls", "verdict"):
                return [stage, CapitalENote(state, bridge)]
            return [stage]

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
    _hurried = False  # whether the small map waits until the first picture has been seen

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
        state.has_shown_picture = not self._hurried
        if "VOILA_KERNEL_ID" not in os.environ:  # in a notebook no message is lost
            state.jobs.page_loaded.set()
        state.scheduler.loading.join(2.5 if state.jobs.threaded else None)
        with state.lock:
            if not state.scheduler.loading.is_alive():
                state.scheduler.solve_now()
            else:
                state.busy = _COMPILING
                state.scheduler.solve_soon()
            self._bridge = Bridge(state)
            self._looks: set[str] = set()
            styled(self, "root", "page")
            self._contents = Contents(self, state, self._bridge, self._build, self._forget)
            self._contents.build()
        state.observe(self._view_changed, ["view", "more", "committed", "has_shown_picture"])
        state.observe(self._scene_changed, "scene")
        state.motion.observe(self._film_changed, "film")
        state.observe(lambda change: setattr(self, "parameters", change.new), "parameters")
        self.observe(self._parameters_set, "parameters")
        if query:
            with state.lock:
                if "tour" in start.view and not names_a_place(query):
                    take_step(state, start.view["tour"])
                    state.set_view(start.view)
                else:
                    state.open_link(start)
                    state.scheduler.solve_now()

    def __repr__(self) -> str:
        return f"Explorer({self.parameters!r})"

    def _build(self) -> list[w.Widget]:
        self._page = Page(self._state, self._bridge)
        self._restyle(self._page.looks)
        return self._page.parts

    def _forget(self) -> None:
        del self._page

    def _view_changed(self, _: object) -> None:
        if self._contents.built:
            self._page.follow_view()
            self._restyle(self._page.looks)

    def _scene_changed(self, change: Any) -> None:
        if change.old and not change.old.analysis.profile:  # the plots may be due back
            self._view_changed(None)

    def _film_changed(self, change: Any) -> None:
        if change.old is None:
            self._view_changed(None)

    def _restyle(self, looks: set[str]) -> None:
        with self.hold_sync():
            for name in self._looks ^ looks:
                set_style(self, name, name in looks)
        self._looks = looks

    def _parameters_set(self, change: Any) -> None:
        with self._state.lock:
            if change.new != self._state.parameters:
                self._state.go(change.new)
                self._state.scheduler.solve_now()

    @property
    def analysis(self) -> Analysis:
        """The analysis at `parameters`. It is never that of an earlier point."""
        with self._state.lock:
            return self._state.scheduler.current().analysis

    @property
    def trail(self) -> Trail:
        """The points visited. Setting it opens a copy of that trail at its last point."""
        return self._state.history.trail

    @trail.setter
    def trail(self, trail: Trail) -> None:
        with self._state.lock:
            self._state.open_trail(Trail(trail))
            self._state.scheduler.solve_now()

    def load_preset(self, name: str) -> None:
        """Open a preset as the trail. An unknown name raises a ValueError that lists them."""
        with self._state.lock:
            self._state.open_preset(name)
            self._state.scheduler.solve_now()

    def walk(self, name: str) -> None:
        """Walk to "bench", "cj", "galloping", "znd" or "square".

        In a notebook this returns as the walk begins.
        """
        with self._state.lock:
            self._state.scheduler.walk(name)

    def panel(self, name: str) -> w.Widget:
        """Return one panel, to show alone in a cell. It follows this explorer."""
        if name not in PANELS:
            raise ValueError(f"there is no panel {name!r}: choose one of {', '.join(PANELS)}")
        return _Alone(self._state, name)

    def close(self) -> None:
        """Stop all work, and close the widget with all its parts and panels."""
        if (state := getattr(self, "_state", None)) and self.comm:
            state.jobs.close()
            state.scheduler.loading.join()
            state.widgets.close_all()
        super().close()
