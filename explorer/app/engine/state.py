"""The one place where the explorer's values live. Controls change it, and panels follow it."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from traitlets import Any as AnyTrait
from traitlets import Bool, Dict, Float, HasTraits, Instance, Int, Unicode, validate

from explorer.app.engine.batches import Batcher
from explorer.app.engine.history import History
from explorer.app.engine.jobs import Jobs, in_kernel
from explorer.app.engine.lock import PageLock
from explorer.app.engine.motion import Motion
from explorer.app.engine.registry import WidgetRegistry
from explorer.app.engine.scales import adjust
from explorer.app.engine.scene import Scene
from explorer.app.engine.scheduler import Scheduler
from explorer.app.engine.walker import Walker
from explorer.core.errors import UnresolvedError
from explorer.core.kinds import ignored_by
from explorer.core.parameters import Parameters, paper_rate
from explorer.output.picture import Picture, picture_of
from explorer.trail import Trail
from explorer.trail.links import Link
from explorer.trail.presets import PRESETS, find_preset
from explorer.trail.view import VIEW, check_view
from explorer.trail.walks import nearest_wave


class State(HasTraits):
    """The values as traits, and the changes that controls make. Hold `lock` for every change.

    Attributes:
        lock: when it is released, `batcher` sends the updates of the registered `widgets`.
        jobs: the work in other threads.
        scheduler: keeps `scene` and `committed` up to date with `parameters`.
        history: the trail.
        motion: the simulation of a nudge.
        walker: the open walk.
    """

    parameters = Instance(Parameters)
    radius = Float(None, allow_none=True, help="The contour's, if it is not the automatic one.")
    scaled = Bool(help="Whether k follows exp(E_A/2).")
    typed = Unicode(None, allow_none=True, help="The formula as it was typed, valid or not.")
    scene = Instance(Scene, allow_none=True, help="What is drawn; during a drag, a frame behind.")
    committed = Instance(Scene, allow_none=True, help="The last scene to join the trail.")
    busy = Unicode(help="Why the scene is out of date. While this is set, the plots are dimmed.")
    notice = AnyTrait(("", False), help="A sentence for the user, and whether it is an error.")
    walking = Unicode(help="The name of the walk that is playing, if any.")
    moved = Unicode(help="The parameter that a control has set, if that was the last move.")
    preset = Unicode(None, allow_none=True, help="The open preset, while the point is in it.")
    scrub = Float(None, allow_none=True, help="A place on the contour, from 0 to 1.")
    sweeping = Bool(help="Whether `scrub` is being played.")
    picture = Instance(Picture, allow_none=True, help="The scene's image, as the view asks for it.")
    study = AnyTrait((), help="The rows of a study that is open on the map.")
    view = Dict(help="The choices of `VIEW` that differ from their defaults. It is replaced whole.")
    more = Bool(help="Whether every control is open. The browser remembers it; a link does not.")
    has_shown_picture = Bool(True, help="False while a dashboard is still loading.")
    pointer_down = Bool(help="Whether a slider is being held. It alone is set without the lock.")
    frame = Int(help="Counts the scenes sent to the page.")
    paced = Bool(True, help="Whether the next frame waits until the page has drawn this one.")

    def __init__(self, p: Parameters) -> None:
        super().__init__(parameters=p, scaled=_follows_scaling(p), view={})
        self.batcher = Batcher()
        self.lock = PageLock(on_release=self.batcher.flush)
        self.widgets = WidgetRegistry(self.lock, self.batcher)
        self.jobs = Jobs(self.lock, self.report, threaded=in_kernel())
        self.scheduler = Scheduler(self)
        self.history = History(self.jobs)
        self.walker = Walker(self)
        self.open_views = 0  # of this explorer and its single panels, in all browsers
        self.observe(self._update_picture, ["scene", "view"])  # first, since panels read it
        self.walker.observe(self._update_picture, "walk")
        self.observe(self._drop_typed, "parameters")
        self.motion = Motion(self)

    @validate("view")
    def _check_view(self, proposal: Any) -> dict[str, str]:
        return check_view(proposal.value)

    def typed_differs_from(self, p: Parameters) -> bool:
        """Whether the formula's box holds other text than the φ of `p`."""
        return self.typed is not None and " ".join(self.typed.split()) != p.phi

    @property
    def is_typing(self) -> bool:
        return self.typed_differs_from(self.parameters)

    def _drop_typed(self, change: Any) -> None:
        """Typed text stays until a formula comes from elsewhere."""
        if change.new.phi != change.old.phi and self.is_typing:
            self.typed = None

    def _update_picture(self, change: Any) -> None:
        key = "normalisation"
        if self.scene and (change.name != "view" or change.old.get(key) != change.new.get(key)):
            self.picture = self.picture_for(self.scene)

    def picture_for(self, scene: Scene) -> Picture | None:
        """Return a scene's image in the form that the view chooses, or that a walk holds."""
        if scene.image is None:
            return None
        form, walk = self.viewed("normalisation"), self.walker.walk
        held = picture_of(scene.image, walk.held[0]) if walk and form == "auto" else None
        return held if held and held.is_readable else picture_of(scene.image, form)

    def earlier_scenes(self) -> list[Scene]:
        """Return the scenes to draw in grey. *Why?* has none, and the tour only a walk's."""
        if self.viewed("why") == "1":
            return []
        if walk := self.walker.walk:
            return walk.scenes(before=self.walker.position + 1)
        return self.history.earlier_scenes() if self.viewed("tour") == "off" else []

    def notify(self, text: str, error: bool = False) -> None:
        """Show a sentence on the page, or with no `text` take it away."""
        self.notice = (text, error)

    def report(self, error: Exception) -> None:
        """Show an exception. One that is a fault of ours is logged too."""
        if isinstance(error, ValueError | OSError):
            self.notify(str(error), error=True)
        elif isinstance(error, UnresolvedError):
            self.notify(f"Could not resolve: {error}", error=True)
        else:
            logging.getLogger("explorer").error("unexpected error", exc_info=error)
            self.notify(f"Something went wrong: {type(error).__name__}: {error}", error=True)

    def guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap a widget's callback, so that it holds the lock and its errors show."""

        def run(*args: Any) -> None:
            with self.lock:
                try:
                    action(*args)
                except Exception as error:
                    self.report(error)

        return run

    @property
    def is_current(self) -> bool:
        """Whether the scene is that of the present parameters."""
        scene = self.scene
        return bool(scene and (scene.parameters, scene.radius) == (self.parameters, self.radius))

    def link(self) -> Link:
        return Link(self.parameters, self.radius, self.preset, self.view)

    def viewed(self, key: str) -> str:
        """Return one of the view's choices, or its default."""
        return self.view.get(key, VIEW[key][0])

    def set_view(self, choices: Mapping[str, str]) -> None:
        """Change some of the view's choices, and keep the others."""
        self.view = {**self.view, **choices}

    def point_at(self, scrub: float, pressed: bool) -> None:
        """Move the scrub to the pointer. One that only passes over a plot does not stop a sweep."""
        if pressed or not self.sweeping:
            self.sweeping, self.scrub = False, min(scrub, 1)

    def set_value(self, name: str, value: float | str, dragging: bool = False) -> None:
        """Change one parameter, and others too if it would otherwise be invalid."""
        scaled = self.scaled and name != "k"
        p, notice = adjust(self.parameters, name, value, scaled, exact=not dragging)
        if scaled != self.scaled:
            notice = "k no longer follows E_A."
        self.go(p, notice, dragging, scaled, moved=name)

    def go(
        self,
        p: Parameters,
        notice: str = "",
        dragging: bool = False,
        scaled: bool | None = None,
        moved: str = "",
    ) -> None:
        """Move to a point, and leave any walk. Its scene follows, and then it joins the trail."""
        self.walker.leave()
        self.moved = moved
        self.set_parameters(p, notice, scaled)
        self.scheduler.moved(dragging)

    def go_to_nearest_wave(self, p: Parameters, *notices: str) -> None:
        """Go to `p`, or if it has no wave, to the nearest point that has one."""
        scaled = self.scaled and p.k == paper_rate(p.E_A) and "E_A" not in ignored_by(p)
        p, changes = nearest_wave(p, scaled)
        if changes:
            notices += (f"So that a wave exists, it took {changes}.",)
        self.go(p, " ".join(filter(None, notices)), scaled=scaled and p.k == paper_rate(p.E_A))

    def set_parameters(self, p: Parameters, notice: str, scaled: bool | None = None) -> None:
        """As `go`, but solve nothing. Without `scaled`, k follows E_A if it does so in `p`."""
        if self.preset and p not in PRESETS[self.preset].points:
            self.preset = None
        self.scaled = _follows_scaling(p) if scaled is None else scaled
        self.parameters = p
        self.notify(notice)

    def revisit(self, index: int) -> None:
        """Go back to a point of the trail, which stays as it is."""
        point = self.history.trail[index]
        self.history.cursor = index
        self.go(point.parameters, point.note or self._preset_caption(point.parameters))

    def open_trail(self, trail: Trail, notice: str = "") -> None:
        self.preset = None
        self.walker.leave()
        self.history.replace(trail)
        self.go(trail[-1].parameters if len(trail) else self.parameters, notice)

    def open_link(self, link: Link) -> None:
        """Go to a link's place. A preset's points join the trail first."""
        self.radius, self.typed, self.preset = link.radius, None, link.preset
        if link.preset:
            self.walker.leave()
            self.history.add_section(find_preset(link.preset).points)
            self.history.return_to(link.parameters)
        self.go(link.parameters, self._preset_caption(link.parameters))
        self.view = dict(link.view)

    def open_preset(self, name: str) -> None:
        last = find_preset(name).points[-1]
        self.open_link(self.link()._replace(parameters=last, radius=None, preset=name))

    def _preset_caption(self, p: Parameters) -> str:
        """Return the open preset's words, if they are about this wave and this contour."""
        preset = PRESETS.get(self.preset or "")
        is_its_own = preset and p in preset.points and self.radius is None
        return f"{preset.title}. {preset.look}" if preset and is_its_own else ""


def _follows_scaling(p: Parameters) -> bool:
    return p.E_A > 0 and p.k == paper_rate(p.E_A) and "E_A" not in ignored_by(p)
