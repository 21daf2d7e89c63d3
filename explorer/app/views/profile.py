"""The wave: û, ẑ and ŷ against x."""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.app.engine.overlay import Overlay, overlay_for
from explorer.app.engine.scene import Scene
from explorer.app.engine.units import units_of
from explorer.app.parts.boxes import check_box
from explorer.app.parts.plot import Plot, joined, put, put_complex, put_fading, with_data
from explorer.app.parts.ticks import multiple_of, number, round_ticks
from explorer.app.parts.walk_words import LEAST_BENCH, length_text
from explorer.app.parts.words import definition, reason_sentence
from explorer.app.views.panel import Panel
from explorer.core.analysis import Verdict
from explorer.core.profile.wave import Profile, bench_ends
from explorer.output.palette import BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION

_FRONT, _AHEAD, _POINTS = 10.0, 10.0, 240
_STEEP = 0.2  # a change between neighbouring points that calls for more of them
_BESIDE = {"auto": "Automatic", "none": "Nothing", "weak": "Weak wave", "znd": "ZND limit"}
_CAPTION = "It runs to the right. Dotted: the burned state u₋, the weak state, and u_ig."
_LONG_TAIL, _SQUEEZED = 500, " Where x is compressed, ẑ looks steeper than its slope ŷ says."
_BOTTOM, _TOP = -0.05, 2.25  # for Burgers' flux
_NEAR_CJ = 0.999  # of q_max: from here on, the tail is marked
_MEANINGS = {word: definition(word) for word in ("u₋", "weak", "bench", "tail")}
_MEANINGS["uig"] = definition("ignition threshold")  # as it reads once its subscript is lowered
_WHY_NOT = {Verdict.NO_WAVE: "Why no wave exists", Verdict.UNRESOLVED: "What could not be resolved"}
_CURVES = (
    ("û heat", BLUE, "solid"),
    ("ẑ fuel", VERMILION, "dashed"),
    ("ŷ slope of ẑ", GREEN, "dotted"),
)


def _squeeze(x: NDArray | float) -> NDArray:
    """An axis that is linear at the front, and has room for a tail of any length."""
    return 2 * np.arcsinh(np.arcsinh(x / _FRONT) / 2)


def _tail_ticks(low: float, high: float) -> dict[float, str]:
    ticks, last = {0.0: "0", float(_squeeze(5)): "5"}, 0.0
    for depth in 5, 10, 20, 50, 100, 1e3, 1e4, 1e6, 1e9, 1e12, 1e20, 1e30, 1e50, 1e80:
        if low <= (at := float(_squeeze(-depth))) < last - (high - low) / 11:
            ticks[last := at] = number(-depth, 3)
    return ticks


def _slope_divisor(profile: Profile, room: float) -> float:
    """Return the round number by which ŷ must be divided to stay under `room`."""
    excess = float(profile(profile.mesh)[2].max()) / room
    if excess <= 1:
        return 1
    decade = 10.0 ** math.floor(math.log10(excess))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= excess)


def _in_words(profile: Profile, peak: float) -> str:
    return (
        f"The wave runs to the right. From {profile.parameters.u_plus:.2g} ahead of it, û rises to "
        f"{peak:.3g} and ends at {profile.u_burned:.3g}. The fuel ẑ falls from 1 to 0 over a "
        f"length of {number(profile.tail_length, 2)}."
    )


