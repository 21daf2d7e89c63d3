"""The tube: a picture of the gas as the wave travels through it. static/tube.js animates it."""

from typing import Any

from traitlets import Dict

from explorer.app.engine.film import Film
from explorer.app.parts.assets import asset, module
from explorer.app.parts.boxes import styled
from explorer.app.parts.gas import Gas, pack_levels, pack_places, sample_gas
from explorer.app.parts.script_widget import ScriptWidget
from explorer.app.parts.ticks import number
from explorer.app.views.panel import Panel
from explorer.output.palette import VERDICTS


class Tube(ScriptWidget):
    """The values that the script draws. It sends "nudge", "frames", "playhead" and "no-movie"."""

    _esm = module("tube.js")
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
    css = "tube-panel"

    def build(self) -> None:
        self.tube = styled(Tube(), "tube")
        self.children = [self.tube]
        self._gas: Gas | None = None
        self.follow(self._draw, "scene")
        self.listen(self._describe_film, "motion.film", "motion.watched")  # even while hidden
        self._describe_film()
        self.tube.on_msg(self.state.guarded(self._receive))

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        profile = scene.analysis.profile
        self._gas = sample_gas(profile) if profile else None
        if self._gas:
            self.tube.wave = _packed(self._gas)
        else:
            self.tube.wave = {"words": VERDICTS[scene.analysis.verdict].words}

    def _describe_film(self, _: object = None) -> None:
        motion = self.state.motion
        if (film := motion.film) is None:
            self.tube.film = {}
            return
        self.tube.film = {
            "serial": film.serial,
            "frames": len(film.t),
            "outcome": film.outcome,
            "words": film.words,
            "finished": bool(film.finished),
            "loop": list(film.loop) if film.loop else None,
            "pace": film.pace,
            "watched": motion.watched,
        }

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        motion, kind = self.state.motion, message.get("type")
        if kind == "nudge":
            motion.nudge()
        elif kind == "no-movie":
            self.state.notify(f"No movie was saved: {message['reason']}.", error=True)
        elif motion.film and motion.film.serial == message.get("serial"):
            if kind == "frames":
                self._send_frames(motion.film, int(message["start"]))
            elif kind == "playhead" and motion.watched:
                motion.playhead = float(message["t"])

    def _send_frames(self, film: Film, start: int) -> None:
        """Send the frames from `start` on. Each view asks, so a late or hidden one misses none."""
        if self._gas is None or not 0 <= start < len(film.t):
            return
        new = slice(start, None)
        path = {name: getattr(film, name)[new].tolist() for name in ("t", "front", "speed")}
        levels = pack_levels(film.u[new], film.z[new], film.burning[new], self._gas)
        places = pack_places(film.x, self._gas)
        self.tube.send({"serial": film.serial, "start": start, **path}, [places, levels])
