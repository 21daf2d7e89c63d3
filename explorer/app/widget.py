"""The Explorer widget: a state with its page, as a notebook or a program uses it."""

import os
from typing import Any
from urllib.parse import urlsplit

import ipywidgets as w
from traitlets import Instance

from explorer.app.browser.root import Root
from explorer.app.engine.state import State
from explorer.app.engine.tour import open_step
from explorer.app.page import PANELS, Page
from explorer.app.parts.boxes import box
from explorer.app.views.capital_e import CapitalENote
from explorer.app.views.notice import Notice
from explorer.app.views.tube import TubeView
from explorer.core.analysis import Analysis
from explorer.core.parameters import Parameters
from explorer.trail import Trail
from explorer.trail.links import from_query, names_a_place
from explorer.trail.presets import find_preset

_COMPILING = "Loading the solver. The first run also compiles it, which can take half a minute."


def _query_of(link: str) -> str:
    """Return the query of a whole address. Any other text is taken to be a query already."""
    link = link.strip()
    return urlsplit(link).query if "?" in link or "://" in link else link


class _SinglePanel(Root):
    """What `Explorer.panel` returns: one panel, with the others that it cannot do without."""

    def __init__(self, state: State, name: str) -> None:
        super().__init__()
        self._name = name
        self._attach(state, "alone", f"alone-{name}")

    def _make_parts(self) -> list[w.Widget]:
        name, state, bridge = self._name, self._state, self._bridge
        panels = [PANELS[name](state, bridge)]
        if name == "simulation":  # the tube plays the run
            panels.append(TubeView(state, bridge))
        if name in ("navigation", "tube", "simulation"):
            panels.append(Notice(state, bridge))
        stage = box("stage", box("cells", *panels))
        return [stage, CapitalENote(state, bridge)] if name in ("controls", "verdict") else [stage]

    def __repr__(self) -> str:
        return "<a panel of an Explorer>"