class ProfileView(Panel):
    def build(self) -> None:
        plot = self.plot = Plot("profile", "The wave", "x")
        plot.decorations.right = 3.4
        self._unit = 1.0  # the height of the frame, over that for Burgers' flux
        self.bands = {
            name: plot.shapes(colour, 0.16, width=0)
            for name, colour in (("bench", PURPLE), ("tail", ORANGE))
        }
        self.earlier = plot.line(GREY, width=1, label="earlier û")
        self.levels = plot.guide()
        self.names = plot.text(x_offset=4)
        self.length = plot.text(align="middle")
        plot.explain_labels(_MEANINGS)
        self.beside = plot.line(PURPLE, "dash_dotted", 3.2)
        self.curves = [plot.line(colour, style, 2.5, label=name) for name, colour, style in _CURVES]
        self.front = self.view_switch("front", check_box("front only"))
        plot.options(self.view_choice("beside", "beside it", _BESIDE), self.front)
        self.children = [plot.card]
        self.follow(self._fit, "history.version", "view", "walker.walk")
        self.follow(self._draw, "scene")

    def _fit(self) -> None:
        """Choose the x axis, at a commit. In a walk it is one that suits all of the walk."""
        state, walk = self.state, self.state.walker.walk
        scenes = walk.scenes() if walk else filter(None, [state.scene])
        waves = [scene.analysis.profile for scene in scenes if scene.analysis.profile]
        earlier = filter(None, (old.analysis.profile for old in state.earlier_scenes()))
        self._caption = _CAPTION
        if self.front.value:
            depth = 20 + max((wave.bench_length - wave.half_height for wave in waves), default=0)
            self._at = np.linspace(-10 * np.ceil(depth / 10), _AHEAD, _POINTS)
            self.plot.limits("x", self._at[0], self._at[-1])
            self.plot.x_axis.label = "position x"
        else:
            tail = max([40, *(wave.tail_length for wave in waves)])
            low, high = np.floor(4 * _squeeze(-1.2 * tail)) / 4, float(_squeeze(_AHEAD))
            self._at = np.linspace(low, high, _POINTS)
            self.plot.limits("x", low, high, _tail_ticks(low, high))
            self.plot.x_axis.label = "position x (compressed)"
            self._caption += _SQUEEZED if tail > _LONG_TAIL else ""
        traces = (self._trace(old, self._at[::2]) for old in earlier)
        put_fading(self.earlier, [at + 1j * u for at, u, *_ in traces])
        self._draw()

    def _trace(self, profile: Profile, at: NDArray, origin: float = 0) -> tuple[NDArray, ...]:
        """Return places on the axis with û, ẑ and ŷ: more of them at a shock or a distant fire."""
        for is_last_round in False, False, True:
            x = at if self.front.value else _FRONT * np.sinh(2 * np.sinh(at / 2))
            u, z, y = profile(x - origin)
            steep = np.flatnonzero(np.maximum(abs(np.diff(u)), abs(np.diff(z))) > _STEEP)
            if is_last_round or not len(steep):
                break
            at = np.union1d(at, np.linspace(at[steep], at[steep + 1], 12))
        return at, u, z, y

    def _stretch(self, scene: Scene) -> tuple[str, float, float] | None:
        """Return the name and the ends in x of a bench, or of the tail on the way to CJ."""
        profile, p, walk = scene.analysis.profile, scene.parameters, self.state.walker.walk
        if profile is None:
            return None
        if walk and walk.name == "cj":
            return "tail", -profile.tail_length, 0
        if scene.has_bench:
            return ("bench", *bench_ends(profile)) if profile.bench_length > LEAST_BENCH else None
        is_near_cj = profile.wave != "weak" and p.q > _NEAR_CJ * p.q_max
        return ("tail", -profile.tail_length, 0) if is_near_cj else None

    def _mark_stretch(self, scene: Scene) -> None:
        """Shade the bench or the tail, and write its length above it."""
        name, *ends = self._stretch(scene) or ("", 0.0, 0.0)
        places = np.array(ends) if self.front.value else _squeeze(np.array(ends))
        left, right = np.clip(places, self._at[0], self._at[-1])
        outline = [left, right, right, left], self._unit * np.repeat([_BOTTOM, _TOP], 2)
        for its_name, band in self.bands.items():
            put(band, *(outline if its_name == name else ()))
        if name:
            text = f"{name} {length_text(ends[1] - ends[0])}"
            put(self.length, [(left + right) / 2], [self._unit * (_TOP - 0.12)], text=[text])
        else:
            put(self.length, text=[])

    def _overlay(self, scene: Scene) -> Overlay:
        """The weak wave does not come unasked in a walk that leads away from the bench."""
        choice, walk = self.state.viewed("beside"), self.state.walker.walk
        is_leaving = walk and walk.name != "bench"
        return Overlay() if is_leaving and choice == "auto" else overlay_for(scene, choice)

    def _draw_legend(self, beside: str, has_wave: bool) -> None:
        """A walk lists from its start all that it will draw, so that the plot keeps its size."""
        walk = self.state.walker.walk
        if walk and not beside:
            beside = self._overlay(walk.stops[walk.last]).name
        self.beside.legend_label = beside
        others = [self.beside] if beside else []
        others += [self.earlier] if walk else with_data(self.earlier)
        self.plot.legend(*[*self.curves, *others] if has_wave else [])

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        profile = scene.analysis.profile
        p = profile.parameters if profile else scene.parameters
        at, *values = self._trace(profile, self._at) if profile else np.empty((4, 0))
        units = units_of(p)
        unit = self._unit = units.height
        self.plot.limits("y", unit * _BOTTOM, unit * _TOP, round_ticks(0, unit * _TOP))
        divisor = _slope_divisor(profile, 2 * unit / units.fuel) if profile else 1
        for i, factor in (1, units.fuel), (2, units.fuel / divisor):
            values[i], (symbol, _, meaning) = values[i] * factor, _CURVES[i][0].partition(" ")
            self.curves[i].legend_label = f"{multiple_of(symbol, factor)} {meaning}"
        for mark, curve in zip(self.curves, values, strict=True):
            put(mark, at, curve)
        name, other, origin, remark = self._overlay(scene)
        put(self.beside, *(self._trace(other, self._at, origin)[:2] if other else ()))
        self._draw_legend(name, has_wave=profile is not None)
        self.plot.caption(remark or (self._caption if profile else ""))
        at = self._at
        heights = np.array([p.u_minus, p.u_weak, p.u_ig])
        put_complex(self.levels, joined(*(at[[0, -1]] + 1j * height for height in heights)))
        # Keep the names apart where the levels meet.
        heights, sonic = heights / unit, units.sonic / unit
        heights[0] = max(heights[0], sonic + 0.07)
        heights[1] = min(heights[1], sonic - 0.07)
        if abs(heights[1] - heights[2]) < 0.14:
            heights[1] = heights[2] + (0.14 if heights[1] > heights[2] else -0.14)
        heights = (50 * heights).round() / 50  # labels are slow to redraw, so move them less
        put(self.names, [at[-1]] * 3, unit * heights, text=["u₋", "weak", "u_ig"])
        self._mark_stretch(scene)
        self.plot.title("The wave" if profile else _WHY_NOT[scene.analysis.verdict])
        self.plot.message("" if profile else reason_sentence(scene.analysis))
        self.plot.alt_text(_in_words(profile, values[0].max()) if profile else "")
