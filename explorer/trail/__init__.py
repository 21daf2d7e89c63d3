"""Places in parameter space: trails, walks, presets and links."""

from explorer.trail.points import MAX_BYTES, MAX_NOTE, MAX_POINTS, Trail, TrailPoint

__all__ = ["MAX_BYTES", "MAX_NOTE", "MAX_POINTS", "Trail", "TrailPoint"]
