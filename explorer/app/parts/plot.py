"""A small layer over bqplot: marks are made once, and sent only when they change."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np
from numpy.typing import ArrayLike, NDArray

from explorer.app.parts.boxes import row, styled
from explorer.app.parts.card import Decorations
from explorer.app.parts.ticks import Ticks, as_javascript, round_ticks
from explorer.app.parts.words import explained, markup
from explorer.output.palette import GREY

INK, PAPER = "var(--jp-ui-font-color1)", "var(--jp-layout-color0)"
GAP = complex(np.nan, np.nan)  # a break in a line


def _single(values: ArrayLike) -> NDArray:
    """Return finite or NaN values in single precision."""
    return np.minimum(np.maximum(values, -1e30, dtype=float), 1e30).astype(np.float32)


def put(mark: bq.Mark, x: ArrayLike = (), y: ArrayLike = (), **more: Any) -> None:
    """Set a mark's data, in one update or in none if it is the same. No data empties it."""
    x, y = _single(x), _single(y)
    # bqplot logs an error for a line that ends in a gap.
    if isinstance(mark, bq.Lines) and y.ndim == 1 and len(y) and math.isnan(y[-1]):
        end = np.flatnonzero(np.isfinite(y)).max(initial=-1) + 1
        x, y = x[:end], y[:end]
    changes = {k: new for k, new in more.items() if not np.array_equal(getattr(mark, k), new)}
    for name, values in ("x", x), ("y", y):
        old = getattr(mark, name)
        if old.shape != values.shape or old.tobytes() != values.tobytes():
            changes[name] = values
    if changes:
        with mark.hold_sync():
            for name, value in changes.items():
                setattr(mark, name, value)


def put_complex(mark: bq.Mark, z: ArrayLike = (), **more: Any) -> None:
    put(mark, np.real(z), np.imag(z), **more)  # type: ignore[arg-type]


def joined(*curves: ArrayLike) -> NDArray:
    """Join complex curves into one, with gaps between them."""
    return np.concatenate([part for curve in curves for part in ([GAP], curve)] or [[]])


def with_data(*marks: bq.Mark) -> list[bq.Mark]:
    return [mark for mark in marks if len(mark.x)]


def put_fading(mark: bq.Lines, curves: Sequence[NDArray]) -> None:
    """Draw complex curves, oldest first, each fainter than the next."""
    longest = max(map(len, curves), default=0)
    table = [np.pad(curve, (0, longest - len(curve)), "edge") for curve in curves]
    opacities = (0.22 + 0.5 * 0.85 ** np.arange(len(curves))[::-1]).round(2)
    put_complex(mark, table[0] if len(table) == 1 else table, opacities=opacities.tolist())


