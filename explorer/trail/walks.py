"""Routes through parameter space, from any wave: to the bench, CJ, galloping, ZND, a square wave.

Each takes the present point and whether k follows E_A. A caption is shown after the walk's
question, and the two must fit three lines on a phone. The last caption is the answer, except that
the page words those of the bench and CJ from what it has measured.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.atlas.hopf import neutral_zero
from explorer.core.analysis import analyze
from explorer.core.errors import UnresolvedError
from explorer.core.gas import gas_of
from explorer.core.ignition import ignition_of
from explorer.core.kinds import ignored_by, kind_of
from explorer.core.parameters import FIELDS, Parameters, paper_rate
from explorer.core.profile.weak import weak_heat_release
from explorer.trail.presets import SQUARE_ENERGY, bump_wave, plain_gas
from explorer.trail.stretches import (
    CLOSEST,
    FRAMES,
    Frame,
    changed,
    close_in,
    highest_q,
    leg,
    log_peak_rate,
    with_log_peak_rate,
)

__all__ = ["CLOSEST", "QUESTIONS", "WALKS", "list_changes", "nearest_wave"]

_INVISCID_RATE = 1e-3  # the burning zone is then a thousand times as long as the front is wide
CALM, WILD = 20, 44  # the sensitivities between which the walk to galloping goes
_SPIKE_RATE = 3.0  # kφ at the spike, near the middle of each model's window of galloping
_MOST_TURNS = 150  # of a detour: enough to double k across its whole range


def _strong(p: Parameters) -> Parameters:
    return p if p.wave == "strong" else changed(p, wave="strong")


def _ignites_early(p: Parameters) -> bool:
    return p.u_ig < gas_of(p).sonic


def _try_energy(p: Parameters, E_A: float, scaled: bool, faster: bool) -> Parameters | None:
    """Return `p` at this E_A, if that makes cool gas burn faster, or slower, as wanted.

    It does for a built-in function. A formula may use E_A in any way, or not at all.
    """
    k = paper_rate(E_A) if scaled else p.k
    if p.phi is None:
        return changed(p, E_A=E_A, k=k)
    with suppress(ValueError):
        cool = (gas_of(p).sonic - p.u_ig) / 2
        before, after = (ignition_of(x).floored(cool)[0] for x in (p, replace(p, E_A=E_A, k=k)))
        helps = after > 1.05 * before if faster else after < before / 1.05
        if helps and "E_A" not in ignored_by(p):
            return changed(p, E_A=E_A, k=k)
    return None


def _with_low_threshold(p: Parameters) -> Parameters:
    return changed(p, u_ig=float(f"{p.u_plus + (gas_of(p).sonic - p.u_plus) / 10:.12g}"))


def _detour(
    p: Parameters,
    turn: Callable[[Parameters], Parameters],
    arrived: Callable[[Parameters], bool],
    place: str,
) -> tuple[Parameters, str]:
    """Repeat a change until the edge is of the kind wanted. Also say what was changed."""
    goal, reason = p, f"{_MOST_TURNS} changes of E_A and k did not lead there"
    for _ in range(_MOST_TURNS):
        if arrived(goal):
            q = min(p.q, 0.9 * highest_q(goal))
            return replace(goal, q=q), list_changes(p, goal, FIELDS[1:])
        try:
            goal = turn(goal)
        except ValueError as error:
            reason = f"on the way, {error}"
            break
    raise ValueError(f"No way to {place} was found with this ignition function: {reason}")


def list_changes(p: Parameters, goal: Parameters, names: Iterable[str]) -> str:
    """Say to what values these parameters went, if they moved."""
    moved = (name for name in names if getattr(goal, name) != getattr(p, name))
    return ", ".join(f"{name} to {getattr(goal, name):.3g}" for name in moved)


def _with_bench(p: Parameters, scaled: bool) -> tuple[Parameters, str]:
    """Return a strong wave of a gas that has a weak one, and what was changed."""

    def ignite_sooner(p: Parameters) -> Parameters:
        if p.u_ig > (gas_of(p).sonic + p.u_plus) / 2:  # the weak state lies above u_ig
            return _with_low_threshold(p)
        if p.E_A > 0.01 and (sooner := _try_energy(p, p.E_A / 2, scaled, faster=True)):
            return sooner
        return changed(p, k=2 * p.k)

    def has_bench(p: Parameters) -> bool:
        return _ignites_early(p) and highest_q(p) < 0.95 * p.q_max

    return _detour(p, ignite_sooner, has_bench, "a bench")


def nearest_wave(p: Parameters, scaled: bool) -> tuple[Parameters, str]:
    """Return `p` if it has a wave, or else a nearby point that has. Also say what was changed."""
    with suppress(UnresolvedError, ValueError):  # none was found, and the verdict will say so
        if kind_of(p).finds_q and weak_heat_release(p) is None:
            goal, changes = _with_bench(_strong(p), scaled)
            return replace(goal, q=p.q, wave=p.wave), changes
        if not (kind_of(p).finds_q or p.q < (edge := highest_q(p)) or edge == p.q_max):
            goal = replace(p, q=float(f"{0.9 * edge:.2g}"))
            return goal, list_changes(p, goal, ["q"])
    return p, ""


def to_bench(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Walk to the edge: q_weak, or a fold just past it."""
    p = _strong(p)
    if not _ignites_early(p) or highest_q(p) == p.q_max:
        goal, changes = _with_bench(p, scaled)
        yield from leg(p, goal, f"First, for a gas that ignites more easily, we take {changes}.")
        p = goal
    yield from close_in(p, "As q nears the edge, watch û for a bench and the image for a nose.")


