"""A small layer over bqplot: marks are made once, and sent only when they change."""

import math
from collections.abc import Sequence
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.app.panel import styled
from explorer.output.palette import GREY, VERDICTS

INK = "var(--jp-ui-font-color1)"
GAP = complex(np.nan, np.nan)
_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def power_of_ten(exponent: int) -> str:
    return {0: "1", 1: "10"}.get(exponent) or "10" + str(exponent).translate(_SUPERSCRIPT)


def decades(low: float, high: float, most: int = 5) -> dict[float, str]:
    """Return labelled ticks for an axis that shows a logarithm to base 10."""
    stride = max(math.ceil((high - low) / most), 1)
    first = math.ceil(low / stride) * stride
    return {n: power_of_ten(n) for n in range(first, math.floor(high) + 1, stride)}


def put(mark: bq.Mark, x: ArrayLike = (), y: ArrayLike = (), **more: Any) -> None:
    """Change a mark in one message, or in none if it is the same."""
    x, y = (np.clip(values, -1e30, 1e30).astype(np.float32) for values in (x, y))
    if isinstance(mark, bq.Lines) and y.ndim == 1:  # bqplot complains of a line that ends in a gap
        end = np.flatnonzero(np.isfinite(y)).max(initial=-1) + 1
        x, y = x[:end], y[:end]
    with mark.hold_sync():
        for name, values in ("x", x), ("y", y):
            if not np.array_equal(getattr(mark, name), values, equal_nan=True):
                setattr(mark, name, values)
        for name, value in more.items():
            if not np.array_equal(getattr(mark, name), value):
                setattr(mark, name, value)


def put_complex(mark: bq.Mark, z: ArrayLike = (), **more: Any) -> None:
    put(mark, np.real(z), np.imag(z), **more)  # type: ignore[arg-type]


def joined(*curves: ArrayLike) -> NDArray:
    """Join complex curves into one, with gaps between them."""
    return np.concatenate([part for curve in curves for part in ([GAP], curve)] or [[]])


def put_ghosts(mark: bq.Lines, curves: Sequence[NDArray]) -> None:
    """Draw complex curves, oldest first, each fainter than the next."""
    longest = max(map(len, curves), default=0)
    table = [np.pad(curve, (0, longest - len(curve)), "edge") for curve in curves]
    opacities = (0.22 + 0.5 * 0.85 ** np.arange(len(curves))[::-1]).round(2)
    put_complex(mark, table[0] if len(table) == 1 else table, opacities=opacities.tolist())


