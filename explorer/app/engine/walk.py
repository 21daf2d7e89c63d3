"""A walk that is ready to play: its frames, and what the plots hold fixed all through it."""

from dataclasses import dataclass
from functools import cached_property

from explorer.app.engine.scene import Scene
from explorer.core.analysis import Verdict
from explorer.output.picture import steady_form
from explorer.trail.stretches import Frame


@dataclass(frozen=True, eq=False)
class Walk:
    """The stops are solved beforehand, so that the plots can choose axes for the whole walk.

    Attributes:
        stops: the scene of each stop, by the index of its frame.
        verdicts: likewise, of the stops and of the other frames that have been played.
    """

    name: str
    frames: list[Frame]
    stops: dict[int, Scene]
    verdicts: dict[int, Verdict]

    @property
    def last(self) -> int:
        return len(self.frames) - 1

    @property
    def nears_edge(self) -> bool:
        """Whether it ends by raising q to the edge."""
        return self.name in ("bench", "cj")

    def scenes(self, before: int | None = None) -> list[Scene]:
        """Return the scenes of the stops after the detour: all, or those before a frame."""
        frames = enumerate(self.frames[:before])
        return [self.stops[i] for i, frame in frames if frame.stop and not frame.detour]

    @cached_property
    def held(self) -> tuple[str, list[Scene]]:
        """The form of the Evans image to hold, and the scenes that its frame must have room for.

        They are all of the stops, unless those of the detour would dwarf the others.
        """
        for scenes in list(self.stops.values()), self.scenes():
            images = [scene.image for scene in scenes if scene.image]
            form, is_good = steady_form(images, may_near_zero=self.name != "cj")
            if is_good:
                break
        return form, scenes