def to_cj(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Walk to q_max. A ZND wave stays one."""

    def ignite_later(p: Parameters) -> Parameters:
        if not _ignites_early(p):  # gas at the CJ state would not burn out
            return _with_low_threshold(p)
        if p.E_A <= 30 and (later := _try_energy(p, max(2 * p.E_A, 1 / 16), scaled, faster=False)):
            return later
        return changed(p, k=p.k / 10)

    def reaches_cj(p: Parameters) -> bool:
        return _ignites_early(p) and highest_q(p) == p.q_max

    p = _strong(p) if kind_of(p).viscous else p
    if not reaches_cj(p):
        goal, changes = _detour(p, ignite_later, reaches_cj, "CJ")
        yield from leg(p, goal, f"This gas’s waves end too soon, so first we take {changes}.")
        p = goal
    caption = "As q rises, u₋ sinks towards the weak state. Watch the tail."
    yield from close_in(p, caption)
    yield Frame(replace(p, q=p.q_max), True, caption)


def _on_line(p: Parameters, unit: float | None, sensitivity: float) -> Parameters:
    """With no `unit`, E_A is the sensitivity and k the paper's. Otherwise kφ(spike) is held."""
    if unit is None:
        return replace(p, E_A=sensitivity, k=paper_rate(sensitivity))
    E_A = round(unit * sensitivity, 9)
    return replace(p, E_A=E_A, k=_SPIKE_RATE * math.exp(E_A / (p.u_spike - p.u_ig)))


def galloping_line(gas: Parameters) -> Callable[[float], Parameters] | None:
    """Return waves close to CJ that are stable at CALM and unstable at WILD, if some are found."""
    units: list[float | None] = [None]
    if gas.flux or gas.model != Parameters.model:
        # The paper's k misses these windows. Their tips are about where ln φ is as steep at the
        # spike, over the height of the shock, as it is in the default gas.
        span, usual = gas.u_spike - gas.u_ig, Parameters().u_spike - Parameters.u_ig
        unit = (span / usual) ** 2 * 2 / (gas.u_spike - gas.u_plus)
        units = [float(f"{factor * unit:.2g}") for factor in (1, 1.4, 0.7, 2, 0.5)]
    for one in units if _ignites_early(gas) else []:
        line = partial(_on_line, replace(gas, q=0.998 * gas.q_max, phi=None, u_off=math.inf), one)
        with suppress(ValueError):  # E_A or k is out of range
            if [analyze(line(end)).verdict for end in (CALM, WILD)] == ["stable", "unstable"]:
                return line
    return None


def to_galloping(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Cross the Hopf boundary close to CJ, by raising E_A and k together."""
    p = _strong(p)
    own = galloping_line(p)
    if (at := own or galloping_line(plain_gas(p))) is None:
        raise ValueError("No way to galloping was found with this flux, for E_A up to 100")
    if own:
        why = "With the built-in φ. " if p.phi else ""
    else:
        why = f"With {'φ, ' if p.phi else ''}D, u₊ and u_ig reset. "
    yield from leg(p, at(CALM), f"{why}First we go near CJ, and make k follow E_A.")
    onset = f"E_A = {neutral_zero(analyze(at(WILD)), at(CALM)).parameters.E_A:.2f}"
    caption = f"{why}E_A rises, and k with it. Watch the image as it passes {onset}."
    for i in range(1, (WILD - CALM) // 2 * FRAMES):
        yield Frame(at(CALM + 2 * i / FRAMES), i % FRAMES == 0, caption)
    answer = f"The wave turns unstable at {onset}, where two eigenvalues cross the imaginary axis."
    yield Frame(at(WILD), True, why + answer)


def to_znd(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Lower k, which is to lower the viscosity, and then drop the viscosity altogether."""
    p = _strong(p)
    if "u_off" in ignored_by(p):
        p = replace(p, u_off=math.inf)
    if p.u_off < p.u_spike + 0.1:  # nothing would burn behind a sharp shock
        goal = changed(p, u_off=p.u_spike + 0.5)
        yield from leg(p, goal, f"First we take u_off to {goal.u_off:.3g}.", stops=2)
        p = goal
    slow = with_log_peak_rate(p, min(math.log(_INVISCID_RATE), log_peak_rate(p) - math.log(10)))
    stops = min(max(round(2 * math.log10(p.k / slow.k)), 1), 12)
    caption = "A smaller k acts like less viscosity, so k falls."
    for i, k in enumerate(np.geomspace(p.k, slow.k, 1 + stops * FRAMES).tolist()):
        point = changed(p, k=float(f"{k:.3g}") if i else p.k)
        yield Frame(point, i % FRAMES == 0, caption)
    ending = "Without viscosity the wave is a sharp shock, with all its fire behind: the ZND wave."
    yield Frame(replace(point, wave="znd"), True, ending)


def to_square(p: Parameters, scaled: bool) -> Iterator[Frame]:
    """Go to bump ignition, and raise E_A until the fire lags far behind the front."""
    p = _strong(p)
    try:
        square = bump_wave(SQUARE_ENERGY, p)
    except ValueError as error:
        raise ValueError(f"No way to a square wave was found with this flux: {error}") from None
    D = min(p.D, 1)  # more diffusion would blur the fire
    why = "With the built-in φ. " if p.phi else ""
    yield from leg(p, replace(bump_wave(2, p), D=D), f"{why}First we go to bump ignition.")
    caption = f"{why}E_A rises, and k makes up for it. Watch the top of û."
    for i in range(1, (SQUARE_ENERGY - 2) * FRAMES // 2):
        yield Frame(replace(bump_wave(2 + 2 * i / FRAMES, p), D=D), i % FRAMES == 0, caption)
    answer = f"{why}The fire lags far behind the front, and û gets a flat top: a square wave."
    yield Frame(replace(square, D=D), True, answer)


WALKS = {
    "bench": to_bench,
    "cj": to_cj,
    "galloping": to_galloping,
    "znd": to_znd,
    "square": to_square,
}
QUESTIONS = {
    "bench": "With ever more heat, does the wave go unstable, or cease to exist?",
    "cj": "What becomes of the wave at CJ, the most heat that it can take?",
    "galloping": "Can very sensitive burning make a wave unstable?",
    "znd": "What is left of the wave without viscosity?",
    "square": "What if the hottest gas burns slowly?",
}
