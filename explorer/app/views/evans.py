"""The image of the contour under the Evans function."""

import math

import numpy as np
from numpy.typing import NDArray

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, heading, row, styled
from explorer.app.plot import GAP, INK, Plot, decades, joined, put, put_complex, put_ghosts
from explorer.app.scene import Scene
from explorer.app.state import State
from explorer.output.image import NORMALISATIONS, Image, log_radius, mirrored
from explorer.output.palette import BLUE, GREY, ORANGE

_LN10 = math.log(10)
_VIEWS = ["Auto view", "Linear", "Log modulus", "Curve only"]


def natural_normalisation(scene: Scene) -> str:
    """The paper's, where it can be read. A winding is plainest with the trend removed."""
    drawable = scene.image is None or "half-height" in scene.image.logs
    return "half-height" if drawable and not scene.analysis.winding else "flattened"


def _bounds(z: NDArray) -> tuple[complex, float]:
    """Return the centre and half-width of a square round curves that are symmetric about ℝ."""
    low, high = z.real.min(), z.real.max()
    return complex((low + high) / 2), max((high - low) / 2, abs(z.imag).max(), 1e-9)


class EvansView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge)
        plot = self.plot = Plot("evans", square=True, right=8)
        self.plots = [plot]
        self.grid, self.grid_names = plot.guide(), plot.text(GREY, y_offset=-7)
        self.ghosts = plot.line(GREY, width=1)
        self.arc, self.axis = plot.line(ORANGE, "dashed"), plot.line(BLUE)
        self.origin = plot.points(INK, "cross", 70, x=[0], y=[0])
        self.ray = plot.line(INK, width=1.2, marker="circle", marker_size=30)
        plot.key({"- - arc": ORANGE, "— imaginary axis": BLUE, "✚ 0": INK})
        options = [("Automatic", ""), *((name.capitalize(), name) for name in NORMALISATIONS)]
        self.normalisation = self.choice("Normalisation", options, lambda _: self._fit())
        self.view = self.choice("View", _VIEWS, lambda _: self._fit())
        self.zoom = self.button("Zoom to 0", self._toggle_zoom, "Zoom to the origin, or back out")
        self._zoomed, self._name = False, "half-height"
        self._floor: float | None = None
        self._inset: tuple[complex, float, complex, float] | None = None
        self.children = [
            styled(row(heading("Evans image"), self.normalisation, self.view, self.zoom), "wrap"),
            plot.figure,
        ]
        self.follow(self._fit, "trail")
        self.follow(self._draw, "scene")
        self.follow(self._draw_ray, "scrub")

    def _toggle_zoom(self) -> None:
        self._zoomed = not self._zoomed
        self.zoom.description = "Zoom out" if self._zoomed else "Zoom to 0"
        self._fit()

    def _log(self, scene: Scene | None) -> NDArray | None:
        return scene.image.logs.get(self._name) if scene and scene.image else None

    def _place(self, log_f: NDArray) -> NDArray:
        if self._floor is not None:
            return log_radius(log_f, self._floor)
        return np.exp(np.minimum(log_f.real, 60) + 1j * log_f.imag)

    def _with_inset(self, z: NDArray) -> NDArray:
        """Add the magnified copy, leaving out what does not fit in its box."""
        if self._inset is None:
            return z
        centre, half, box, box_half = self._inset
        scaled = (z - centre) / half
        inside = np.maximum(abs(scaled.real), abs(scaled.imag)) <= 1
        return joined(z, np.where(inside, box + box_half * scaled, GAP))

    def _fit(self) -> None:
        """Choose the normalisation and the frame. This happens at rest, or when it must."""
        if (scene := self.state.scene) is None:
            return
        self._name = self.normalisation.value or natural_normalisation(scene)
        self.state.normalisation = self._name
        earlier = [log for log in map(self._log, self.state.history.ghosts()) if log is not None]
        if self._name == "flattened":  # each wave has its own trend, so only neighbours compare
            earlier = [log for log in earlier[-4:] if log.real.max() < 2]
        log_f = self._log(scene)
        if log_f is None:
            log_f = earlier[-1] if earlier else np.zeros(1, complex)
        least, most = log_f.real.min() / _LN10, log_f.real.max() / _LN10
        wide = most > 1.3 and most - least > 1.3
        logarithmic = self.view.value == "Log modulus" or (self.view.value == _VIEWS[0] and wide)
        self._floor, self._inset = None, None
        if logarithmic and not self._zoomed:
            self._floor = least - max(0.2 * (most - least), 0.5)
            self._fit_rings(self._floor, most)
        else:
            self._fit_plane(self._place(log_f), [self._place(log) for log in earlier])
        put_ghosts(self.ghosts, [self._with_inset(mirrored(self._place(log))) for log in earlier])
        self._draw()

    def _fit_rings(self, floor: float, top: float) -> None:
        self.plot.frame(0j, 1.12 * (top - floor), ticks={})
        rings = {n - floor: label for n, label in decades(floor + 0.2, top, most=3).items()}
        circle = np.exp(2j * np.pi * np.arange(61) / 60)
        put_complex(self.grid, joined(*(radius * circle for radius in rings)))
        put_complex(self.grid_names, 1j * np.array(list(rings)), text=list(rings.values()))

    def _fit_plane(self, z: NDArray, earlier: list[NDArray]) -> None:
        # Ghosts count unless they would shrink the present curve to a speck.
        together = np.concatenate([z, *(e for e in earlier if abs(e).max() < 3 * abs(z).max())])
        if self._zoomed:
            centre, half = 0j, min(3 * abs(z).min(), abs(z).max() / 2 + abs(z).min() * 0.7)
        elif self.view.value == "Curve only":
            centre, half = _bounds(z)
        else:
            centre, half = _bounds(np.append(together, 0))
        half = max(1.15 * half, 1e-30)
        self.plot.frame(centre, half)
        lines = [centre + half * np.array([-1, 1]), half * np.array([-1j, 1j])]
        spot, size = _bounds(together)
        if size < 0.2 * half and not self._zoomed:
            box, box_half = centre + half * (-0.15 + 0.53j), 0.42 * half
            self._inset = spot, 1.25 * size, box, box_half
            lines.append(box + box_half * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j]))
            label = f" ×{box_half / (1.25 * size):.0f}"
            put_complex(self.grid_names, [box + box_half * (1.05 + 0.7j)], text=[label])
        else:
            put(self.grid_names, text=[])
        put_complex(self.grid, joined(*lines))

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        image, log_f = scene.image, self._log(scene)
        if not self.normalisation.value and natural_normalisation(scene) != self._name:
            return self._fit()
        if image and log_f is not None:
            self._draw_curve(image, self._place(log_f))
            message = ""
        else:
            put(self.arc)
            put(self.axis)
            message = "E spins too fast here to draw" if image else "no Evans function here"
        self.plot.say(message)
        self.plot.x_axis.label = NORMALISATIONS[self._name]
        self.plot.y_axis.label = "" if self._floor is None else "rings: modulus, log scale"
        self._draw_ray()

    def _draw_curve(self, image: Image, z: NDArray) -> None:
        put_complex(self.arc, self._with_inset(mirrored(z[image.corner :: -1])))
        put_complex(self.axis, self._with_inset(mirrored(z[image.corner :])))

    def _draw_ray(self) -> None:
        log_f, scrub = self._log(self.state.scene), self.state.scrub
        if log_f is None or scrub is None:
            return put(self.ray)
        z = mirrored(self._place(log_f))
        put_complex(self.ray, [0, z[round(scrub * (len(z) - 1))]])