class Plot:
    """A figure with fixed, linear axes, on a `card` that a panel takes as a child.

    Args:
        name: for the CSS classes mx-figure-… and mx-card-…, and for a saved file.
        title, x, y: the card's heading and the axes' labels.
        square: whether the plotting area is square, so that `frame` gives equal aspect.
    """

    def __init__(
        self, name: str, title: str, x: str = "", y: str = "", square: bool = False
    ) -> None:
        self.scales = {axis: bq.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        axis = partial(bq.Axis, grid_lines="none", tick_format="~g")
        self.x_axis = axis(scale=self.scales["x"], label=x, label_offset="2.4em")
        self.y_axis = axis(scale=self.scales["y"], label=y, side="left", label_offset="3.8em")
        self.figure = bq.Figure(
            axes=[self.x_axis, self.y_axis],
            fig_margin=dict(left=30, right=8, bottom=24, top=8),  # until the browser fits them
            padding_y=0,
            display_toolbar=False,
        )
        self.decorations = Decorations(
            name=name, figure=self.figure.model_id, title=markup(title), square=square
        )
        self.decorations.observe(lambda c: setattr(self.figure, "fig_margin", c.new), "margin")
        styled(self.figure, "figure", f"figure-{name}")
        parts = [styled(self.decorations, "decorations"), self.figure]
        self.card = styled(w.VBox(parts), "card", f"card-{name}")
        self.card.picture = name  # by which a lecture or the tour asks for it
        self._caption = ""

    def add(self, kind: Any, label: str = "", symbol: str = "", **options: Any) -> Any:
        """Return a new mark. The legend shows it by its `label`, its colour and a `symbol`.

        That is a line's style, a marker, "ring", "arrow", "fill" or "hatched".
        """
        # The axes are fixed, so the browser need not find the extent of each new curve.
        usual = {"scales": self.scales, "preserve_domain": {"x": True, "y": True}}
        mark = kind(**usual | options)
        mark.legend_label, mark.legend_symbol = label, symbol
        self.figure.marks = [*self.figure.marks, mark]
        return mark

    def line(self, colour: str, style: str = "solid", width: float = 2.2, **more: Any) -> bq.Lines:
        more.setdefault("symbol", more.get("marker", style))
        return self.add(bq.Lines, colors=[colour], line_style=style, stroke_width=width, **more)

    def guide(self) -> bq.Lines:
        """Return a thin, dotted, grey line."""
        return self.line(GREY, "dotted", 1)

    def shapes(self, colour: str, opacity: float = 1, width: float = 1, **more: Any) -> bq.Lines:
        """Return a line whose pieces are filled."""
        filled = dict(fill="inside", fill_colors=[colour], fill_opacities=[opacity], symbol="fill")
        return self.line(colour, "solid", width, **filled | more)

    def points(self, colour: str, marker: str = "circle", size: int = 50, **more: Any) -> Any:
        more["symbol"] = marker if more.get("fill", True) else "ring"
        return self.add(bq.Scatter, colors=[colour], marker=marker, default_size=size, **more)

    def heat_map(self, colours: list[str], low: float, high: float) -> bq.HeatMap:
        """Return an empty, hidden picture, with these colours for the values from low to high."""
        scale = bq.ColorScale(colors=colours, min=low, max=high)
        blank: dict = dict(x=[0, 1], y=[0, 1], color=np.zeros((2, 2)), visible=False)
        return self.add(bq.HeatMap, scales=self.scales | {"color": scale}, **blank)

    def text(self, align: str = "start", **more: Any) -> bq.Label:
        """Return labels. The browser keeps them in view, and moves or hides any that collide."""
        options: dict = dict(colors=[INK], font_weight="normal", apply_clip=False)
        return self.add(bq.Label, align=align, **options, **more)

    def legend(self, *marks: bq.Mark, note: str = "") -> None:
        """List these marks in the legend, after a `note` that has no swatch."""
        entries = [[m.legend_label, m.colors[0], m.legend_symbol] for m in marks]
        self.decorations.key = [[note, "", ""], *entries] if note else entries

    def colour_bar(
        self, label: str = "", colours: Sequence[str] = (), low: str = "", high: str = ""
    ) -> None:
        """Set the colour bar; with no colours, take it away."""
        bar = dict(label=label, colours=list(colours), low=low, high=high)
        self.decorations.bar = bar if colours else {}

    def title(self, title: str, aside: str = "", explain: bool = False) -> None:
        """Set the heading, with an `aside` in lighter type. To `explain` it adds a tab stop."""
        rest = f'<span class="mx-aside">: {markup(aside)}</span>' if aside else ""
        self.decorations.title = (explained(title) if explain else markup(title)) + rest

    def explain_labels(self, meanings: dict[str, str]) -> None:
        """Give a meaning, for a tap, to each label that begins with one of these words."""
        self.decorations.meanings = meanings

    def caption(self, text: str) -> None:
        """Set the caption, with its terms explained."""
        if text != self._caption:
            self._caption, self.decorations.caption = text, explained(text)

    def alt_text(self, text: str) -> None:
        """Say what the picture shows, for someone who cannot see it."""
        self.decorations.description = text

    def message(self, message: str) -> None:
        """Write a message over the frame, or take it away."""
        self.decorations.message = message

    def progress(self, words: str) -> None:
        """Say over the picture that it is unfinished, or take that away."""
        self.decorations.progress = words

    def options(self, *controls: w.Widget) -> None:
        """Add a row of controls to the card."""
        self.card.children = [*self.card.children, styled(row(*controls), "options")]

    def on_point(self, action: Callable[[complex, bool], object], pointing: str = "click") -> None:
        """Call `action` with x + iy, and whether the pointer is pressed there.

        That is at each "click" or tap; or also all through a "drag"; or also at a mere "hover".
        """
        self.decorations.pointing = pointing

        def receive(_: object, place: dict[str, float], __: object) -> None:
            x, y = (s.min + place[axis] * (s.max - s.min) for axis, s in self.scales.items())
            action(complex(x, y), bool(place.get("pressed", True)))

        self.decorations.on_msg(receive)

    def limits(self, axis: str, low: float, high: float, ticks: Ticks | None = None) -> None:
        """Set an axis's range, with the given ticks or a few round ones."""
        set_range(getattr(self, f"{axis}_axis"), low, high, ticks)

    def frame(self, centre: complex, half: float, ticks: Ticks | None = None) -> None:
        """Show a square of the complex plane."""
        self.limits("x", centre.real - half, centre.real + half, ticks)
        self.limits("y", centre.imag - half, centre.imag + half, ticks)


def set_range(axis: bq.Axis, low: float, high: float, ticks: Ticks | None) -> None:
    # bqplot would choose ticks of its own for an empty list.
    ticks = (round_ticks(low, high) if ticks is None else ticks) or {low: " "}
    labels = {as_javascript(at): label for at, label in ticks.items()}
    # The labels go first and alone: bqplot draws a change with the labels that it had before.
    if labels != axis.tick_labels:
        axis.tick_labels = labels
        axis.tick_values = np.array(sorted(ticks), float)
    with axis.scale.hold_sync():
        axis.scale.min, axis.scale.max = float(low), float(high)
