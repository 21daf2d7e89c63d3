"""The image of the contour under the Evans function. Its turns round 0 count the eigenvalues.

A *lens* is an inset that magnifies the curve, or the part of it that is nearest 0.
"""

import math

import numpy as np
from bqplot import Lines
from numpy.typing import NDArray

from explorer.app.engine.scene import Scene
from explorer.app.parts.plot import (
    INK,
    PAPER,
    Plot,
    joined,
    put,
    put_complex,
    put_fading,
    with_data,
)
from explorer.app.parts.ticks import decades, number
from explorer.app.views.panel import Panel
from explorer.core.analysis import Verdict
from explorer.core.kinds import kind_of
from explorer.output.framing import Lens, Square, fit_frame, lens_for, round_square, suits
from explorer.output.image import FORMS, log_radius
from explorer.output.palette import BLUE, GREY, ORANGE
from explorer.output.picture import TAME, Picture, arrowheads

_FORM_CHOICES = {"auto": "Automatic"} | {name: name.capitalize() for name in FORMS}
_FRAMES = {
    "auto": "Automatic",
    "linear": "No lens",
    "log": "Log modulus",
    "curve": "Curve only",
    "origin": "Near 0",
}
_SUBJECTS = {
    "E": "Where the Evans function takes λ’s path.",
    "E/λ": "The Evans function over λ, which leaves out the wave’s mere sliding.",
    "Δ": "Δ is the Evans function of a wave with a shock.",
}
_TITLE = "Evans image"
_SLACK, _SLACK_IN_DRAG = 1.12, 1.45  # the frame's size over the curve's; in a drag it may grow


def contour_lines(plot: Plot) -> tuple[Lines, Lines]:
    """Return a line for the contour's arc, and one for its stretch of the axis."""
    return plot.line(ORANGE, "dashed", label="arc"), plot.line(BLUE, label="imaginary axis")


def why_no_picture(scene: Scene) -> str:
    """Say why a scene has no picture."""
    if scene.image:
        return "E spins too fast to draw in this form. Choose Automatic."
    if scene.analysis.verdict == Verdict.NO_WAVE:
        return "An Evans function needs a wave."
    return "Could not resolve the Evans function here."


def _times(picture: Picture) -> str:
    return {1: "once", 2: "twice"}.get(picture.winding, f"{picture.winding} times")


def _aside(scene: Scene, picture: Picture) -> str:
    if scene.analysis.verdict == Verdict.UNRESOLVED:
        return ""
    if picture.winding:
        return f"{_times(picture)} round 0, so unstable"
    return "not round 0, so stable"


def _caption(scene: Scene, picture: Picture) -> str:
    """Say what the picture shows, in words that agree with the verdict."""
    if scene.analysis.verdict == Verdict.UNRESOLVED:
        return "This contour does not settle the question: see the verdict’s reason."
    if picture.winding:
        found = f"The curve goes {_times(picture)} round 0, once for each growing eigenvalue."
    elif picture.excursion < TAME:
        found = "The curve does not go round 0, so no eigenvalue is inside the contour."
    else:
        found = "Every turn round 0 is undone again, so no eigenvalue is inside the contour."
    return f"{_SUBJECTS[kind_of(scene.parameters).counted]} {found}"


def _what_is_drawn(scene: Scene, picture: Picture) -> str:
    if (counted := kind_of(scene.parameters).counted) == "E":
        return FORMS[picture.name]
    return f"{counted}, {'scaled to 1 at λ = 1' if picture.name == 'half-height' else picture.name}"


