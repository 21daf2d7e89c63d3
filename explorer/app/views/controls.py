"""The sliders, each with a box for a typed value."""

from collections.abc import Callable
from dataclasses import replace

import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, label, styled
from explorer.app.scales import GAP, SCALES, Scale, largest_rate
from explorer.app.state import State
from explorer.app.words import short_number
from explorer.core.parameters import paper_rate
from explorer.core.profile.edge import last_heat_release
from explorer.trail.links import typed_number

LABELS = {
    "q": "q  heat release",
    "E_A": "E_A  activation energy",
    "k": "k  reaction rate",
    "D": "D  diffusion of reactant",
    "u_plus": "u₊  unburned state",
    "u_ig": "u_ig  ignition threshold",
}


class Controls(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "controls")
        self.sliders: dict[str, w.IntSlider] = {}
        self.boxes: dict[str, w.Text] = {}
        self._dragged = ""
        rows = [self._row(name, LABELS[name], SCALES[name], self._set) for name in LABELS]
        rows.insert(1, self._row("gap", "room left for more q", GAP, self._set_gap))
        self.scaling = w.Checkbox(description=label("tie k to exp(E_A/2)"))
        self.scaling.description_allow_html, self.scaling.indent = True, False
        rows.insert(4, self.on_change(self.scaling, self._set_scaling))
        self.children = rows
        self.follow(self._draw, "parameters", "scaled")
        self.follow(self._draw_gap, "scene")
        self.follow(self._draw_at_rest, "resting", "trail")

    def _row(
        self, name: str, text: str, scale: Scale, change: Callable[[str, float, bool], None]
    ) -> w.Widget:
        symbol, _, words = label(text).rpartition("  ")
        # Whole notches: the browser rounds any other value, and sends that back as if dragged.
        slider = w.IntSlider(max=round((scale.high - scale.low) / scale.step), readout=False)
        slider.description_allow_html = True
        slider.description = f"<b>{symbol}</b> {words}" if symbol else words
        box = w.Text(description=f"{name} value", continuous_update=False)

        def drag(notch: int) -> None:
            self._dragged = name
            change(name, scale.at_notch(notch), True)

        def typed(text: str) -> None:
            self._dragged = ""
            try:
                change(name, typed_number(name, text), False)
            finally:  # a refused value must not stay beside plots of another
                self.redraw(self._draw_at_rest)

        self.sliders[name] = self.on_change(styled(slider, f"slider-{name}"), drag)
        self.boxes[name] = self.on_change(styled(box, "bare", f"value-{name}"), typed)
        return styled(w.HBox([slider, box]), "control", f"control-{name}")

    def _set(self, name: str, value: float, dragging: bool) -> None:
        if name == "q" and not dragging:
            replace(self.state.parameters, q=value)  # a typed q is refused, not moved
        self.state.set_value(name, value, dragging)

    def _set_gap(self, _: str, gap: float, dragging: bool) -> None:
        edge = last_heat_release(self.state.parameters)
        if not (dragging or 0 < gap < edge):
            raise ValueError(
                f"the distance {gap:g} is out of range: it must be from 0 to {edge:.6g}"
            )
        self.state.set_value("q", max(edge - gap, min(0.001, edge / 2) * dragging), dragging)

    def _set_scaling(self, scaled: bool) -> None:
        p = self.state.parameters
        self.state.go(replace(p, k=paper_rate(p.E_A)) if scaled else p, scaled=scaled)

    def _show(self, name: str, notch: int, text: str) -> None:
        if name != self._dragged:  # moving it would fight the hand that holds it
            self.sliders[name].value = notch
        self.boxes[name].value = text

    def _draw(self) -> None:
        p = self.state.parameters
        self.scaling.value = self.state.scaled
        # The browser clamps a value to the old range and sends that back as if dragged. So the
        # range grows before the value moves, and shrinks after it.
        rate, top = self.sliders["k"], SCALES["k"].notch(largest_rate(p.E_A))
        rate.max = max(rate.max, top)
        for name, value in list(vars(p).items())[:6]:
            notch = SCALES[name].notch(value)
            self._show(name, min(notch, top) if name == "k" else notch, short_number(name, value))
        rate.max = top

    def _draw_gap(self) -> None:
        scene = self.state.scene
        if scene is None or scene.edge is None:
            self._show("gap", 0, "unknown")
        elif (gap := scene.edge - scene.parameters.q) > 0:
            self._show("gap", GAP.notch(gap), f"{gap:.3g}")
        else:
            self._show("gap", 0, "none")

    def _draw_at_rest(self) -> None:
        if not self.state.held:
            self._dragged = ""
        self._draw()
        self._draw_gap()
