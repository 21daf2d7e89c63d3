"""The tube: the wave itself, as it travels and burns. The browser animates it."""

from typing import Any

from anywidget import AnyWidget
from traitlets import Dict

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.assets import asset
from explorer.app.parts.boxes import styled
from explorer.app.parts.gas import Gas, pack_levels, pack_places, sample_gas
from explorer.app.parts.ticks import number
from explorer.app.views.panel import Panel
from explorer.output.palette import VERDICTS


class Tube(AnyWidget):
    _esm = asset("tube_gas.js", "tube_film.js", "tube_paint.js", "tube_movie.js", "tube.js")
    _css = asset("tube.css")
    wave = Dict(help="The steady wave and its words; or, with no wave, only words.").tag(sync=True)
    film = Dict(help="All of a film but its frames, which each view asks for.").tag(sync=True)


def _packed(gas: Gas) -> dict[str, Any]:
    return {
        "places": pack_places(gas.x, gas),
        "levels": pack_levels(gas.u, gas.z, gas.burning, gas),
        "tail": gas.tail,
        "words": "A detonation in a tube. Its front advances to the right into cold fuel, the fuel "
        f"burns, and the burned gas begins {number(gas.tail, 2)} units behind the front.",
    }


class TubeView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "tube-panel")
        self.tube = styled(Tube(), "tube")
        self.children = [self.tube]
        self._gas: Gas | None = None
        self.follow(self._draw, "scene")

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        profile = scene.analysis.profile
        self._gas = sample_gas(profile) if profile else None
        if self._gas:
            self.tube.wave = _packed(self._gas)
        else:
            self.tube.wave = {"words": VERDICTS[scene.analysis.verdict].words}
