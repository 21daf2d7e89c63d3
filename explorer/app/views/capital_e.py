"""The note that a formula's capital E is read as 2.718, with a button that makes it E_A."""

import math
from dataclasses import replace

import ipywidgets as w

from explorer.app.engine.formula import with_formula
from explorer.app.parts.boxes import set_style, styled
from explorer.app.parts.words import markup, unmarked
from explorer.app.views.panel import Panel
from explorer.core.formula.capital_e import has_capital_E, with_E_A
from explorer.core.formula.parse import MAX_LENGTH

_NOTE = "In φ, E is read as the number 2.718, not as the activation energy E_A."
_OFFER = "Change E to E_A"
_NO_ROOM = f" To write E_A, shorten the formula: its limit is {MAX_LENGTH} characters."


class CapitalENote(Panel):
    css = "capital-e hidden"

    def build(self) -> None:
        self._phi: str | None = None
        self.text: w.HTML | None = None  # made on first use, with the button
        self.follow(self._draw, "parameters")

    def _draw(self) -> None:
        if (phi := self.state.parameters.phi) == self._phi:
            return
        self._phi, is_needed = phi, has_capital_E(phi)
        set_style(self, "hidden", not is_needed)
        if not (phi and is_needed):
            return
        if self.text is None:
            self.text = w.HTML()
            self.rewrite = styled(self.button(unmarked(_OFFER), self._rewrite, _OFFER), "primary")
            self.children = [self.text, self.rewrite]
            self.state.widgets.register(self)
        fits = len(with_E_A(phi)) <= MAX_LENGTH
        self.text.value = f'<div role="alert">⚠ {markup(_NOTE if fits else _NOTE + _NO_ROOM)}</div>'
        set_style(self.rewrite, "hidden", not fits)

    def _rewrite(self) -> None:
        p = self.state.parameters
        text = with_E_A(p.phi or "")
        try:
            p, why = with_formula(p, text), ""
        except ValueError:  # with E_A = e, the φ is the present one
            p, why = with_formula(replace(p, E_A=math.e), text), f", as {p.E_A:g} makes φ invalid"
        self.state.go(p, f"φ now uses E_A, which is {p.E_A:.4g}{why}.")