class Plot:
    """A figure with fixed, linear axes. A square one has equal aspect when set by `frame`."""

    def __init__(self, name: str, x: str = "", y: str = "", square: bool = False, right: int = 12):
        self.scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        look = dict(grid_lines="none", tick_format="~g")
        self.x_axis = bq.Axis(scale=self.scales["x"], label=x, label_offset="2.3em", **look)
        self.y_axis = bq.Axis(
            scale=self.scales["y"], label=y, side="left", label_offset="3.1em", **look
        )
        left = 58 if y or square else 40
        # bqplot's aspect ratio counts the margins, so theirs must balance.
        margins = dict(left=left, right=right, bottom=44, top=left + right - 44 if square else 22)
        self.figure = bq.Figure(
            axes=[self.x_axis, self.y_axis],
            fig_margin=margins,
            padding_y=0,
            display_toolbar=False,
            layout=w.Layout(width="100%", height="100%", min_width="0", min_height="0"),
            **(dict(min_aspect_ratio=1, max_aspect_ratio=1) if square else {}),
        )
        self.name = name
        self._key: bq.Label | None = None
        self._message: bq.Label | None = None
        styled(self.figure, "figure", f"figure-{name}")

    def add(self, kind: Any, **options: Any) -> Any:
        mark = kind(**{"scales": self.scales} | options)
        self.figure.marks = [*self.figure.marks, mark]
        return mark

    def line(self, colour: str, style: str = "solid", width: float = 2.2, **more: Any) -> bq.Lines:
        return self.add(bq.Lines, colors=[colour], line_style=style, stroke_width=width, **more)

    def guide(self, style: str = "dotted") -> bq.Lines:
        return self.line(GREY, style, 1)

    def points(self, colour: str, marker: str = "circle", size: int = 50, **more: Any) -> Any:
        return self.add(bq.Scatter, colors=[colour], marker=marker, default_size=size, **more)

    def verdict_points(self, size: int, **more: Any) -> dict[Any, bq.Scatter]:
        """Return a mark for each verdict, told apart by shape as well as colour."""
        return {v: self.points(s.colour, s.marker, size, **more) for v, s in VERDICTS.items()}

    def heat_map(self, colours: bq.ColorScale) -> bq.HeatMap:
        """Return an empty, hidden picture."""
        blank = dict(x=[0, 1], y=[0, 1], color=np.zeros((2, 2)), visible=False)
        return self.add(bq.HeatMap, scales=self.scales | {"color": colours}, **blank)

    def text(self, *colours: str, align: str = "start", **more: Any) -> bq.Label:
        look = dict(
            colors=list(colours or [INK]), default_size=12, font_weight="normal", apply_clip=False
        )
        return self.add(bq.Label, align=align, **look | more)

    def _on_frame(self, *colours: str, **more: Any) -> bq.Label:
        """Return a label placed in fractions of the frame."""
        scales = {"x": self.figure.scale_x, "y": self.figure.scale_y}
        return self.text(*colours, scales=scales, **more)

    def key(self, entries: dict[str, str]) -> None:
        """Write a legend above the frame, from each entry's text and colour."""
        if self._key is None:
            self._key = self._on_frame(font_weight="bold", x_offset=-22, y_offset=-11)
        # Em spaces set the entries apart, so that the gaps grow with the type.
        starts = np.cumsum([0, *(0.55 * len(entry) + 1 for entry in entries)]).round().astype(int)
        text = ["\u2003" * start + entry for start, entry in zip(starts, entries, strict=False)]
        put(self._key, [0] * len(text), [1] * len(text), text=text, colors=[*entries.values(), INK])

    def say(self, message: str) -> None:
        """Write a message in the frame, or take it away."""
        if self._message is None:
            self._message = self._on_frame(align="middle")
        put(self._message, [0.5], [0.75], text=[message or " "])

    def limits(
        self, axis: str, low: float, high: float, ticks: dict[float, str] | None = None
    ) -> None:
        """Set an axis's range, with the given ticks or a few round ones."""
        set_range(self.scales[axis], getattr(self, f"{axis}_axis"), low, high, ticks)

    def frame(self, centre: complex, half: float, ticks: dict[float, str] | None = None) -> None:
        """Show a square of the complex plane."""
        self.limits("x", centre.real - half, centre.real + half, ticks)
        self.limits("y", centre.imag - half, centre.imag + half, ticks)


def set_range(
    scale: bq.Scale, axis: bq.Axis, low: float, high: float, ticks: dict[float, str] | None
) -> None:
    if ticks is None:
        power = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(m * power for m in (1, 2, 5, 10) if (high - low) / (m * power) <= 5.5)
        steps = range(math.ceil(low / step), math.floor(high / step) + 1)
        ticks = {n * step: f"{n * step:.6g}".replace("e-0", "e-").replace("-", "−") for n in steps}
    # bqplot would choose ticks of its own for an empty list.
    ticks = ticks or {low: " "}
    labels = {_as_javascript(at): label for at, label in ticks.items()}
    # The labels go first and alone: bqplot draws a change with the labels that it had before.
    if labels != axis.tick_labels:
        axis.tick_labels = labels
        axis.tick_values = np.array(list(ticks), float)
    with scale.hold_sync():
        scale.min, scale.max = float(low), float(high)


def _as_javascript(number: float) -> str:
    """bqplot looks a tick's label up under the number as JavaScript prints it."""
    if number and not 1e-6 <= abs(number) < 1e21:
        return np.format_float_scientific(float(number), trim="-", exp_digits=1)
    return np.format_float_positional(number + 0.0, trim="-")
