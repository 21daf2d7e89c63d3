"""The sliders, each with a box for a typed value."""

from collections.abc import Callable, Collection
from dataclasses import replace

import ipywidgets as w

from explorer.app.engine.scales import SCALES, has_cut_off, rate_range, scale_of
from explorer.app.parts.boxes import check_box, label, set_style, styled
from explorer.app.parts.words import short_number, unmarked
from explorer.app.views.kinds import KindChoice
from explorer.app.views.models import ModelChoice
from explorer.app.views.panel import Panel
from explorer.core.kinds import edge_of, ignored_by, kind_of
from explorer.core.parameters import paper_rate
from explorer.trail.links import typed_number

LABELS = {
    "q": "q  heat release",
    "E_A": "E_A  activation energy",
    "k": "k  reaction rate",
    "D": "D  fuel diffusion",
    "u_plus": "u₊  unburned state",
    "u_ig": "u_ig  ignition threshold",
    "u_off": "u_off  where burning stops",
}

# A screen reader is given the title.
_FOLLOWING = f'<b>k</b> <em title="k reaction rate, tied to E A">{label("follows E_A")}</em>'


def _description(text: str) -> str:
    symbol, _, words = label(text).rpartition("  ")
    return f"<b>{symbol}</b> {words}" if symbol else words


class Controls(Panel):
    css = "controls"

    def build(self) -> None:
        self.sliders: dict[str, w.IntSlider] = {}
        self.boxes: dict[str, w.Text] = {}
        self._rows: dict[str, w.Widget] = {}
        self._dragged = ""  # the name of the slider that is being dragged
        rows = [self._row(n, LABELS[n], self.state.set_value) for n in LABELS]
        rows.insert(1, self._row("gap", "room left for more q", self._set_gap))
        self.scaling = check_box("tie k to exp(E_A/2)")
        rows.insert(4, self.on_change(styled(self.scaling, "extra"), self._set_scaling))
        self.kinds = styled(KindChoice(self.state, self.bridge), "extra")
        self.models = styled(ModelChoice(self.state, self.bridge), "extra")
        self.children = [self.kinds, *rows, self.models]
        self.follow(self._draw, "parameters", "scaled")
        self.follow(self._draw_gap, "scene")
        self.follow(self._draw_committed, "committed", "history.version")

    def show_only(self, names: Collection[str] | None) -> None:
        """Show only these sliders, or all."""
        for name, control in self._rows.items():
            set_style(control, "off", names is not None and name not in names)

    def _notch(self, name: str, value: float) -> int:
        return scale_of(name, self.state.parameters).notch(value)

    def _row(self, name: str, text: str, change: Callable[[str, float, bool], None]) -> w.Widget:
        scale = scale_of(name, self.state.parameters)
        # Whole notches: the browser rounds any other value, and sends that back as if dragged.
        slider = w.IntSlider(max=round((scale.high - scale.low) / scale.step), readout=False)
        slider.description_allow_html = True
        slider.description = _description(text)
        box = w.Text(description=f"{unmarked(name)} value", continuous_update=False)
        styled(box, "bare", f"value-{name}")

        def drag(notch: int) -> None:
            self._dragged = name
            if slider.value != notch:  # a commit reset it while this callback waited for the lock
                self.redraw(lambda: setattr(slider, "value", notch))
                slider.send_state("value")
            value = scale_of(name, self.state.parameters).at_notch(notch)
            try:
                change(name, value, True)
            except ValueError as error:  # a formula may not hold there: the slider goes back
                self._dragged = ""
                self.redraw(self._draw_committed)
                refused = f"{text.split('  ')[0]} cannot go to {value:g}"
                raise ValueError(f"{refused}: {error}") from None

        def typed(text: str) -> None:
            self._dragged = ""
            change(name, typed_number(name, text), False)

        self.sliders[name] = self.on_change(styled(slider, f"slider-{name}"), drag)
        self.boxes[name] = self.on_change(box, typed, restore=self._draw_committed)
        self._rows[name] = styled(w.HBox([slider, box]), "control", f"control-{name}")
        return self._rows[name]

    def _set_gap(self, _: str, gap: float, dragging: bool) -> None:
        """Set q to this far below the edge, beyond which there is no wave."""
        edge = edge_of(self.state.parameters)
        if not (dragging or 0 <= gap <= edge):
            raise ValueError(
                f"the distance {gap:g} is out of range: it must be from 0 to {edge:.6g}"
            )
        self.state.set_value("q", max(edge - gap, 0), dragging)

    def _set_scaling(self, scaled: bool) -> None:
        p = self.state.parameters
        self.state.go(replace(p, k=paper_rate(p.E_A)) if scaled else p, scaled=scaled)

    def _show(self, name: str, notch: int, text: str) -> None:
        if name != self._dragged:  # the user is dragging it
            self.sliders[name].value = notch
        self.boxes[name].value = text

    def _draw(self) -> None:
        p = self.state.parameters
        self.scaling.value = self.state.scaled
        # The browser clamps a value to the old range and sends that back as if dragged. So the
        # range grows before the value moves, and shrinks after it.
        rate = self.sliders["k"]
        rate.description = _FOLLOWING if self.state.scaled else _description(LABELS["k"])
        bottom, top = map(SCALES["k"].notch, rate_range(p))
        rate.min, rate.max = min(rate.min, bottom), max(rate.max, top)
        ignored = ignored_by(p)
        self.scaling.disabled = "E_A" in ignored
        for name in LABELS:
            value = getattr(p, name)
            notch = self._notch(name, value)
            if name == "k":
                notch = min(max(notch, bottom), top)
            if name not in ignored:
                self._show(name, notch, short_number(name, value))
            elif name != "q":  # `_draw_gap` shows the q that was found
                self.boxes[name].value = "not used"
        rate.min, rate.max = bottom, top
        for name, control in self._rows.items():
            unused = ("q" if name == "gap" else name) in ignored
            self.sliders[name].disabled = self.boxes[name].disabled = unused
            set_style(control, "unused", unused)
        set_style(self._rows["u_off"], "hidden", not has_cut_off(p))

    def _draw_gap(self) -> None:
        scene = self.state.scene
        if scene and kind_of(self.state.parameters).finds_q:
            found = scene.analysis.profile if self.state.is_current else None
            q = found.parameters.q if found else 0
            self._show("q", self._notch("q", q), short_number("q", q) if found else "none")
            self._show("gap", 0, "none")
        elif scene is None or scene.edge is None:
            self._show("gap", 0, "unknown")
        elif (gap := scene.edge - scene.parameters.q) > 0:
            self._show("gap", self._notch("gap", gap), f"{gap:.3g}")
        else:
            self._show("gap", 0, "none")

    def _draw_committed(self) -> None:
        if not self.state.pointer_down:
            self._dragged = ""
        self._draw()
        self._draw_gap()
