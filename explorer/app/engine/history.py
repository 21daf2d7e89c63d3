"""The trail of committed points, with a cursor, and what has been computed for each point."""

from collections.abc import Sequence

from traitlets import HasTraits, Int

from explorer.app.engine.jobs import Job, Jobs
from explorer.app.engine.scene import Scene, Summary, compute_scene
from explorer.core.parameters import Parameters
from explorer.trail import MAX_POINTS, Trail

EARLIER_SHOWN = 25  # earlier scenes to draw in grey; enough for the longest preset of the paper


class History(HasTraits):
    """An opened trail's verdicts are never read from its file: a background job computes them.

    A walk or a preset has a *section* of the trail to itself. Grey curves come from the cursor's.
    """

    version = Int(help="Rises with every change.")

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.trail, self.cursor = Trail(), -1
        self.replaced = Trail()  # kept, so that clearing or opening can be undone
        self.summaries: dict[Parameters, Summary] = {}
        self._scenes: dict[Parameters, Scene] = {}
        self._sections = [0]  # the index at which each begins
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
        self.summaries, self._scenes, self._sections = {}, {}, [0]

    def begin_section(self, first: Parameters | None = None) -> None:
        """Begin a section with the trail's next point, or with its last if that is `first`."""
        ends_with_first = len(self.trail) > 0 and self.trail[-1].parameters == first
        self._sections.append(len(self.trail) - ends_with_first)

    def return_to(self, p: Parameters) -> bool:
        """Put the cursor on `p` if it is in the last section, and return whether it is."""
        start = self._sections[-1]
        points = [point.parameters for point in self.trail[start:]]
        if p in points:
            self.cursor = start + points.index(p)
        return p in points

    def add_section(self, points: Sequence[Parameters]) -> None:
        """Make these points the last section, with the cursor at their end.

        They are added to the trail unless it ends with them. A trail that has no room is replaced.
        """
        count = len(points)
        if tuple(point.parameters for point in self.trail[-count:]) != tuple(points):
            if len(self.trail) + count >= MAX_POINTS:
                self.replace(Trail())
            for p in points:
                self.trail.append(p)
        self._sections.append(len(self.trail) - count)
        self.cursor = len(self.trail) - 1

    def annotate(self, note: str) -> None:
        self.trail.annotate(self.cursor, note)
        self.version += 1

    def earlier_scenes(self) -> list[Scene]:
        """Return the scenes before the cursor, oldest first."""
        return [self._scenes[p] for p in self._recent() if p in self._scenes]

    def _recent(self) -> list[Parameters]:
        cursor = max(self.cursor, 0)
        start = max(start for start in self._sections if start <= cursor)
        before = self.trail[max(cursor - EARLIER_SHOWN, start) : cursor]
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
