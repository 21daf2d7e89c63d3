"""The λ plane: the essential spectrum, and the leading eigenvalues on either side of the axis."""

import bqplot as bq
import numpy as np
from numpy.typing import NDArray

from explorer.app.parts.plot import INK, Plot, joined, put, put_complex
from explorer.atlas.essential import essential_bands, essential_edge
from explorer.atlas.geometry import one_path
from explorer.core.analysis import Analysis
from explorer.core.evans.function import EvansFunction
from explorer.output.framing import Square
from explorer.output.palette import BLUE, GREEN, GREY, ORANGE, VERMILION

_PIXELS = 40
# Lightness runs round the cycle too, so the phase can be read without telling hues apart.
_CYCLE = ["#f4f0f4", "#6f9fd0", "#40305e", "#e0a060", "#f4f0f4"]
_TURN = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 61))
_HEIGHTS = np.linspace(-1, 1, 41) * abs(np.linspace(-1, 1, 41))  # closest where the curves bend

Portrait = tuple[NDArray, NDArray, NDArray]


def phase_portrait(evans: EvansFunction, frame: Square) -> Portrait:
    """Return x, y and the balanced function's phase, over the frame's part with Re λ > 0."""
    cells = (np.arange(_PIXELS) + 0.5) / _PIXELS
    x, y = (frame.centre.real + frame.half) * cells, frame.half * cells
    phase = np.array([evans(x + 1j * height, tol=0.1, most=8).balanced.imag for height in y])
    return x, np.append(-y[::-1], y), np.nan_to_num(np.vstack([-phase[::-1], phase]))


class SpectrumPlot:
    """The plot and its marks. A *portrait* colours the plane by the Evans function's phase.

    Attributes:
        frame: the square on show.
    """

    def __init__(self) -> None:
        plot = self.plot = Plot("eigenvalues", "The λ plane", "Re λ", "Im λ", square=True)
        self.portrait = plot.heat_map(_CYCLE, -np.pi, np.pi)
        self.essential = plot.shapes(GREEN, 0.16, 0, label="essential spectrum")
        self.edge = plot.line(GREEN, width=1.5)
        self.arc = plot.line(ORANGE, "dashed", label="contour: arc")
        self.axis = plot.line(BLUE, label="contour: axis")
        self.path = plot.line(GREY, width=1.5)
        self.earlier = plot.points(GREY, size=14, label="earlier on the trail")
        self.origin = plot.points(INK, "cross", 45, label="0, from translation")
        self.zeros = plot.points(
            VERMILION, "triangle-up", 70, stroke=INK, label="unstable eigenvalue"
        )
        self.pair = plot.points(BLUE, size=90, stroke=INK, label="stable pair")
        self.weighted = plot.points(
            BLUE, size=110, fill=False, stroke_width=2.5, label="stable pair, in a weighted norm"
        )
        self.frame = Square(0j, 0.0)
        self._listed: set[bq.Mark] = set()

    def fit(self, a: Analysis, near: NDArray, whole: bool, committed: bool) -> None:
        """Frame the eigenvalues `near`, or the contour.

        A frame that still serves is kept, so that it is the eigenvalues that are seen to move.
        """
        size, (centre, half) = float(abs(near).max(initial=0)), self.frame
        smallest = (0.3 if committed else 0.1) * half
        if whole or not size:
            if committed or not half:
                half = 1.1 * (a.radius or 4)
                self.frame = Square(complex(0.35 * half), half)
        elif centre or not smallest < size < 0.9 * half:
            self.frame = Square(0j, 1.7 * size)
        self.plot.frame(*self.frame)

    def draw(self, a: Analysis, pair: complex | None) -> None:
        """Draw a wave's spectrum. `pair` is its stable pair, if one is known."""
        half, profile = self.frame.half, a.profile
        put_complex(self.arc, a.radius * _TURN if a.radius else [])
        put_complex(self.axis, min(a.radius, 2 * half) * np.array([-1j, 0, 1j]) if a.radius else [])
        put_complex(self.zeros, a.eigenvalues)
        put_complex(self.origin, [0] if profile else [])
        y, bands, edge = 1.05 * half * _HEIGHTS, [], np.empty(0, complex)
        if profile:
            for left, right in np.clip(essential_bands(profile, y), -2 * half, 0) + 1j * y:
                bands.append(np.concatenate([right, left[::-1], right[:1]]))
            edge = essential_edge(profile, y).clip(-2 * half) + 1j * y
        put_complex(self.essential, one_path(bands))
        put_complex(self.edge, edge)
        both = [pair, pair.conjugate()] if pair else []
        put_complex(self.pair, [] if is_weighted(a, pair) else both)
        put_complex(self.weighted, both if is_weighted(a, pair) else [])

    def draw_path(self, path: NDArray, now: complex) -> None:
        """Draw the leading eigenvalue along the trail, with gaps where it is not known.

        `now` has a mark of its own.
        """
        known = path[np.isfinite(path) & (path != now)]
        put_complex(self.path, joined(path, path.conj()))
        put_complex(self.earlier, np.append(known, known.conj()))

    def paint(self, portrait: Portrait | None = None, name: str = "") -> None:
        """Show the phase of the function with this name, or take it away."""
        if portrait:
            x, y, phase = portrait
            put(self.portrait, x, y, color=phase.astype(np.float32), visible=True)
            self.plot.colour_bar(f"phase of the balanced {name}", _CYCLE, "−π", "π")
        else:
            self.portrait.visible = False
            self.plot.colour_bar()

    def draw_legend(self, committed: bool) -> None:
        """List what is drawn. In a drag nothing is taken off, so that the plot keeps its size."""
        points = self.zeros, self.pair, self.weighted, self.origin
        marks = *points, self.essential, self.axis, self.arc, self.earlier
        drawn = {mark for mark in marks if self.frame.holds(mark.x + 1j * mark.y).any()}
        self._listed = drawn if committed else drawn | self._listed
        self.plot.legend(*(mark for mark in marks if mark in self._listed))


def is_weighted(a: Analysis, pair: complex | None) -> bool:
    """Whether a zero is past the essential spectrum's edge."""
    return bool(pair and a.profile and pair.real < essential_edge(a.profile, pair.imag))
