"""The trail of committed points, with a cursor, and what has been computed for each point."""

from traitlets import HasTraits, Int

from explorer.app.engine.jobs import Job, Jobs
from explorer.app.engine.scene import Scene, Summary, compute_scene
from explorer.core.parameters import Parameters
from explorer.trail import Trail

EARLIER_SHOWN = 25  # earlier scenes to draw in grey; enough for the longest preset of the paper


class History(HasTraits):
    """An opened trail's verdicts are never read from its file: a background job computes them."""

    version = Int(help="Rises with every change.")

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.trail, self.cursor = Trail(), -1
        self.replaced = Trail()  # kept, so that clearing or opening can be undone
        self.summaries: dict[Parameters, Summary] = {}
        self._scenes: dict[Parameters, Scene] = {}
        self._radius: float | None = None
        self._jobs = jobs

    def visit(self, scene: Scene) -> None:
        """Add a committed scene's point to the end of the trail, unless the cursor is on it."""
        if scene.radius != self._radius:
            self._radius, self.summaries, self._scenes = scene.radius, {}, {}
        p, trail = scene.parameters, self.trail
        try:
            if not (0 <= self.cursor < len(trail) and trail[self.cursor].parameters == p):
                trail.append(p)
                self.cursor = len(trail) - 1
        finally:  # a full trail refuses the point, but its scene is still committed
            self._remember(p, scene)

    def _remember(self, p: Parameters, scene: Scene) -> None:
        self.summaries[p] = scene.summary()
        scenes = self._scenes | {p: scene}
        self._scenes = {near: scenes[near] for near in (*self._recent(), p) if near in scenes}
        self.version += 1
        if self._missing():
            self._jobs.start(self, self._fill)

    def replace(self, trail: Trail) -> None:
        """Take another trail, with the cursor at its end."""
        self._jobs.stop(self)
        worth_keeping = len(self.trail) > 1 or any(point.note for point in self.trail)
        self.replaced = self.trail if worth_keeping else self.replaced
        self.trail, self.cursor = trail, len(trail) - 1
        self.summaries, self._scenes = {}, {}

    def annotate(self, note: str) -> None:
        self.trail.annotate(self.cursor, note)
        self.version += 1

    def earlier_scenes(self) -> list[Scene]:
        """Return the scenes before the cursor, oldest first."""
        return [self._scenes[p] for p in self._recent() if p in self._scenes]

    def _recent(self) -> list[Parameters]:
        before = self.trail[max(self.cursor - EARLIER_SHOWN, 0) : max(self.cursor, 0)]
        return [point.parameters for point in before]

    def _missing(self) -> list[Parameters]:
        """Return the points that lack a scene or a summary, those that are drawn first."""
        scenes = [p for p in self._recent() if p not in self._scenes]
        points = (point.parameters for point in self.trail)
        return list(dict.fromkeys(scenes + [p for p in points if p not in self.summaries]))

    def _fill(self, job: Job) -> None:
        with job.publishing():
            missing, recent = self._missing(), set(self._recent())
        redraw_every = max(EARLIER_SHOWN, len(missing) // 20)
        for done, p in enumerate(missing, 1):
            scene = compute_scene(p, self._radius, None, job.poll)
            with job.publishing():
                if scene.radius == self._radius:
                    self.summaries[p] = scene.summary()
                    if p in recent:
                        self._scenes[p] = scene
                if done % redraw_every == 0 or done == len(missing):
                    self.version += 1
