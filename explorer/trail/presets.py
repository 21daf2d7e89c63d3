"""Each kind of wave, and the computed figures of Humpherys, Lyng and Zumbrun, as named trails."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from explorer.core.gas import gas_with
from explorer.core.parameters import Parameters, paper_rate
from explorer.table.paper import HIGH_ENERGIES, PAPER_Q

SQUARE_ENERGY = 16
GALLOPING = Parameters(q=0.499, E_A=44, k=paper_rate(44))


class Preset(NamedTuple):
    """A wave or a family of waves. The explorer opens at the last of its points.

    Attributes:
        look: what to notice. With the title it must fit two lines on a phone.
        verdict: that `look` takes for granted at every point. The page computes its own.
    """

    title: str
    look: str
    points: tuple[Parameters, ...]
    verdict: str = "stable"


def plain_gas(like: Parameters) -> Parameters:
    """Return the default wave of this model, scaled to fit this flux."""
    gas = gas_with(like.flux, like.u_plus if like.flux else 0.0)  # a flux may need u₊ > 0
    u_ig = round(gas.u_plus + (gas.sonic - gas.u_plus) * Parameters.u_ig, 9)
    q = round(0.6 * gas.q_max, 9)
    return Parameters(q, u_plus=gas.u_plus, u_ig=u_ig, flux=like.flux, model=like.model)


def bump_wave(E_A: float, like: Parameters) -> Parameters:
    """Return a wave with bump ignition, and a k that keeps its fire about 10 long.

    It has the flux and model of `like`. E_A and the bump are scaled by the height of the shock.
    """
    p = plain_gas(like)
    unit = (p.u_spike - p.u_plus) / 2
    u_ig, u_off = round(p.u_plus + unit / 2, 6), round(p.u_spike + unit / 2, 6)
    p = replace(p, E_A=(E_A := round(unit * E_A, 6)), u_ig=u_ig, u_off=u_off)
    exponent = E_A / (p.u_minus - p.u_ig) + E_A / (p.u_off - p.u_minus)
    return replace(p, k=float(f"{0.1 * math.exp(exponent):.3g}"))


def _one(title: str, look: str, verdict: str = "stable", **values: Any) -> Preset:
    return Preset(title, look, (Parameters(**values),), verdict)


def _heat(title: str, look: str, top: float = 0.5, **values: Any) -> Preset:
    return Preset(title, look, tuple(Parameters(q, **values) for q in PAPER_Q if q <= top))


def _energy(title: str, look: str, q: float, top: float) -> Preset:
    energies = (E_A for E_A in HIGH_ENERGIES if top >= E_A)
    return Preset(title, look, tuple(Parameters(q, E_A, paper_rate(E_A)) for E_A in energies))


PRESETS = {
    "galloping": Preset(
        "Galloping",
        "Two eigenvalues are unstable. Nudge the wave to watch them grow.",
        (GALLOPING,),
        "unstable",
    ),
    "majda": _one(
        "Majda’s own model: D = 0", "Fuel does not diffuse: ẑ is 1 until û reaches u_ig.", D=0
    ),
    "majda-galloping": Preset(
        "Galloping with D = 0",
        "Still unstable: galloping needs no diffusion of fuel.",
        (replace(GALLOPING, D=0),),
        "unstable",
    ),
    "power-galloping": _one(
        "Galloping with a power law",
        "Still unstable: it needs no Arrhenius law.",
        "unstable",
        q=0.499,
        E_A=24,
        k=0.5,
        phi="(u/2)^E_A",
    ),
    "larrouturou-galloping": Preset(
        "Galloping in Larrouturou’s model",
        "Still unstable, at a larger k.",
        (replace(GALLOPING, k=1.1e10, model="larrouturou"),),
        "unstable",
    ),
    "rosales-majda-galloping": Preset(
        "Galloping in Rosales and Majda’s model",
        "Still unstable: D plays no part.",
        (replace(GALLOPING, k=3.6e10, model="rosales-majda"),),
        "unstable",
    ),
    "cubic-galloping": _one(
        "Galloping with a cubic flux",
        "Still unstable: it needs no Burgers flux.",
        "unstable",
        q=0.66,
        E_A=40,
        k=2e10,
        flux="u^3/3",
    ),
    "doubled": _one(
        "A doubled gallop",
        "Nudge this unstable wave: big and small surges take turns.",
        "unstable",
        q=0.499,
        E_A=30,
        k=1.35e7,
    ),
    "chaos": _one(
        "Chaos",
        "Nudge this unstable wave: its surges never fall into a rhythm.",
        "unstable",
        q=0.499,
        E_A=30,
        k=1.66e7,
    ),
    "stall": _one(
        "A stall",
        "Nudge this unstable wave: its fire dies down, and relights much later.",
        "unstable",
        q=0.499,
        E_A=49.9,
        k=1e14,
    ),
    "step-unstable": _one(
        "Step ignition, unstable",
        "Two real eigenvalues are unstable: no oscillation.",
        "unstable",
        q=0.099,
        E_A=0,
        k=20,
        D=0,
    ),
    "weak": _one(
        "Weak wave",
        "û ends at the lower burned state. Only one q allows that.",
        E_A=0.125,
        wave="weak",
    ),
    "weak-unstable": _one(
        "Weak wave, unstable",
        "With a fast reaction, two eigenvalues are unstable.",
        "unstable",
        E_A=2,
        k=1e4,
        D=0.1,
        wave="weak",
    ),
    "znd": _one(
        "ZND wave", "No viscosity: a sharp shock, and all the burning comes after it.", wave="znd"
    ),
    "cj": _one("CJ wave", "The most heat for this speed. û sinks to 1 only like 2/|x|.", q=0.5),
    "no-heat": _one("No heat: q = 0", "û is a plain shock. The fuel burns, but to no effect.", q=0),
    "bump": _one(
        "Bump ignition",
        "As in the paper, fuel burns only for u between 1 and 2.",
        k=54.6,
        u_ig=1,
        u_off=2,
    ),
    "square": Preset(
        "Square wave",
        "The hottest gas barely burns, so the fire lags far behind.",
        (bump_wave(SQUARE_ENERGY, Parameters()),),
    ),
    # The paper's figures
    "profile-a": _one(
        "Profile (a): small q", "With almost no heat released, û is a plain shock.", q=0.001
    ),
    "profile-b": _one(
        "Profile (b): large q", "Near CJ, û overshoots the burned state u₋: the spike.", q=0.499
    ),
    "profile-c": _one(
        "Profile (c): large E_A",
        "Burning slows as û falls, so the tail is far longer.",
        q=0.499,
        E_A=4,
    ),
    "profile-d": _one(
        "Profile (d): small k",
        "A plain shock, with a long burning zone behind it.",
        q=0.499,
        k=0.125,
    ),
    "profile-e": _one(
        "Profile (e): small D",
        "Little fuel diffuses, so ẑ is 1 until û begins to rise.",
        q=0.499,
        D=0.125,
    ),
    "profile-f": _one(
        "Profile (f): small E_A",
        "û pauses on its way up: the beginning of a bench.",
        q=0.45,
        E_A=0.125,
    ),
    "large-energy": _energy(
        "Evans: large E_A, q = 0.2", "As E_A rises the curves swell, but miss 0.", q=0.2, top=44
    ),
    "large-energy-small-q": _energy(
        "Evans: large E_A, q = 0.001",
        "With so little heat, all keep well clear of 0.",
        q=0.001,
        top=40,
    ),
    "middle-energy-2": _heat(
        "Evans: E_A = 2", "As q nears CJ the curves swell, but none goes round 0.", E_A=2
    ),
    "middle-energy-4": _heat(
        "Evans: E_A = 4", "Choose the form Half-height: it winds round 0 and unwinds.", E_A=4
    ),
    "small-energy-4th": _heat(
        "Evans: E_A = 1/4", "A nose grows towards 0, yet waves exist all the way to CJ.", E_A=0.25
    ),
    "small-energy-8th": _heat(
        "Evans: E_A = 1/8",
        "The nose almost touches 0. It does so where the waves end.",
        top=0.45,
        E_A=0.125,
    ),
    "zero-energy": _heat(
        "Evans: E_A = 0", "With step ignition the waves end sooner, at q = 0.2261.", top=0.2, E_A=0
    ),
    "small-k": _heat(
        "Evans: k = 1/8", "Choose the form Half-height: it winds half a turn and back.", k=0.125
    ),
    "small-D-8th": _heat(
        "Evans: D = 1/8", "Less diffusion brings the curves no closer to 0.", D=0.125
    ),
    "small-D-16th": _heat(
        "Evans: D = 1/16", "The curves hardly change, but the contour has to grow.", D=0.0625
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
        "û rests at the weak state, and only then jumps.",
        q=0.226125505,
        E_A=0,
    ),
}


def find_preset(name: str) -> Preset:
    """Return a preset, or raise a ValueError that lists them."""
    if name not in PRESETS:
        raise ValueError(f"there is no preset {name[:40]!r}: choose one of {', '.join(PRESETS)}")
    return PRESETS[name]
