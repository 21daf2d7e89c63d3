"""The choice of a kind of wave, and of an ignition function."""

import math
from dataclasses import replace

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.scales import adjust
from explorer.app.engine.state import State
from explorer.app.parts.boxes import row
from explorer.app.views.panel import Panel
from explorer.core.parameters import Parameters, paper_rate
from explorer.trail.walks import nearest_wave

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
}
_FIRST_CUT_OFF = 2.5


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
        self.children = [row(self.wave, self.ignition)]
        self.follow(self._draw, "parameters")

    def _change(self, p: Parameters, name: str, value: float | str, about: str) -> None:
        try:
            p, moved = adjust(p, name, value, self.state.scaled, exact=name == "wave")
            found, changes = nearest_wave(p, self.state.scaled)
            said = [about, moved, f"So that a wave exists, it took {changes}." if changes else ""]
            scaled = self.state.scaled and found.k == paper_rate(found.E_A)
            self.state.go(found, " ".join(filter(None, said)), scaled=scaled)
        finally:  # a refused choice must not stay on show
            self.redraw(self._draw)

    def _set_wave(self, wave: str) -> None:
        self._change(self.state.parameters, "wave", wave, _WAVES[wave][1])

    def _set_ignition(self, kind: str) -> None:
        p = self.state.parameters
        p = replace(p, E_A=0 if kind == "step" else p.E_A or Parameters.E_A)
        u_off = _FIRST_CUT_OFF if kind == "bump" else math.inf
        self._change(p, "u_off", u_off, _IGNITIONS[kind][1])

    def _draw(self) -> None:
        p = self.state.parameters
        self.wave.value = p.wave
        self.ignition.value = "bump" if p.u_off < math.inf else "arrhenius" if p.E_A else "step"
