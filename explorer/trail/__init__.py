"""Trails: lists of points in parameter space, each with a note, that are saved as JSON or CSV.

The explorer records a `Trail` as you move, and can open one that you made in Python or typed in
a spreadsheet. Whatever can be saved can be opened again: a trail has at most `MAX_POINTS` points,
a note `MAX_NOTE` characters, and a file `MAX_BYTES` bytes.

Examples:
    >>> from explorer import Parameters
    >>> from explorer.trail import Trail
    >>> trail = Trail([Parameters(q=0.1)])
    >>> trail.append(Parameters(q=0.2, E_A=0.125), note="towards the bench")
    >>> trail.save("lecture.json")
    >>> for point in Trail.load("lecture.json"):
    ...     print(point.parameters.q, point.verdict, repr(point.note))
    0.1 stable ''
    0.2 stable 'towards the bench'
"""

from explorer.trail.points import MAX_BYTES, MAX_NOTE, MAX_POINTS, Trail, TrailPoint

__all__ = ["MAX_BYTES", "MAX_NOTE", "MAX_POINTS", "Trail", "TrailPoint"]
