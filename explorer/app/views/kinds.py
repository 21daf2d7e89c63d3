"""The choice of a kind of wave, and of an ignition function."""

import math
from collections.abc import Callable
from dataclasses import replace

import ipywidgets as w

from explorer.app.engine.formula import as_formula, first_cut_off, with_formula
from explorer.app.engine.scales import adjust
from explorer.app.parts.boxes import row
from explorer.app.views.formula import FormulaBox
from explorer.app.views.panel import Panel
from explorer.core.parameters import Parameters

# Each choice's name in the list, and what the page says of it.
_WAVES = {
    "strong": ("Strong", "A strong wave ends at the upper of the two burned states."),
    "weak": ("Weak", "A weak wave exists for one q at most, which is found for you."),
    "znd": ("ZND", "A ZND wave is a sharp shock with burning behind it. D plays no part."),
}
_IGNITIONS = {
    "arrhenius": ("Arrhenius", "Above u_ig, the hotter the gas, the faster it burns."),
    "step": ("Step", "With E_A = 0, fuel burns at the full rate k as soon as u passes u_ig."),
    "bump": ("Bump", "Burning fades again towards u_off. Lower u_off for a square wave."),
    "own": ("Your own…", "Type a formula for φ, or start from one of the shapes."),
}


class KindChoice(Panel):
    css = "kinds"

    def build(self) -> None:
        self.wave = self._menu("kind of wave", _WAVES, self._set_wave)
        self.ignition = self._menu("ignition", _IGNITIONS, self._set_ignition)
        self.formula: FormulaBox | None = None  # made on first use
        self.children = [row(self.wave, self.ignition)]
        self.follow(self._draw, "parameters")

    def _menu(self, text: str, choices: dict, change: Callable[[str], None]) -> w.Dropdown:
        options = [(name, value) for value, (name, _) in choices.items()]
        return self.on_change(w.Dropdown(options=options, description=text), change, self._draw)

    def _set_wave(self, wave: str) -> None:
        p, moved = adjust(self.state.parameters, "wave", wave, self.state.scaled, exact=True)
        self.state.go_to_nearest_wave(p, _WAVES[wave][1], moved)

    def _set_ignition(self, kind: str) -> None:
        p = self.state.parameters
        if kind == "own":  # the same function to begin with, so that the wave stays
            p, moved = with_formula(p, as_formula(p)), ""
        else:
            p = replace(p, phi=None, E_A=0 if kind == "step" else p.E_A or Parameters.E_A)
            u_off = first_cut_off(p) if kind == "bump" else math.inf
            p, moved = adjust(p, "u_off", u_off, self.state.scaled)
        self.state.go_to_nearest_wave(p, _IGNITIONS[kind][1], moved)

    def _draw(self) -> None:
        p = self.state.parameters
        self.wave.value = p.wave
        built_in = "bump" if p.u_off < math.inf else "arrhenius" if p.E_A else "step"
        self.ignition.value = "own" if p.phi else built_in
        if p.phi and self.formula is None:
            self.formula = FormulaBox(self.state, self.bridge)
            self.children = [*self.children, self.formula]
            self.state.widgets.register(self)
        if self.formula:
            self.formula.set_shown(p.phi is not None)
