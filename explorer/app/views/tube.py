"""The tube: a picture of the gas as the wave travels through it. static/tube.js animates it."""

import math
from typing import Any

import numpy as np
from traitlets import Dict

from explorer.app.engine.film import Film
from explorer.app.engine.landmarks import SMOULDER
from explorer.app.parts.assets import asset, module
from explorer.app.parts.boxes import styled
from explorer.app.parts.gas import Gas, fires_in, light_of, pack_levels, pack_places, sample_gas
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


def _packed(gas: Gas, least_tail: float) -> dict[str, Any]:
    return {
        "places": pack_places(gas.x, gas),
        "levels": pack_levels(gas.u, gas.z, light_of(gas.x, gas.burning, gas), gas),
        "shock": gas.shock - gas.anchor,
        "fire": gas.fire - gas.anchor,
        "tail": max(gas.anchor - gas.burned, least_tail),
        "words": _describe(gas),
    }


def _describe(gas: Gas) -> str:
    def place(x: float) -> str:
        distance = abs(x - gas.shock)
        if distance < 1.5:
            return "at the front"
        side = "behind" if x < gas.shock else "ahead of"
        return f"{number(float(f'{distance:.2g}'))} units {side} the front"

    is_slow = np.interp(gas.fire, gas.x, gas.burning) < SMOULDER
    return (
        "A detonation in a tube. Its front advances to the right into cold fuel. "
        f"The fire {'smoulders' if is_slow else 'burns'} {place(gas.fire)}, "
        f"and the burned gas begins {place(gas.burned)}."
    )


class TubeView(Panel):
    css = "tube-panel"

    def build(self) -> None:
        self.tube = styled(Tube(), "tube")
        self.children = [self.tube]
        self._gas: Gas | None = None
        self._least_tail = 0.0
        self.follow(self._hold_scale, "walker.walk")
        self.follow(self._draw, "scene")
        self.listen(self._describe_film, "motion.film", "motion.watched")  # even while hidden
        self._describe_film()
        self.tube.on_msg(self.state.guarded(self._receive))

    def _hold_scale(self) -> None:
        """Make room from the start for the wave at which a walk to the edge ends."""
        walk = self.state.walker.walk
        last = walk.stops[walk.last].analysis.profile if walk and walk.nears_edge else None
        gas = sample_gas(last) if last else None
        self._least_tail = gas.anchor - gas.burned if gas else 0.0

    def _draw(self) -> None:
        if (scene := self.state.scene) is None:
            return
        profile = scene.analysis.profile
        self._gas = sample_gas(profile) if profile else None
        if self._gas:
            self.tube.wave = _packed(self._gas, self._least_tail)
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
            "brief": film.brief,
            "finished": bool(film.finished),
            "loop": list(film.loop) if film.loop else None,
            "pace": film.pace,
            "leader": film.leader,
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
        if (gas := self._gas) is None or not 0 <= start < len(film.t):
            return
        new = slice(start, None)
        path = {name: getattr(film, name)[new].tolist() for name in ("t", "front", "speed")}
        path["shock"] = (film.shock[new] - gas.anchor).tolist()
        fires = fires_in(film.x, film.burning[new], gas) - gas.anchor
        path["fire"] = [None if math.isnan(x) else x for x in fires.tolist()]
        light = light_of(film.x, film.burning[new], gas)
        levels = pack_levels(film.u[new], film.z[new], light, gas)
        places = pack_places(film.x, gas)
        self.tube.send({"serial": film.serial, "start": start, **path}, [places, levels])
