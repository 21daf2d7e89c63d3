"""The one place where the explorer's values live. Controls change it, and views follow it."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from traitlets import Any as AnyTrait
from traitlets import Bool, Dict, Float, HasTraits, Instance, Int, Unicode

from explorer.app.engine.batches import Batcher
from explorer.app.engine.history import History
from explorer.app.engine.jobs import Job, Jobs, Superseded, in_kernel
from explorer.app.engine.loading import load_solver
from explorer.app.engine.lock import PageLock
from explorer.app.engine.motion import Motion
from explorer.app.engine.registry import WidgetRegistry
from explorer.app.engine.scales import adjust
from explorer.app.engine.scene import Scene, compute_scene
from explorer.app.engine.turns import take_turn_to_rest
from explorer.core.analysis import Analysis, Verdict
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import ignored_by
from explorer.core.parameters import Parameters, paper_rate
from explorer.output.picture import Picture, picture_of
from explorer.trail import Trail
from explorer.trail.links import Link
from explorer.trail.presets import PRESETS, find_preset
from explorer.trail.view import VIEW, check_view
from explorer.trail.walks import WALKS

QUIET = 0.3  # seconds without a change that count as coming to rest
LATE_REST = 1.0  # seconds more that a rest waits on a server with a class
PATIENCE = 0.12  # seconds after which a solve shows as work in progress, and may be dropped
PROMPT = 0.04  # CPU seconds that a solve may keep the kernel from its next message
WALK_FRAME = 0.08


class State(HasTraits):
    """Every method is called with `lock` held."""

    parameters = Instance(Parameters)
    radius = Float(None, allow_none=True)
    scaled = Bool(help="Whether k follows exp(E_A/2).")
    typed = Unicode(None, allow_none=True, help="The formula as it was typed, valid or not.")
    scene = Instance(Scene, allow_none=True, help="What is drawn; during a drag, a frame behind.")
    resting = Instance(Scene, allow_none=True, help="The scene at the last rest. Axes follow it.")
    busy = Unicode(help="While this is set, the scene is out of date and is dimmed.")
    notice = AnyTrait(("", False), help="A sentence for the user, and whether it is an error.")
    walking = Unicode()
    preset = Unicode(None, allow_none=True)
    scrub = Float(None, allow_none=True, help="A place on the contour, from 0 to 1.")
    picture = Instance(Picture, allow_none=True, help="The scene's image, as the view asks for it.")
    study = AnyTrait((), help="The rows of a study that is open on the map.")
    view = Dict(help="The choices of `VIEW` that differ from their defaults. It is replaced whole.")
    more = Bool(help="Whether every control is open. The browser remembers it; a link does not.")
    seen = Bool(True, help="False until a dashboard has shown its first picture.")
    frame = Int(help="Counts the scenes sent to the page.")
    paced = Bool(True, help="Whether the next frame waits until the page has drawn this one.")

    def __init__(self, p: Parameters) -> None:
        super().__init__(parameters=p, scaled=_follows_scaling(p))
        self.batcher = Batcher()
        self.lock = PageLock(on_release=self.batcher.flush)
        self.widgets = WidgetRegistry(self.lock, self.batcher)
        self.jobs = Jobs(self.lock, self.fail, threaded=in_kernel())
        self.loading = load_solver()
        self.history = History(self.jobs)
        self.held = False  # whether the pointer is down on a slider
        self.pages = 0  # how many views are open in a browser
        self.drawn = threading.Event()  # a view sets it when it has caught up
        self._moved_at, self._rest_at, self._dragging = 0.0, 0.0, False
        self._moved = threading.Event()
        self._behind = False  # whether the job that follows the sliders is solving
        self._cost = 0.0  # of the last solve, in CPU seconds
        self._normalised: str | None = None
        self.observe(self._repaint, ["scene", "view"])  # before any view, which may need it
        self.observe(self._drop_typed, "parameters")
        self.motion = Motion(self)

    @property
    def is_typing(self) -> bool:
        """Whether the box holds another formula than the parameters do."""
        return self.typed is not None and " ".join(self.typed.split()) != self.parameters.phi

    def _drop_typed(self, change: Any) -> None:
        """Typed text stays until a formula comes from elsewhere."""
        if change.new.phi != change.old.phi and self.is_typing:
            self.typed = None

    def _repaint(self, change: Any) -> None:
        key = "normalisation"
        if self.scene and (change.name == "scene" or self.view.get(key) != self._normalised):
            self._normalised = self.view.get(key)
            self.picture = self.picture_for(self.scene)

    def picture_for(self, scene: Scene) -> Picture | None:
        return picture_of(scene.image, self.viewed("normalisation")) if scene.image else None

    def ghosts(self) -> list[Scene]:
        """Return the earlier scenes to draw in grey. They would distract from the tour."""
        return self.history.ghosts() if self.viewed("tour") == "off" else []

    def say(self, text: str, error: bool = False) -> None:
        self.notice = (text, error)

    def fail(self, error: Exception) -> None:
        """Show an exception. One that is a fault of ours is logged too."""
        if isinstance(error, ValueError | OSError):
            self.say(str(error), error=True)
        elif isinstance(error, UnresolvedError):
            self.say(f"Could not resolve: {error}", error=True)
        else:
            logging.getLogger("explorer").error("unexpected error", exc_info=error)
            self.say(f"Something went wrong: {type(error).__name__}: {error}", error=True)

    def guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap a widget's callback, so that it holds the lock and its errors show."""

        def run(*args: Any) -> None:
            with self.lock:
                try:
                    action(*args)
                except Exception as error:
                    self.fail(error)

        return run

    @property
    def is_current(self) -> bool:
        scene = self.scene
        return bool(scene and (scene.parameters, scene.radius) == (self.parameters, self.radius))

    def current(self) -> Scene:
        """Return the scene of the present parameters, computing it now if it is not drawn yet."""
        if self.scene and self.is_current:
            return self.scene
        return self._compute(self.parameters, self.radius, lambda: None)

    def link(self) -> Link:
        return Link(self.parameters, self.radius, self.preset, self.view)

    def viewed(self, key: str) -> str:
        return self.view.get(key, VIEW[key][0])

    def set_view(self, key: str, value: str) -> None:
        self.show(self.view | {key: value})

    def show(self, view: dict[str, str]) -> None:
        self.view = check_view(view)

    def set_value(self, name: str, value: float | str, dragging: bool = False) -> None:
        """Change one parameter, moving others out of its way."""
        scaled = self.scaled and name != "k"
        p, said = adjust(self.parameters, name, value, scaled, exact=not dragging)
        if scaled != self.scaled:
            said = "k no longer follows E_A."
        self.go(p, said, dragging, scaled)

    def go(
        self, p: Parameters, said: str = "", dragging: bool = False, scaled: bool | None = None
    ) -> None:
        """Move to a point. Its scene follows, and it joins the trail on coming to rest."""
        self._move(p, scaled)
        self.say(said)
        before, self._moved_at = self._moved_at, time.monotonic()
        self._rest_at = self._moved_at + (QUIET if dragging else 0)
        self._dragging = dragging
        if dragging:
            # Steps that come singly cannot queue up, so the page is spared a message for each.
            self._answer_at_once(paced=self._moved_at - before < QUIET)
        self.solve()

    def hold(self, down: bool) -> None:
        """Note that the pointer has gone down on a slider, or up."""
        self.held = down
        self._moved.set()

    def revisit(self, index: int) -> None:
        """Go back to a point of the trail, which stays as it is."""
        point = self.history.trail[index]
        self.history.cursor = index
        self.go(point.parameters, point.note or (_introduce(self.preset) if self.preset else ""))

    def open_trail(self, trail: Trail, said: str = "") -> None:
        self.history.replace(trail)
        self.go(trail[-1].parameters if len(trail) else self.parameters, said)

    def open_link(self, link: Link) -> None:
        """Go to a link's place; a preset's points become the trail."""
        self.radius, self.typed, said = link.radius, None, ""
        if link.preset:
            preset = find_preset(link.preset)
            self.history.replace(Trail(preset.points))
            if link.parameters in preset.points:
                self.history.cursor = preset.points.index(link.parameters)
            self.parameters, self.preset, said = (
                link.parameters,
                link.preset,
                _introduce(link.preset),
            )
        self.go(link.parameters, said)
        self.show(dict(link.view))

    def open_preset(self, name: str) -> None:
        last = find_preset(name).points[-1]
        self.open_link(self.link()._replace(parameters=last, radius=None, preset=name))

    def solve(self) -> None:
        """See that the scene catches up with the parameters."""
        if self.walking or not self.jobs.is_running(Jobs.FOREGROUND):
            self.walking = ""
            self.jobs.start(Jobs.FOREGROUND, self._follow)
        elif not (self._dragging and self.is_current):  # or else it has only to wait longer
            self._moved.set()

    def settle(self) -> None:
        """Catch up now, in the calling thread."""
        if self.jobs.is_running(Jobs.FOREGROUND) or not self.is_current:
            self.jobs.stop(Jobs.FOREGROUND)
            self.walking = ""
            self._show(self.current())
            self._rest()

    def walk(self, name: str) -> None:
        if name not in WALKS:
            raise ValueError(f"there is no walk {name!r}: choose one of {', '.join(WALKS)}")
        self.walking, route = name, WALKS[name](self.parameters, self.scaled)

        def follow_route(job: Job) -> None:
            self.loading.join()
            try:
                for frame in route:
                    began = time.monotonic()
                    self._await_page()
                    scene = self._compute(frame.parameters, self.radius, job.poll)
                    with job.publishing():
                        self._move(frame.parameters, None)
                        self.say(frame.caption)
                        self._show(scene)
                        if frame.stop:
                            self._rest()
                    job.pause(began + WALK_FRAME - time.monotonic())
            finally:
                with suppress(Superseded), job.publishing():
                    self.settle()

        self.jobs.start(Jobs.FOREGROUND, follow_route)

    def _move(self, p: Parameters, scaled: bool | None) -> None:
        if self.preset and p not in PRESETS[self.preset].points:
            self.preset = None
        self.scaled = _follows_scaling(p) if scaled is None else scaled
        self.parameters = p

    def _answer_at_once(self, paced: bool) -> None:
        """Do a quick solve in the slider's own callback, which saves a message and two threads'
        turns. One that proves slow is left to `_follow`."""
        occupied = (
            self.walking or self.busy or (self._behind and self.jobs.is_running(Jobs.FOREGROUND))
        )
        if occupied or self.is_current or self._cost > PROMPT or not self.drawn.is_set():
            return
        deadline = time.thread_time() + PROMPT

        def poll() -> None:
            if time.thread_time() > deadline:
                raise Superseded

        with suppress(Superseded):
            self._show(self._compute(self.parameters, self.radius, poll), paced)

    def _follow(self, job: Job) -> None:
        """Solve for the latest parameters until they stop changing, then come to rest."""
        while True:
            with job.publishing():
                self._moved.clear()
                behind = self._behind = not self.is_current
                if not behind and (not self.jobs.threaded or self._may_rest()):
                    self.jobs.stop(job.name)
                    return self._rest()
            if behind:
                self._await_page()
                with suppress(Superseded):
                    scene = self._solve_latest(job)
                    with job.publishing():
                        self._show(scene)
            else:
                self._moved.wait(0.5 if self.held else self._rest_at - time.monotonic())

    def _may_rest(self) -> bool:
        if self.held or time.monotonic() < self._rest_at:
            return False
        if self._dragging and not take_turn_to_rest():
            self._rest_at, self._dragging = self._rest_at + LATE_REST, False
            return False
        return True

    def _solve_latest(self, job: Job) -> Scene:
        target, began = (self.parameters, self.radius), time.monotonic()

        def poll() -> None:
            job.poll()
            # A quick solve is finished even if out of date, or a steady drag would draw nothing.
            if self.jobs.threaded and time.monotonic() - began > PATIENCE:
                with job.publishing():
                    self.busy = self.busy or "Computing…"
                if target != (self.parameters, self.radius):
                    raise Superseded

        return self._compute(*target, poll)

    def _compute(self, p: Parameters, radius: float | None, poll: Callable[[], None]) -> Scene:
        self.loading.join()
        began = time.thread_time()
        try:
            return compute_scene(p, radius, self.scene, poll)
        except Superseded:
            raise
        except Exception as error:  # the old scene must not stay up in its place
            logging.getLogger("explorer").error("the solver failed at %s", p, exc_info=error)
            reason = f"the solver failed with {type(error).__name__}: {error}"
            return Scene(Analysis(p, Verdict.UNRESOLVED, reason), radius)
        finally:
            self._cost = time.thread_time() - began

    def _await_page(self) -> None:
        """Wait for the last frame to be drawn, so that frames never queue up in the browser."""
        if self.pages and self.jobs.threaded:
            self.drawn.wait(0.5)

    def _show(self, scene: Scene, paced: bool = True) -> None:
        try:
            self.scene = scene
        except Exception:
            self.busy = "The plots could not be redrawn."
            raise
        if self.is_current:
            self.busy = ""
        if paced:
            self.drawn.clear()
        self.paced = paced
        self.frame += 1

    def _rest(self) -> None:
        assert self.scene
        self.busy = ""
        try:
            self.history.visit(self.scene)
        except ValueError as error:  # the trail is full
            self.fail(error)
        self.resting = self.scene


def _introduce(preset: str) -> str:
    return f"{PRESETS[preset].title}. {PRESETS[preset].look}"


def _follows_scaling(p: Parameters) -> bool:
    return p.E_A > 0 and p.k == paper_rate(p.E_A) and "E_A" not in ignored_by(p)
