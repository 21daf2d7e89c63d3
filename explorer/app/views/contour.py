"""The contour in the λ plane, and how many turns the Evans function makes round 0 along it.

To *scrub* is to move a dot along the contour. It moves in both plots, and in the Evans image.
"""

import math

import ipywidgets as w
import numpy as np

from explorer.app.parts.boxes import caption, styled
from explorer.app.parts.plot import INK, Plot, joined, put, put_complex, with_data
from explorer.app.parts.ticks import decades, number
from explorer.app.views.evans import DOT, contour_lines, why_no_picture
from explorer.app.views.panel import Panel
from explorer.core.analysis import Verdict
from explorer.output.palette import PURPLE, VERMILION
from explorer.output.picture import Picture, arrowheads

# The contour is drawn with radius 1, so that it never has to be redrawn.
_ARC = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 61))
_AXIS = np.array([1j, -1j])
_ARROWS = joined(*arrowheads(np.append(_ARC, -1j), 0.2, count=3))
NOTCHES = 200


class ContourView(Panel):
    def build(self) -> None:
        state = self.state
        plane = self.plane = Plot("contour", "Contour: the path of λ", "Re λ", square=True)
        self.outline = *contour_lines(plane), plane.shapes(INK)
        self.eigenvalues = plane.points(VERMILION, "triangle-up", label="eigenvalue")
        self.dot = plane.points(PURPLE, size=DOT)
        plane.on_point(state.guarded(self._point_at_contour), "hover")
        plane.caption("The contour, round every rate λ that could grow. Log scale.")

        turns = self.turns = Plot("turns", "Turns round 0", "way round the contour", "turns")
        turns.limits("x", 0, 1.03, {0: "start", 0.5: "λ = 0", 1: "end"})
        self.levels = turns.guide()
        self.arc, self.axis = contour_lines(turns)
        self.here = turns.points(INK)
        self.total = turns.text(align="end")
        turns.on_point(state.guarded(lambda at, pressed: state.point_at(at.real, pressed)), "hover")
        self.slider = w.IntSlider(max=NOTCHES, readout=False, description="scrub")
        self.on_change(self.slider, lambda at: setattr(state, "scrub", at / NOTCHES or None))
        self.readout = styled(caption(), "readout")
        turns.options(styled(self.slider, "slider-scrub"), self.readout)
        self.children = [plane.card, turns.card]
        self.follow(self._draw, "scene", "view", "walker.walk")
        self.follow(self._draw_scrub, "scrub")

    def _point_at_contour(self, at: complex, pressed: bool) -> None:
        if picture := self.state.picture:
            nearest = abs(picture.compressed(picture.lam) - at).argmin()
            self.state.point_at(float(picture.progress[nearest]), pressed)

    def _draw(self) -> None:
        scene, picture = self.state.scene, self.state.picture
        for mark, z in zip(self.outline, (_ARC, _AXIS, _ARROWS), strict=True):
            put_complex(mark, z if picture else [])
        for plot in self.plane, self.turns:
            plot.message("" if picture or not scene else why_no_picture(scene))
        if scene and picture:
            self._draw_plane(picture, scene.analysis.eigenvalues)
            self._draw_turns(picture, scene.analysis.verdict != Verdict.UNRESOLVED)
        else:
            for mark in self.eigenvalues, self.arc, self.axis, self.levels:
                put(mark)
            put(self.total, text=[])
            self.plane.legend()
            self.turns.legend()
            self.plane.frame(0.5, 1.15, {})
        self._draw_scrub()

    def _draw_plane(self, picture: Picture, eigenvalues: np.ndarray) -> None:
        radius = abs(picture.lam[0])
        marked = decades(math.log10(picture.scale) + 1, math.log10(radius / 2.5), most=2)
        sizes = [10.0**n for n in marked]
        places = picture.compressed(np.array(sizes)).real.tolist()
        ticks = {round(at, 2): number(size) for at, size in zip(places, sizes, strict=True)}
        ticks[1] = number(radius, 3)
        upright: dict[float, str] = {}
        for at, text in ticks.items():
            upright |= {at: f"{text}i", -at: f"−{text}i"}
        self.plane.limits("x", -0.65, 1.65, {0: "0", 1: ticks[1]})
        self.plane.limits("y", -1.15, 1.15, {0: "0"} | upright)
        put_complex(self.eigenvalues, picture.compressed(eigenvalues))
        self.plane.legend(*with_data(*self.outline[:2], self.eigenvalues))

    def _draw_turns(self, picture: Picture, settled: bool) -> None:
        z, corner = picture.progress + 1j * picture.turns, picture.corner
        put_complex(self.arc, joined(z[: corner + 1], z[-corner - 1 :]))
        put_complex(self.axis, picture.pieces(z)[1])
        low = math.floor(picture.turns.min() + 0.3)
        high = max(math.ceil(picture.turns.max() - 0.3), 1)
        levels = range(low, high + 1)
        ticks = {float(n): number(n) for n in levels if n % math.ceil(len(levels) / 6) == 0}
        self.turns.limits("y", low - 0.4, high + 0.3 * (high - low) + 0.15, ticks)
        put_complex(self.levels, joined(*(np.array([0, 1.03]) + 1j * n for n in ticks)))
        total = f"ends at {picture.winding}" + (", the winding number" if settled else "")
        put(self.total, [1], [high + 0.15 * (high - low) + 0.1], text=[total])
        self.turns.legend(self.arc, self.axis)

    def _draw_scrub(self) -> None:
        picture, scrub = self.state.picture, self.state.scrub
        self.slider.value = round(NOTCHES * (scrub or 0))
        if picture is None or scrub is None:
            put(self.dot)
            put(self.here)
            self.readout.value = "Scrub to walk λ round its path." if picture else ""
            return
        lam, turns = picture.at(scrub, picture.lam), picture.at(scrub, picture.turns).real
        put_complex(self.dot, [picture.at(scrub, picture.compressed(picture.lam))])
        put(self.here, [scrub], [turns])
        where = f"{number(lam.real, 3)} {'−' if lam.imag < 0 else '+'} {number(abs(lam.imag), 3)}i"
        self.readout.value = f"<b>{round(turns, 2) + 0:.2f} turns</b> at λ = {where}"
