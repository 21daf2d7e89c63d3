"""The choice of a kind of wave, and of an ignition function."""

import math
from dataclasses import replace

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.formula import FIRST_CUT_OFF, as_formula, with_formula, with_shape
from explorer.app.engine.scales import adjust
from explorer.app.engine.state import State
from explorer.app.parts.boxes import row
from explorer.app.views.formula import FormulaBox
from explorer.app.views.panel import Panel
from explorer.core.kinds import ignored_by
from explorer.core.parameters import Parameters, paper_rate
from explorer.trail.walks import list_changes, nearest_wave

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
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "kinds")
        self.wave, self.ignition = (
            self.choice(text, [(name, value) for value, (name, _) in choices.items()], action)
            for text, choices, action in (
                ("kind of wave", _WAVES, self._set_wave),
                ("ignition", _IGNITIONS, self._set_ignition),
            )
        )
        self.formula: FormulaBox | None = None  # made on first use
        self.children = [row(self.wave, self.ignition)]
        self.follow(self._draw, "parameters")

    def _change(self, p: Parameters, name: str, value: float | str, about: str) -> None:
        try:
            p, moved = adjust(p, name, value, self.state.scaled, exact=name == "wave")
            self._land(p, about, moved)
        finally:  # a refused choice must not stay on show
            self.redraw(self._draw)

    def _land(self, p: Parameters, *said: str) -> None:
        """Go to `p`, or to the nearest point that has a wave."""
        tied = self.state.scaled and p.k == paper_rate(p.E_A) and "E_A" not in ignored_by(p)
        found, changes = nearest_wave(p, tied)
        if changes:
            said += (f"So that a wave exists, it took {changes}.",)
        scaled = tied and found.k == paper_rate(found.E_A)
        self.state.go(found, " ".join(filter(None, said)), scaled=scaled)

    def _set_shape(self, text: str, about: str) -> None:
        before = self.state.parameters
        p = with_shape(before, text)
        changes = list_changes(before, p, ["E_A", "k"])
        self.state.typed = None
        self._land(p, about, f"To suit it, it took {changes}." if changes else "")

    def _set_wave(self, wave: str) -> None:
        self._change(self.state.parameters, "wave", wave, _WAVES[wave][1])

    def _set_ignition(self, kind: str) -> None:
        p = self.state.parameters
        if kind == "own":  # the same function to begin with, so that the wave stays
            try:
                return self._land(with_formula(p, as_formula(p)), _IGNITIONS[kind][1])
            finally:
                self.redraw(self._draw)
        p = replace(p, phi=None, E_A=0 if kind == "step" else p.E_A or Parameters.E_A)
        u_off = FIRST_CUT_OFF if kind == "bump" else math.inf
        self._change(p, "u_off", u_off, _IGNITIONS[kind][1])

    def _draw(self) -> None:
        p = self.state.parameters
        self.wave.value = p.wave
        built_in = "bump" if p.u_off < math.inf else "arrhenius" if p.E_A else "step"
        self.ignition.value = "own" if p.phi else built_in
        if p.phi and self.formula is None:
            self.formula = FormulaBox(self.state, self.bridge, self._set_shape)
            self.children = [*self.children, self.formula]
            self.state.widgets.register(self)
        if self.formula:
            self.formula.set_shown(p.phi is not None)
