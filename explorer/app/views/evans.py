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
from explorer.app.parts.words import definition, times
from explorer.app.views.panel import Panel
from explorer.core.analysis import Verdict
from explorer.core.kinds import kind_of
from explorer.output.framing import Lens, Square, fit_frame, grazes, lens_for, round_square, suits
from explorer.output.image import FORMS, log_radius
from explorer.output.palette import BLUE, GREY, ORANGE, PURPLE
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
_NOSE = 0.3  # a curve has a nose once it is this near 0, as a share of its greatest distance
DOT = 100  # the size of the point that travels round the contour and its image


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


def _aside(scene: Scene, picture: Picture) -> str:
    if scene.analysis.verdict == Verdict.UNRESOLVED:
        return ""
    if picture.winding:
        return f"{times(picture.winding)} round 0, so unstable"
    return "not round 0, so stable"


def _caption(scene: Scene, picture: Picture) -> str:
    """Say what the picture shows, in words that agree with the verdict."""
    if scene.analysis.verdict == Verdict.UNRESOLVED:
        return "This contour does not settle the question: see the verdict’s reason."
    if picture.winding:
        found = (
            f"The curve goes {times(picture.winding)} round 0, once for each growing eigenvalue."
        )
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
        plot = self.plot = Plot("evans", _TITLE, "real part", "imaginary part", square=True)
        self.grid = plot.guide()
        self.earlier = plot.line(GREY, width=1, label="earlier")
        self.box = plot.shapes(GREY, fill_colors=[PAPER])
        self.arc, self.axis = contour_lines(plot)
        self.arrows = plot.shapes(INK, label="direction", symbol="arrow")
        self.origin = plot.points(INK, "cross", 60, label="0")
        self.ray = plot.line(PURPLE, width=1.6)
        self.dot = plot.points(PURPLE, size=DOT)
        self.nose = plot.line(INK, width=0.8)
        self.names = plot.text(align="middle")
        plot.explain_labels({"nose": definition("nose")})
        plot.on_point(self.state.guarded(self._point_at_image), "drag")
        self.normalisation = self.view_choice("normalisation", "form", _FORM_CHOICES)
        self.view = self.view_choice("frame", "frame", _FRAMES)
        plot.options(self.normalisation, self.view)
        self.children = [plot.card]
        self._frame, self._floor = Square(0.5, 0.6), 0.0
        self._rings: dict[float, str] = {}  # in the log frame, each ring's radius and label
        self._fitted: object = None  # the form and winding number for which the frame was chosen
        self._held: tuple[str, Square] | None = None  # a walk's form, and the frame for all of it
        self._lens: Lens | None = None
        self.follow(self._hold, "walker.walk", "view")
        self.follow(self._fit, "history.version")
        self.follow(self._draw, "scene")
        self.follow(self._draw_ray, "scrub")

    def _place(self, picture: Picture) -> NDArray:
        return log_radius(picture.log_f, self._floor) if self._rings else picture.values

    def _earlier_pictures(self, picture: Picture) -> list[Picture]:
        """Earlier curves of the same form. One with another winding number would mislead."""
        pictures = map(self.state.picture_for, self.state.earlier_scenes())
        kind = picture.name, picture.winding
        return [other for other in pictures if other and (other.name, other.winding) == kind]

    def _hold(self) -> None:
        """Choose one frame for the open walk, so that what moves is the curve."""
        state, walk = self.state, self.state.walker.walk
        scenes = walk.held[1] if walk and state.viewed("frame") in ("auto", "linear") else []
        pictures = list(filter(None, map(state.picture_for, scenes)))
        self._held = None
        if len({picture.name for picture in pictures}) == 1:
            every = np.concatenate([picture.values for picture in pictures])
            self._held = pictures[0].name, fit_frame(every, [], _SLACK)
        self._fit()

    def _held_frame(self, picture: Picture) -> Square | None:
        """Return the walk's frame, unless this is a curve of its detour that needs another."""
        if self._held and self._held[0] == picture.name:
            frame, z = self._held[1], picture.values
            lens = lens_for(frame, z) if grazes(z) else None
            if frame.holds(z).all() and not (lens and lens.box.holds(z).any()):
                return frame
        return None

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
            others = [other.values for other in earlier]
            self._frame = self._held_frame(picture) or fit_frame(z, others, slack)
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
        if held := self._held_frame(picture):
            return held == self._frame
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
        for mark in self.earlier, self.box, self.arc, self.axis, self.arrows, self.origin:
            put(mark)
        put(self.nose)
        self._draw_ray()
        put(self.names, text=[])
        self._fitted = None
        self.plot.legend()
        self.plot.title(_TITLE, explain=True)
        self.plot.caption("")
        self.plot.message(why_no_picture(scene) if scene else "")

    def _draw_picture(self, picture: Picture) -> None:
        assert self.state.scene
        z, frame = self._place(picture), self._frame
        # In a walk a lens comes only to tell the curve from 0.
        may_magnify = self.state.viewed("frame") == "auto" and (grazes(z) or not self._held)
        lens = self._lens = lens_for(frame, z) if may_magnify else None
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
        names |= self._mark_nose(picture, z)
        put_complex(self.names, list(names), text=list(names.values()))
        self.plot.x_axis.label = "" if self._rings else "real part"
        self.plot.y_axis.label = "rings: modulus" if self._rings else "imaginary part"
        marks = self.arc, self.axis, self.origin, self.arrows, *with_data(self.earlier)
        self.plot.legend(*marks, note=_what_is_drawn(self.state.scene, picture))
        box_shows = "the curve" if on_curve else "the nose, beside 0"
        lens_note = f" The box magnifies {box_shows}." if lens else ""
        self.plot.caption(_caption(self.state.scene, picture) + lens_note)
        self.plot.title(_TITLE, _aside(self.state.scene, picture), explain=True)
        self.plot.message("")
        self._draw_ray()

    def _mark_nose(self, picture: Picture, z: NDArray) -> dict[complex, str]:
        """Point to the nose, if the curve has one. Return the place and text of its label."""
        scene, walk, sizes = self.state.scene, self.state.walker.walk, abs(picture.values)
        is_wanted = self.state.viewed("why") == "0" and (walk is None or walk.name == "bench")
        tip, frame = z[sizes.argmin()], self._frame
        has_nose = scene and scene.has_bench and sizes.min() < _NOSE * sizes.max()
        if not (is_wanted and has_nose and frame.holds(tip)):
            put(self.nose)
            return {}
        label = frame.centre - (0.35 + 0.9j) * frame.half
        put_complex(self.nose, [tip, label + 0.12j * frame.half])
        return {label: f"nose {number(sizes.min(), 2)}"}

    def _with_magnified(self, z: NDArray) -> NDArray:
        """Return rows for some points and, if there is a lens, for where it shows them."""
        return np.array([z, self._lens(z)] if self._lens else [z])

    def _draw_ray(self) -> None:
        picture, scrub = self.state.picture, self.state.scrub
        if picture is None or scrub is None:
            put(self.dot)
            return put(self.ray)
        here = picture.at(scrub, self._place(picture))
        dots = self._with_magnified(np.array([here])).ravel()
        put_complex(self.ray, [0, here])
        put_complex(self.dot, dots[np.isfinite(dots)])

    def _point_at_image(self, at: complex, pressed: bool) -> None:
        """Drag the dot, if there is one. Where loops cross, it keeps to its own."""
        picture, scrub = self.state.picture, self.state.scrub
        if picture and scrub is not None:
            distances = np.nanmin(abs(self._with_magnified(self._place(picture)) - at), axis=0)
            cost = distances / self._frame.half + 0.2 * abs(picture.progress - scrub)
            self.state.point_at(float(picture.progress[cost.argmin()]), pressed)


def _magnified(lens: Lens, z: NDArray) -> NDArray:
    """Return the magnified curve, with one gap for each stretch that is out of view."""
    z = lens(z)
    known = np.isfinite(z)
    return z[known | np.append(False, known[:-1])]
