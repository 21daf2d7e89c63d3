"""The nudged wave's simulation in four plots. Three follow the tube's playhead."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.app.engine.film import Film
from explorer.app.engine.units import units_of
from explorer.app.parts.boxes import caption, check_box, set_style, styled
from explorer.app.parts.plot import Plot, put, with_data
from explorer.app.parts.ticks import decades, multiple_of, number
from explorer.app.parts.words import markup
from explorer.app.views.panel import Panel
from explorer.checks.growth import forecast
from explorer.checks.scope import half_burned
from explorer.core.models import MODELS
from explorer.core.profile.wave import Profile
from explorer.output.palette import BLUE, GREY, VERMILION

_SHADES = ["#00204d", "#414d6b", "#7c7b78", "#bcaf6f", "#ffea46"]
_GENTLE = 1e-3  # a nudge that leaves an unstable wave a linear phase to compare with its eigenvalue
_FAR = 100  # a fire farther behind than this needs a compressed axis
_ROWS, _COLUMNS, _TRACED = 240, 90, 3000


class SimulationView(Panel):
    css = "simulation"

    def build(self) -> None:
        wave = self.wave = Plot("simulation", "The wave, disturbed", "position x", "u, z")
        self.steady = wave.line(GREY, "dotted", 1.5, label="steady û")
        self.u = wave.line(BLUE, label="u heat")
        self.z = wave.line(VERMILION, "dashed", label="z fuel")
        self._fuel = 1.0  # the factor by which z is drawn
        picture = self.picture = Plot("x-t", "Space and time", "position x", "time t")
        self.field = picture.heat_map(_SHADES, 0, 2)
        self.path = picture.line("white", width=1.6)
        trace = self.trace = Plot("speed", "Speed of the front", "time t", "speed")
        self.speed = trace.line(BLUE, width=1.6, label="measured")
        self.prediction = trace.line(VERMILION, "dashed", 1.6, label="eigenvalue’s forecast")
        self.now = trace.guide()
        surges = self.surges = Plot(
            "surges", "Surge after surge", "one surge’s speed", "the next one’s", square=True
        )
        self.diagonal = surges.guide()
        self.early = surges.points(GREY, size=24, fill=False, label="early")
        self.late = surges.points(BLUE, size=24, label="late")
        surges.caption(
            "Each surge’s top speed, against that of the one before. A gallop that repeats has "
            "a dot for each surge in its period."
        )

        self.restart = self.button("Restart", self._nudge)
        sizes = [(number(size), size) for size in (1e-6, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1)]
        self.bump = self.choice("nudge", [("automatic", 0), *sizes], lambda _: self._nudge())
        self.logarithmic = self.on_change(check_box("log scale"), lambda _: self._draw())
        self.status = styled(caption(), "run")
        wave.options(self.restart, self.bump, self.status)
        trace.options(self.logarithmic)
        self._compressed = False
        self.children = [wave.card, picture.card, trace.card, surges.card]
        self.follow(self._draw, "scene", "motion.film")
        self.follow(self._draw_moment, "motion.playhead")
        self.follow(self._begin, "committed", "bridge.views_opened")
        self.state.motion.watch(self, True)

    def set_shown(self, shown: bool) -> None:
        self.state.motion.watch(self, shown)
        super().set_shown(shown)

    def close(self) -> None:
        if self.comm:
            self.state.motion.watch(self, False)
        super().close()

    def _nudge(self) -> None:
        unstable = len(self.state.scheduler.solve_now().analysis.eigenvalues)
        self.state.motion.nudge(self.bump.value or (_GENTLE if unstable else None))

    def _begin(self) -> None:
        """Nudge a committed wave automatically, if a browser shows this panel."""
        state = self.state
        is_committed = state.is_current and state.committed is state.scene and not state.walking
        can_start = not (state.motion.begun or state.motion.why_no_nudge)
        if is_committed and can_start and state.open_views and state.jobs.threaded:
            self._nudge()

    def _draw(self) -> None:
        film, why_not = self.state.motion.film, self.state.motion.why_no_nudge
        self.restart.disabled = self.bump.disabled = bool(why_not)
        self.wave.message(why_not)
        moving = film is not None and len(film.t) > 1
        # The first plot gives the reason, so the others are hidden.
        alone = bool(why_not or (film and film.finished and not moving))
        self.wave.card.layout.grid_column = "1 / -1" if alone else None
        for plot in self.picture, self.trace:
            set_style(plot.card, "hidden", alone)
            plot.message("" if moving else "The wave has not moved yet.")
        if not moving:
            self._clear()
        set_style(self.surges.card, "hidden", alone)
        self._draw_surges(film)
        self._name_leader(film.leader if film else "front")
        self.status.value = markup(film.words) if film else ""
        scene = self.state.scene
        if why_not or not (scene and scene.analysis.profile):
            return
        self._frame_wave(scene.analysis.profile, film)
        if film and moving:
            self._draw_picture(film)
            self._draw_trace(film, scene.analysis.eigenvalues)
            self._draw_moment()

    def _name_leader(self, leader: str) -> None:
        self.trace.title(f"Speed of the {leader}")
        self.picture.caption(
            f"The white line is the {leader}, seen from the steady wave: it leans right when "
            "faster, and left when slower."
            + (" The front is behind it, where the bench ends." if leader == "fire" else "")
        )

    def _clear(self) -> None:
        for mark in self.steady, self.u, self.z, self.path, self.speed, self.prediction, self.now:
            put(mark)
        self.field.visible = False
        self.picture.colour_bar()
        self.trace.legend()
        self.trace.caption("")

    def _place(self, x: ArrayLike) -> NDArray:
        return np.arcsinh(np.divide(x, 3)) if self._compressed else np.asarray(x)

    def _frame_wave(self, profile: Profile, film: Film | None) -> None:
        """Fit the axes to the front's path and the fire, and draw the steady wave."""
        depth, self._fuel = half_burned(profile), units_of(profile.parameters).fuel
        self.z.legend_label = f"{multiple_of('z', self._fuel)} fuel"
        self.wave.legend(self.u, self.z, self.steady)
        back, ahead, peak = min(profile.half_height - 15, -1.5 * depth), 10.0, self._fuel
        if film:
            fire = film.x[film.burning.argmax(axis=1)] + film.front
            back = min(back + film.front.min(), 1.2 * fire.min())
            ahead, peak = ahead + film.front.max(), max(peak, film.u.max())
        self._compressed = depth > _FAR
        left, right = self._place([back, ahead])
        x, ticks = np.linspace(left, right, 300), None
        if self._compressed:
            x = 3 * np.sinh(x)
            powers = [-(10.0**n) for n in decades(1, math.log10(-back), 4)]
            ticks = {float(self._place(at)): number(at, 4) for at in [*powers, 0]}
        u, z, _ = profile(x)
        self.wave.x_axis.label = "position x (compressed)" if self._compressed else "position x"
        self.wave.limits("x", left, right, ticks)
        top = np.ceil(2.1 * max(peak, u.max()) / self._fuel) / 2
        self.wave.limits("y", -0.05 * self._fuel, top * self._fuel)
        put(self.steady, self._place(x), u)
        if film is None or len(film.t) == 1:
            put(self.u, self._place(x), u)
            put(self.z, self._place(x), self._fuel * z)

    def _draw_moment(self) -> None:
        film = self.state.motion.film
        if film is None or len(film.t) == 1:
            return
        t = np.clip(self.state.motion.playhead, 0, film.t[-1])
        x = self._place(film.x + np.interp(t, film.t, film.front))
        x[-1] = max(x[-1], self.wave.scales["x"].max)  # the gas ahead is undisturbed
        for mark, frames, factor in (self.u, film.u, 1), (self.z, film.z, self._fuel):
            put(mark, x, factor * _between(film, frames, np.array([t]))[0])
        put(self.now, [t, t], [self.trace.scales["y"].min, self.trace.scales["y"].max])

    def _draw_picture(self, film: Film) -> None:
        path = film.origin + film.front
        swing = max(np.ptp(path), 0.05)
        margin = min(swing, 10 + swing / 10)
        x = np.linspace(path.min() - 3 * margin, path.max() + margin, _COLUMNS)
        t = np.linspace(0, film.t[-1], _ROWS)
        rows = zip(np.interp(t, film.t, film.front), _between(film, film.u, t), strict=True)
        u = np.array([np.interp(x, film.x + front, row) for front, row in rows])
        self.picture.limits("x", x[0], x[-1])
        self.picture.limits("y", 0, t[-1])
        top = self.field.scales["color"].max = float(f"{u.max():.2g}")
        self.picture.colour_bar("u", _SHADES, "0", number(top))
        put(self.field, x, t, color=u.astype(np.float32), visible=True)
        put(self.path, path, film.t)

    def _draw_surges(self, film: Film | None) -> None:
        maxima, settled = (film.maxima, film.settled) if film else (np.empty(0), np.empty(0))
        scene, enough = self.state.scene, len(maxima) > 2
        # An unstable wave keeps the plot's place between runs, so that the others do not jump.
        is_wanted = len(settled) or (scene and len(scene.analysis.eigenvalues))
        set_style(self.surges.card, "spare", not is_wanted)
        set_style(self.picture.card, "tall", not is_wanted)
        self.surges.message("" if enough else "There are too few surges to compare.")
        early = maxima[: len(maxima) - len(settled) + 1] if enough else np.empty(0)
        put(self.early, early[:-1], early[1:])
        put(self.late, settled[:-1], settled[1:])
        self.surges.legend(*with_data(self.early, self.late))
        if not enough:
            return put(self.diagonal)
        # From speed 1, or the tiny differences between equal surges would fill the frame.
        low, high = min(1, maxima.min()), maxima.max()
        ends = low - (high - low) / 12, high + (high - low) / 12
        self.surges.limits("x", *ends)
        self.surges.limits("y", *ends)
        put(self.diagonal, ends, ends)

    def _as_traced(self, speed: NDArray) -> NDArray:
        return np.log10(abs(speed - 1) + 1e-16) if self.logarithmic.value else speed

    def _draw_trace(self, film: Film, eigenvalues: NDArray) -> None:
        t, speed = film.trace
        # A run may be judged long after its frames end, and that many surges would be a blur.
        if (film.outcome == "recovered" or len(film.maxima) > 30) and not self.logarithmic.value:
            t, speed = t[t <= film.t[-1]], speed[t <= film.t[-1]]
        values, stride = self._as_traced(speed), 1 + len(t) // _TRACED
        put(self.speed, t[::stride], values[::stride])
        self.trace.limits("x", 0, t[-1])
        if self.logarithmic.value:
            low, high = math.floor(np.percentile(values, 2)), math.ceil(values.max()) + 1
            self.trace.limits("y", low, high, decades(low, high))
        else:
            spread = max(np.ptp(values), 1e-5)
            self.trace.limits("y", values.min() - 0.1 * spread, values.max() + 0.15 * spread)
        self.trace.y_axis.label = "|speed − 1|" if self.logarithmic.value else "speed"

        conserved = "u + qz" if MODELS[self.state.parameters.model].tau else "u"
        note = f"The nudge was {number(film.bump)}, and {conserved} is conserved to "
        note += f"{number(film.imbalance, 1)}."
        if len(eigenvalues):
            times, expected = forecast(t, speed, eigenvalues[0])
            put(self.prediction, times, self._as_traced(expected))
            if not len(times) and film.bump > _GENTLE:
                note += " The eigenvalue’s forecast needs a smaller nudge."
        self.trace.legend(self.speed, *with_data(self.prediction))
        self.trace.caption(note)


def _between(film: Film, frames: NDArray, t: NDArray) -> NDArray:
    """Return a row for each t, blended from the frames on either side."""
    position = np.interp(t, film.t, np.arange(len(film.t)))
    part = position[:, None] % 1
    return (1 - part) * frames[position.astype(int)] + part * frames[np.ceil(position).astype(int)]
