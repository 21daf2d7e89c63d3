"""The computed figures of Humpherys, Lyng and Zumbrun, and galloping, as named trails."""

from typing import NamedTuple

from explorer.core.parameters import Parameters, paper_rate
from explorer.study.points import HIGH_ENERGIES, PAPER_Q


class Preset(NamedTuple):
    """A wave or a family of waves. The explorer opens at the last of its points."""

    title: str
    look: str
    points: tuple[Parameters, ...]


def _one(title: str, look: str, **values: float) -> Preset:
    return Preset(title, look, (Parameters(**values),))  # type: ignore[arg-type]


def _heat(title: str, look: str, top: float = 0.5, **values: float) -> Preset:
    return Preset(title, look, tuple(Parameters(q, **values) for q in PAPER_Q if q <= top))  # type: ignore[arg-type]


def _energy(title: str, look: str, q: float, low: float, top: float) -> Preset:
    energies = (E_A for E_A in HIGH_ENERGIES if low <= E_A <= top)
    return Preset(title, look, tuple(Parameters(q, E_A, paper_rate(E_A)) for E_A in energies))


PRESETS = {
    "profile-a": _one(
        "Profile (a): small q",
        "With almost no heat released, û is a Burgers shock and the reaction just follows it.",
        q=0.001,
    ),
    "profile-b": _one(
        "Profile (b): large q",
        "Near the CJ boundary û overshoots u₋: that is the combustion spike.",
        q=0.499,
    ),
    "profile-c": _one(
        "Profile (c): large E_A",
        "The reaction slows as û falls, so the spike is taller and the tail far longer.",
        q=0.499,
        E_A=4,
    ),
    "profile-d": _one(
        "Profile (d): small k",
        "A slow reaction leaves a plain shock with a long burning zone behind it.",
        q=0.499,
        k=0.125,
    ),
    "profile-e": _one(
        "Profile (e): small D",
        "Little reactant diffuses forwards, so ẑ stays at 1 until û has begun to rise.",
        q=0.499,
        D=0.125,
    ),
    "profile-f": _one(
        "Profile (f): small E_A",
        "û pauses near the weak state on its way up: the beginning of a bench.",
        q=0.45,
        E_A=0.125,
    ),
    "large-energy": _energy(
        "Evans: large E_A, q = 0.2",
        "E_A rises from 1 to 44 with k = exp(E_A/2). The curves swell, but none goes round 0.",
        0.2,
        1,
        44,
    ),
    "large-energy-small-q": _energy(
        "Evans: large E_A, q = 0.001",
        "With so little heat released, the curves keep well clear of 0 however large E_A is.",
        0.001,
        1,
        40,
    ),
    "middle-energy-2": _heat(
        "Evans: E_A = 2",
        "As q nears 1/2 the curves swell, and a nose points at 0 without reaching it.",
        E_A=2,
    ),
    "middle-energy-4": _heat(
        "Evans: E_A = 4",
        "The last curves wrap round 0 and unwrap again. Scrub along the contour to follow it.",
        E_A=4,
    ),
    "small-energy-4th": _heat(
        "Evans: E_A = 1/4",
        "A nose grows towards 0 as q rises, and waves still exist all the way to CJ.",
        E_A=0.25,
    ),
    "small-energy-8th": _heat(
        "Evans: E_A = 1/8",
        "The nose almost touches 0. It arrives at q_weak, just where the wave ceases to exist.",
        top=0.45,
        E_A=0.125,
    ),
    "zero-energy": _heat(
        "Evans: E_A = 0",
        "Step ignition has the same nose, and its waves end sooner, at q = 0.2261.",
        top=0.2,
        E_A=0,
    ),
    "small-k": _heat(
        "Evans: k = 1/8",
        "Long tails make the curves wrap part of the way round 0 and come back.",
        k=0.125,
    ),
    "small-D-8th": _heat(
        "Evans: D = 1/8", "Less diffusion brings the curves no closer to 0.", D=0.125
    ),
    "small-D-16th": _heat(
        "Evans: D = 1/16",
        "The curves hardly change, but the bound's radius has begun to grow like 1/(4D).",
        D=0.0625,
    ),
    "bench-a": _one(
        "Bench (a): q = 0.1",
        "Far from the edge, û rises straight past the weak state.",
        q=0.1,
        E_A=0,
    ),
    "bench-b": _one("Bench (b): q = 0.2", "û slows down as it nears the weak state.", q=0.2, E_A=0),
    "bench-c": _one(
        "Bench (c): 10⁻⁵ from the edge",
        "û follows the weak detonation, rests on its end state, and only then jumps to u₋.",
        q=0.226125505,
        E_A=0,
    ),
    "galloping": _one(
        "Galloping",
        "The image goes twice round 0: two eigenvalues are unstable. Open Simulation to watch it.",
        q=0.499,
        E_A=44,
        k=paper_rate(44),
    ),
}


def find_preset(name: str) -> Preset:
    """Return a preset, or raise a ValueError that lists them."""
    if name not in PRESETS:
        raise ValueError(f"there is no preset {name[:40]!r}: choose one of {', '.join(PRESETS)}")
    return PRESETS[name]