class Explorer(Root, w.GridBox):
    """The interactive explorer: sliders, a wave, its Evans function and the verdict.

    Display it in a notebook cell, as the cell's last line or with `IPython.display.display`.
    Python can move it and read it while it is on show. Outside a kernel, as in a script,
    everything happens synchronously. Explorers share nothing with each other.

    Five seconds after its last view has gone from the browser, an explorer closes nearly all its
    widgets. It keeps its place and trail, and builds the widgets again if it is shown again.

    Args:
        p: Where it starts. By default, `Parameters()`.
        link: In place of `p`, a link of the dashboard, or the part of one from its `?`, such as
            `"?preset=galloping"`. In a notebook, the *Copy link* button gives the whole call.

    Attributes:
        parameters (Parameters): The present point. Setting it solves and redraws before it
            returns, and adds the point to the trail. It is a trait, so
            `app.observe(callback, "parameters")` follows the sliders.

    Raises:
        TypeError: If `p` is not a `Parameters`, `link` is not a string, or both are given.
        ValueError: If the link has an unknown key or an invalid value.

    Examples:
        >>> from explorer import Explorer, Parameters
        >>> app = Explorer(Parameters(q=0.45, E_A=0.125))
        >>> print(app.analysis.verdict)
        stable
        >>> app.parameters = Parameters(q=0.49, E_A=0.125)
        >>> print(app.analysis.verdict)
        no-wave
        >>> app.close()

        Start from a link:

        >>> app = Explorer(link="?q=0.2&tab=help")
        >>> app.parameters.q
        0.2
        >>> app.close()
    """

    parameters = Instance(Parameters)
    _defers_small_map = False  # until the browser has shown the first picture, to show that sooner

    def __init__(self, p: Parameters | None = None, *, link: str | None = None) -> None:
        if not (p is None or isinstance(p, Parameters)):
            raise TypeError(f"p must be a Parameters, not {type(p).__name__}")
        if link is not None and (p is not None or not isinstance(link, str)):
            raise TypeError("link must be a string, and cannot be given with p")
        query = _query_of(link or "")
        start = from_query(query)
        super().__init__()
        self.parameters = p or start.parameters
        state = State(self.parameters)
        state.has_shown_picture = not self._defers_small_map
        if "VOILA_KERNEL_ID" not in os.environ:  # in a notebook no message is lost
            state.jobs.page_loaded.set()
        state.scheduler.loading.join(2.5 if state.jobs.threaded else None)
        with state.lock:
            if not state.scheduler.loading.is_alive():
                state.scheduler.solve_now()
            else:
                state.busy = _COMPILING
                state.scheduler.solve_soon()
            self._attach(state, "page")
        state.observe(self._view_changed, ["view", "more", "committed", "has_shown_picture"])
        state.observe(self._scene_changed, "scene")
        state.motion.observe(self._film_changed, "film")
        state.walker.observe(self._view_changed, "walk")
        state.observe(lambda change: setattr(self, "parameters", change.new), "parameters")
        self.observe(self._parameters_set, "parameters")
        if query:
            with state.lock:
                if "tour" in start.view and not names_a_place(query):
                    open_step(state, start)
                else:
                    if start.preset:  # its points alone make the trail
                        state.history.replace(Trail())
                    state.open_link(start)
                    state.scheduler.solve_now()

    def __repr__(self) -> str:
        return f"Explorer({self.parameters!r})"

    def _make_parts(self) -> list[w.Widget]:
        self._page = Page(self._state, self._bridge, self)
        return self._page.parts

    def _close_parts(self) -> None:
        super()._close_parts()
        del self._page

    def _view_changed(self, _: object) -> None:
        if self._has_parts:
            self._page.follow_view()

    def _scene_changed(self, change: Any) -> None:
        if change.old and not change.old.analysis.profile:  # plots hidden for want of a wave
            self._view_changed(None)

    def _film_changed(self, change: Any) -> None:
        if change.old is None:  # a nudge has begun
            self._view_changed(None)

    def _parameters_set(self, change: Any) -> None:
        with self._state.lock:
            if change.new != self._state.parameters:
                self._state.go(change.new)
                self._state.scheduler.solve_now()

    @property
    def analysis(self) -> Analysis:
        """The `Analysis` at `parameters`.

        It is never that of an earlier point: if the plots lag behind a slider, reading it solves
        first. A failure of the solver raises nothing, but gives the verdict `unresolved`.

        Examples:
            >>> from explorer import Explorer
            >>> app = Explorer()
            >>> app.analysis.parameters == app.parameters
            True
            >>> app.analysis.winding
            0
            >>> app.close()
        """
        with self._state.lock:
            return self._state.scheduler.current().analysis

    @property
    def trail(self) -> Trail:
        """The `Trail` of the points visited, with their notes.

        Setting it opens a copy of that trail, at its last point. Each point's verdict is computed
        afresh, and the *Restore* button brings back the trail before.

        Examples:
            >>> from explorer import Explorer, Parameters, Trail
            >>> app = Explorer()
            >>> app.trail = Trail([Parameters(q=0.1), Parameters(q=0.2)])
            >>> app.parameters = Parameters(q=0.4)
            >>> [point.parameters.q for point in app.trail]
            [0.1, 0.2, 0.4]
            >>> app.close()
        """
        return self._state.history.trail

    @trail.setter
    def trail(self, trail: Trail) -> None:
        with self._state.lock:
            self._state.open_trail(Trail(trail))
            self._state.scheduler.solve_now()

    def load_preset(self, name: str) -> None:
        """Open a preset's points as the trail, and go to the last of them.

        Args:
            name: The preset's name, such as `"galloping"` or `"small-energy-8th"`. The manual's
                page on the dashboard lists them.

        Raises:
            ValueError: If there is no such preset. The message lists the names.

        Examples:
            >>> from explorer import Explorer
            >>> app = Explorer()
            >>> app.load_preset("galloping")
            >>> print(app.analysis.verdict)
            unstable
            >>> app.close()
        """
        with self._state.lock:
            find_preset(name)  # an unknown name must not cost the trail
            self._state.history.replace(Trail())
            self._state.open_preset(name)
            self._state.scheduler.solve_now()

    def walk(self, name: str) -> None:
        """Move the sliders step by step to a notable wave, from any wave.

        The points at which the walk stops join the trail. In a notebook this returns as the walk
        begins; it can be paused and scrubbed on the page, and any other move ends it. Outside a
        kernel this returns at the walk's end.

        Args:
            name: Where to go.

                - `"bench"`: the largest q with a strong wave, where the wave has a flat shelf.
                - `"cj"`: the Chapman–Jouguet limit of q.
                - `"galloping"`: an unstable wave, whose speed oscillates.
                - `"znd"`: the ZND wave, which has no viscosity.
                - `"square"`: a wave with a long flat top, and then a sudden fire.

        Raises:
            ValueError: If there is no such walk.

        Examples:
            >>> from explorer import Explorer, Parameters
            >>> app = Explorer(Parameters(q=0.45))
            >>> app.walk("cj")
            >>> app.parameters.q
            0.5
            >>> app.close()
        """
        with self._state.lock:
            self._state.walker.start(name)

    def panel(self, name: str) -> w.Widget:
        """Return one panel, to display alone in a cell.

        Args:
            name: One of `"tube"`, `"controls"`, `"ignition"`, `"navigation"`, `"verdict"`,
                `"profile"`, `"evans"`, `"contour"`, `"map"`, `"region"` (the map of q against
                u₊), `"trail"`, `"eigenvalues"`, `"simulation"`, `"files"` and `"explain"`.

        Returns:
            A new widget. It follows this explorer, and its controls move it, whether or not the
                explorer itself is displayed.

        Raises:
            ValueError: If there is no such panel.

        Examples:
            >>> from explorer import Explorer
            >>> app = Explorer()
            >>> app.panel("evans")
            <a panel of an Explorer>
            >>> app.close()
        """
        if name not in PANELS:
            raise ValueError(f"there is no panel {name!r}: choose one of {', '.join(PANELS)}")
        return _SinglePanel(self._state, name)

    def close(self) -> None:
        """End the explorer's threads, and close all its widgets and panels.

        It cannot be displayed afterwards. Closing it again does nothing.

        Examples:
            >>> from explorer import Explorer
            >>> app = Explorer()
            >>> app.close()
        """
        if (state := getattr(self, "_state", None)) and self.comm:
            state.jobs.close()
            state.scheduler.loading.join()
            state.widgets.close_all()
        super().close()