class EvansView(Panel):
    def build(self) -> None:
        plot = self.plot = Plot("evans", _TITLE, y="imaginary part", square=True)
        self.grid = plot.guide()
        self.earlier = plot.line(GREY, width=1, label="earlier")
        self.box = plot.shapes(GREY, fill_colors=[PAPER])
        self.arc, self.axis = contour_lines(plot)
        self.arrows = plot.shapes(INK, label="direction", symbol="arrow")
        self.origin = plot.points(INK, "cross", 60, label="0")
        self.ray = plot.line(INK, width=1.2, marker="circle", marker_size=30)
        self.names = plot.text(align="middle")
        self.normalisation = self.view_choice("normalisation", "form", _FORM_CHOICES)
        self.view = self.view_choice("frame", "frame", _FRAMES)
        plot.options(self.normalisation, self.view)
        self.children = [plot.card]
        self._frame, self._floor = Square(0.5, 0.6), 0.0
        self._rings: dict[float, str] = {}  # in the log frame, each ring's radius and label
        self._fitted: object = None  # the form and winding number for which the frame was chosen
        self.follow(self._fit, "history.version", "view")
        self.follow(self._draw, "scene")
        self.follow(self._draw_ray, "scrub")

    def _place(self, picture: Picture) -> NDArray:
        return log_radius(picture.log_f, self._floor) if self._rings else picture.values

    def _earlier_pictures(self, picture: Picture) -> list[Picture]:
        """Earlier curves of the same form. One with another winding number would mislead."""
        pictures = map(self.state.picture_for, self.state.earlier_scenes())
        kind = picture.name, picture.winding
        return [other for other in pictures if other and (other.name, other.winding) == kind]

    def _fit(self, slack: float = _SLACK) -> None:
        """Choose the frame. This happens at a commit, or when the curve no longer suits it."""
        if (picture := self.state.picture) is None:
            return self._draw()
        earlier = self._earlier_pictures(picture)
        framing, z = self.state.viewed("frame"), picture.values
        self._fitted, self._rings = (picture.name, picture.winding), {}
        if framing == "log":
            least, most = np.percentile(picture.log_f.real, [0, 100]) / math.log(10)
            self._floor = least - max(0.2 * (most - least), 0.5)
            labels = decades(self._floor + 0.2, most, most=3) or {most: number(10**most, 2)}
            self._rings = {n - self._floor: label for n, label in labels.items()}
            self._frame = Square(0j, slack * (most - self._floor))
        elif framing == "origin":
            self._frame = Square(0j, min(3 * abs(z).min(), slack * abs(z).max()))
        elif framing == "curve":
            self._frame = Square(round_square(z).centre, slack * round_square(z).half)
        else:
            self._frame = fit_frame(z, [other.values for other in earlier], slack)
        centre, half = self._frame
        self.plot.frame(centre, half, {} if self._rings else None)
        circle = np.exp(2j * np.pi * np.arange(61) / 60)
        axes = [centre + half * np.array([-1, 1]), half * np.array([-1j, 1j])]
        put_complex(self.grid, joined(*([radius * circle for radius in self._rings] or axes)))
        put_fading(self.earlier, [self._place(other) for other in earlier])
        self._draw_picture(picture)

    def _still_suits(self, picture: Picture) -> bool:
        if self._fitted != (picture.name, picture.winding):
            return False
        z, framing = self._place(picture), self.state.viewed("frame")
        if framing == "origin":
            return 0.1 < abs(z).min() / self._frame.half < 0.9
        if framing == "log":
            return 0.05 * self._frame.half < abs(z).min() and abs(z).max() < self._frame.half
        return bool(self._frame.holds(z).all()) if framing == "curve" else suits(self._frame, z)

    def _draw(self) -> None:
        scene, picture = self.state.scene, self.state.picture
        if picture and self._still_suits(picture):
            return self._draw_picture(picture)
        if picture:
            return self._fit(_SLACK_IN_DRAG)
        for mark in self.earlier, self.box, self.arc, self.axis, self.arrows, self.ray, self.origin:
            put(mark)
        put(self.names, text=[])
        self._fitted = None
        self.plot.legend()
        self.plot.title(_TITLE)
        self.plot.caption("")
        self.plot.message(why_no_picture(scene) if scene else "")

    def _draw_picture(self, picture: Picture) -> None:
        assert self.state.scene
        z, frame = self._place(picture), self._frame
        lens = lens_for(frame, z) if self.state.viewed("frame") == "auto" else None
        for mark, piece in zip((self.arc, self.axis), picture.pieces(z), strict=True):
            put_complex(mark, joined(piece, _magnified(lens, piece)) if lens else piece)
        on_curve = lens is not None and lens.source.holds(z).all()
        path = lens(z) if lens and on_curve else np.where(frame.holds(z), z, np.nan)
        put_complex(self.arrows, joined(*arrowheads(path, 0.07 * frame.half)))
        zero = np.zeros(1, complex)
        put_complex(self.origin, np.append(zero, lens(zero)) if lens and not on_curve else zero)
        names = {1j * radius: label for radius, label in self._rings.items()}
        names[-0.11j * frame.half] = "0"
        if lens:
            box, below = lens.box, lens.box.centre - 1j * lens.box.half
            pointer = [below, lens.source.centre + 1j * (lens.source.half + 0.04 * frame.half)]
            put_complex(self.box, joined(box.outline(), pointer))
            beside = box.centre + (-1.5 + 0.7j if on_curve else 2 + 0.7j) * box.half
            names[beside] = f"×{number(lens.power, 3)}"
        else:
            put(self.box)
        put_complex(self.names, list(names), text=list(names.values()))
        self.plot.x_axis.label = _what_is_drawn(self.state.scene, picture)
        self.plot.y_axis.label = "rings: modulus" if self._rings else "imaginary part"
        self.plot.legend(self.arc, self.axis, self.origin, self.arrows, *with_data(self.earlier))
        box_shows = "the curve" if on_curve else "the nose, beside 0"
        lens_note = f" The box magnifies {box_shows}." if lens else ""
        self.plot.caption(_caption(self.state.scene, picture) + lens_note)
        self.plot.title(_TITLE, _aside(self.state.scene, picture))
        self.plot.message("")
        self._draw_ray()

    def _draw_ray(self) -> None:
        picture, scrub = self.state.picture, self.state.scrub
        if picture is None or scrub is None:
            return put(self.ray)
        put_complex(self.ray, [0, picture.at(scrub, self._place(picture))])


def _magnified(lens: Lens, z: NDArray) -> NDArray:
    """Return the magnified curve, with one gap for each stretch that is out of view."""
    z = lens(z)
    known = np.isfinite(z)
    return z[known | np.append(False, known[:-1])]
