"""The box for a typed ignition function, with its curve and some shapes to start from."""

import html
from functools import partial
from typing import Any

import ipywidgets as w

from explorer.app.engine.formula import SHAPES, with_formula, with_shape
from explorer.app.engine.jobs import Job
from explorer.app.parts.boxes import row, set_style, styled
from explorer.app.parts.words import describe_point, shortened
from explorer.app.views.ignition import RatePlot
from explorer.app.views.panel import Panel
from explorer.core.kinds import ignored_by
from explorer.trail.walks import list_changes

TYPING_PAUSE = 0.9  # seconds without a key, after which the wave follows the text
_HINT = "φ above u_ig. It may use u, E_A, u_ig, u_off, pi, e, ^, exp, ln, sqrt, tanh, sin and cos."
_WAITING = "The wave follows when you pause, or press Enter."


class FormulaBox(Panel):
    css = "formula"

    def build(self) -> None:
        self.box = w.Text(description="ignition formula")
        self.on_change(styled(self.box, "value-phi"), self._type)
        self.box.on_msg(self.state.guarded(self._receive))
        self.remark = styled(w.HTML(), "formula-remark")
        self.plot = RatePlot()
        self.shapes = {
            name: self.button(name, partial(self._use_shape, text, about), text)
            for name, (text, about) in SHAPES.items()
        }
        self.children = [self.box, self.remark, self.plot.card, row(*self.shapes.values())]
        self.follow(self._draw, "parameters", "typed")

    def _use_shape(self, text: str, about: str) -> None:
        p = with_shape(self.state.parameters, text)
        changes = list_changes(self.state.parameters, p, ["E_A", "k"])
        self.state.typed = None
        self.state.go_to_nearest_wave(p, about, changes and f"To suit it, it took {changes}.")

    def _type(self, text: str) -> None:
        def submit_later(job: Job) -> None:
            job.pause(TYPING_PAUSE)
            with job.publishing():
                self._submit()

        self.state.typed = text
        self.state.jobs.start(self, submit_later)

    def _receive(self, _: object, message: dict[str, Any], __: object) -> None:
        if message.get("event") == "submit":
            self._submit()

    def _submit(self) -> None:
        state = self.state
        if state.typed is None or not state.is_typing:
            return
        try:
            p = with_formula(state.parameters, state.typed)
        except ValueError:
            return  # `_draw` shows the error
        has_new_cut_off = state.parameters.u_off != p.u_off and "u_off" not in ignored_by(p)
        notice = f"u_off starts at {p.u_off:g}, and has a slider now." if has_new_cut_off else ""
        state.go(p, notice, scaled=state.scaled and "E_A" not in ignored_by(p))

    def _draw(self) -> None:
        state, fault = self.state, ""
        p = state.parameters
        if p.phi is None:
            return
        text = self.box.value = p.phi if state.typed is None else state.typed
        if state.is_typing:
            try:
                p = with_formula(p, text)
            except ValueError as error:
                fault = shortened(str(error), "phi", text)
        if fault:
            self.remark.value = f'<div role="alert">⚠ {html.escape(fault)}</div>'
        else:
            self.remark.value = _WAITING if state.is_typing else _HINT
        set_style(self, "refused", fault)
        self.plot.draw(p, earlier=bool(fault))
        self.plot.decorations.facts = describe_point(p)
