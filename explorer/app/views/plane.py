"""The λ plane: the essential spectrum, and the leading eigenvalues on either side of the axis."""

import bqplot as bq
import numpy as np
from numpy.typing import NDArray

from explorer.app.framing import Square
from explorer.app.plot import INK, Entry, Plot, joined, put, put_complex
from explorer.atlas.essential import essential_bands, essential_edge
from explorer.atlas.geometry import one_path
from explorer.core.analysis import Analysis
from explorer.core.evans.function import EvansFunction
from explorer.output.palette import BLUE, GREEN, GREY, ORANGE, VERMILION

_PIXELS = 40
# Lightness runs round the cycle too, so the phase can be read without telling hues apart.
_CYCLE = ["#f4f0f4", "#6f9fd0", "#40305e", "#e0a060", "#f4f0f4"]
_TURN = np.exp(1j * np.linspace(-np.pi / 2, np.pi / 2, 61))
_HEIGHTS = np.linspace(-1, 1, 41) * abs(np.linspace(-1, 1, 41))  # closest where the curves bend
# The pair's three forms are always listed, so that the plot keeps its size in a drag.
_KEY: list[Entry] = [
    ("unstable eigenvalue", VERMILION, "triangle-up"),
    ("stable pair", BLUE, "circle"),
    ("stable pair, in a weighted norm", BLUE, "ring"),
    ("0, from translation", INK, "cross"),
    ("essential spectrum", GREEN, "fill"),
    ("its edge", GREEN, "solid"),
    ("contour: axis", BLUE, "solid"),
    ("arc", ORANGE, "dashed"),
    ("along the trail", GREY, "circle"),
]

Portrait = tuple[NDArray, NDArray, NDArray]


def phase_portrait(evans: EvansFunction, frame: Square) -> Portrait:
    """Return x, y and the balanced function's phase, over the frame's part with Re λ > 0."""
    cells = (np.arange(_PIXELS) + 0.5) / _PIXELS
    x, y = (frame.centre.real + frame.half) * cells, frame.half * cells
    phase = np.array([evans(x + 1j * height, tol=0.1, most=8).balanced.imag for height in y])
    return x, np.append(-y[::-1], y), np.nan_to_num(np.vstack([-phase[::-1], phase]))


class SpectrumPlot:
    """The plot and its marks.

    Attributes:
        frame: the square on show.
    """

    def __init__(self) -> None:
        plot = self.plot = Plot("eigenvalues", "The λ plane", "Re λ", "Im λ", square=True)
        self.portrait = plot.heat_map(bq.ColorScale(colors=_CYCLE, min=-np.pi, max=np.pi))
        self.essential, self.edge = plot.shapes(GREEN, GREEN, 0.16, 0), plot.line(GREEN, width=1.5)
        self.arc, self.axis = plot.line(ORANGE, "dashed"), plot.line(BLUE)
        self.path, self.earlier = plot.line(GREY, width=1.5), plot.points(GREY, size=14)
        self.origin = plot.points(INK, "cross", 45)
        self.zeros = plot.points(VERMILION, "triangle-up", 70, stroke=INK)
        self.pair = plot.points(BLUE, size=90, stroke=INK)
        self.weighted = plot.points(BLUE, size=110, fill=False, stroke_width=2.5)
        self.frame = Square(0j, 0.0)
        plot.key(*_KEY)

    def fit(self, a: Analysis, near: NDArray, whole: bool, resting: bool) -> None:
        """Frame the eigenvalues `near`, or the contour. A frame that still serves is kept, so that
        it is they that are seen to move."""
        size = float(abs(near).max(initial=0))
        if whole or not size:
            half = 1.1 * (a.radius or 4)
            if not (resting or self.frame.half == 0):
                return
            frame = Square(complex(0.35 * half), half)
        elif (0.3 if resting else 0.1) < size / (
            self.frame.half or np.inf
        ) < 0.9 and not self.frame.centre:
            return
        else:
            frame = Square(0j, 1.7 * size)
        self.frame = frame
        self.plot.frame(*frame)

    def draw(self, a: Analysis, pair: complex | None) -> None:
        """Draw a wave's spectrum. `pair` is its stable pair, if one is known."""
        half, profile = self.frame.half, a.profile
        put_complex(self.arc, a.radius * _TURN if a.radius else [])
        put_complex(self.axis, min(a.radius, 2 * half) * np.array([-1j, 1j]) if a.radius else [])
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

    def draw_path(self, path: NDArray) -> None:
        """Draw the leading eigenvalue along the trail, with gaps where it is not known."""
        known = path[np.isfinite(path)]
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


def is_weighted(a: Analysis, pair: complex | None) -> bool:
    """Whether a zero is past the essential spectrum's edge."""
    return bool(pair and a.profile and pair.real < essential_edge(a.profile, pair.imag))
