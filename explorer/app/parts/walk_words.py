"""What the page says of a walk: its question, what is going on, and the answer that it found."""

from explorer.app.engine.scene import Scene
from explorer.app.engine.walk import Walk
from explorer.app.parts.ticks import number
from explorer.app.parts.words import explained, markup
from explorer.core.analysis import Verdict
from explorer.output.picture import Picture
from explorer.trail.walks import QUESTIONS

LEAST_BENCH = 1.5  # a shorter one cannot be told from the slope of the front
_TOUCHING = 0.01  # a nose that is nearer 0 than this seems to touch it


def length_text(length: float) -> str:
    """Write a length to two digits."""
    rounded = float(f"{length:.2g}")
    return f"{rounded:,g}" if rounded < 1e5 else number(rounded, 2)


def question(name: str, caption: str = "") -> str:
    """Return HTML for a walk's question, and what is going on."""
    return f"<b>{markup(QUESTIONS[name])}</b> {explained(caption)}"


def answer(walk: Walk, picture: Picture | None) -> str:
    """Answer a walk's question, from the waves since its detour and the last one's `picture`."""
    verdicts = [v for i, v in sorted(walk.verdicts.items()) if not walk.frames[i].detour]
    if verdicts[-1] not in (Verdict.STABLE, Verdict.UNSTABLE):
        return "The walk has ended without a verdict on its wave, so its question stays open."
    first, last = walk.scenes()[0], walk.stops[walk.last]
    if walk.name == "bench":
        return _bench_answer(last, picture, _fate(verdicts))
    if walk.name == "cj":
        return _cj_answer(first, last, _fate(verdicts))
    return walk.frames[-1].caption


def _fate(verdicts: list[Verdict]) -> str:
    """Say what became of the wave's stability, in words that follow "the wave"."""
    first, last = verdicts[0], verdicts[-1]
    if set(verdicts) == {last}:
        return f"stays {last}"
    if {first, last} == {Verdict.STABLE, Verdict.UNSTABLE}:
        return f"turns {last}"
    return f"ends up {last}"


def _heat(scene: Scene) -> str:
    return f"q = {scene.parameters.q:.6g}".replace(" ", "\N{NO-BREAK SPACE}")


def _bench_answer(last: Scene, picture: Picture | None, fate: str) -> str:
    signs = []
    if (bench := last.summary().bench) > LEAST_BENCH:
        signs.append(f"its bench has grown to {length_text(bench)}")
    if picture and abs(picture.values).min() < _TOUCHING:
        signs.append("its nose all but touches 0")
    ending = f": {', and '.join(signs)}" if signs else ""
    return f"The wave {fate}, and ceases to exist just past {_heat(last)}{ending}."


def _cj_answer(first: Scene, last: Scene, fate: str) -> str:
    before, after = first.summary().tail, last.summary().tail
    tail = f"has grown from {length_text(before)} to" if after > 1.2 * before else "has length"
    return (
        f"The wave {fate} on its way to CJ, at {_heat(last)}. There u₋ meets the "
        f"weak state, and the tail {tail} {length_text(after)}."
    )
