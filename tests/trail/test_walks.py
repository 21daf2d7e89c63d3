"""Walks from every kind of wave, and what the presets say of themselves."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from reference import GALLOPING

from explorer import Parameters, analyze, solve_profile, weak_heat_release
from explorer.output.image import evans_image
from explorer.output.picture import TAME, picture_of
from explorer.trail.presets import PRESETS
from explorer.trail.walks import QUESTIONS, WALKS

TWO_LINES, THREE_LINES = 82, 150  # characters, on a small phone and on a usual one
STARTS = {
    "default": Parameters(),
    "past the edge": Parameters(q=0.49, E_A=0, D=0),
    "no heat": Parameters(q=0, u_plus=0.3, u_ig=0.95),
    "CJ": Parameters(q=0.5),
    "galloping": GALLOPING,
    "weak": Parameters(q=7, E_A=2, k=1e4, D=0.1, wave="weak"),
    "no weak wave": Parameters(q=0, u_ig=1.5, u_off=2.5, wave="weak"),
    "ZND": Parameters(q=0.45, E_A=0.1, wave="znd"),
    "the paper's bump": Parameters(k=54.6, u_ig=1, u_off=2),
    "square": PRESETS["square"].points[0],
}


def flat_top(profile):
    """The share of the way from the front to the end of the tail in which û stays at its top."""
    u = profile(np.linspace(-profile.tail_length, 0, 1000))[0]
    return np.mean(u > u.max() - 0.2 * (u.max() - profile.u_burned))


def fits(name, frame):
    return len(f"{QUESTIONS[name]} {frame.caption}") <= THREE_LINES


ARRIVED = {
    "bench": lambda a: 0 < weak_heat_release(a.parameters) - a.parameters.q <= 1e-6,
    "cj": lambda a: a.parameters.q == a.parameters.q_max,
    "galloping": lambda a: a.verdict == "unstable" and a.eigenvalues[0].imag > 0,
    "znd": lambda a: a.parameters.wave == "znd",
    "square": lambda a: flat_top(a.profile) > 0.8,
}


# The walk to galloping is slow, and soon forgets where it started.
ROUTES = [(name, start) for name in WALKS for start in STARTS if name != "galloping"]
ROUTES += [("galloping", start) for start in ("weak", "the paper's bump")]


@pytest.mark.parametrize(("name", "start"), ROUTES)
def test_a_walk_arrives_and_has_a_wave_at_every_stop(name, start):
    frames, analysis = list(WALKS[name](STARTS[start], False)), None
    for frame in [frame for frame in frames if frame.stop][::-2][::-1]:
        analysis = analyze(frame.parameters, analysis)
        assert analysis.verdict in ("stable", "unstable"), analysis
    assert analysis.parameters == frames[-1].parameters
    assert ARRIVED[name](analysis)
    # A detour that changes several parameters has to name them all.
    assert all(fits(name, f) or f.caption.count(" to ") > 1 for f in frames[:-1])
    assert sorted((f.detour for f in frames), reverse=True) == [f.detour for f in frames]


def test_the_walk_to_znd_leaves_the_window_and_ends_without_a_jump():
    *viscous, last = (frame.parameters for frame in WALKS["znd"](GALLOPING, True))
    assert viscous[0] == GALLOPING
    assert all(a.k > b.k for a, b in pairwise(viscous))
    before, after = analyze(viscous[-1]), analyze(last)
    assert before.verdict == after.verdict == "stable"
    x = -np.geomspace(30, 1e6, 50)
    assert before.profile(x)[0] == pytest.approx(after.profile(x)[0], abs=0.01)


def test_a_walk_keeps_what_it_can():
    end = list(WALKS["cj"](Parameters(D=0, E_A=3, wave="znd"), False))[-1]
    assert end.parameters == Parameters(q=0.5, D=0, E_A=3, wave="znd")
    end = list(WALKS["galloping"](Parameters(D=0, wave="znd"), False))[-1]
    assert end.parameters == replace(GALLOPING, D=0)
    frames = list(WALKS["bench"](Parameters(k=math.exp(0.5)), True))
    assert all(frame.parameters.k == math.exp(frame.parameters.E_A / 2) for frame in frames)
    assert "take E_A to 0.125" in frames[0].caption


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_has_the_verdict_that_its_text_takes_for_granted(name):
    preset = PRESETS[name]
    assert {analyze(p).verdict for p in preset.points} == {preset.verdict}
    assert ("unstable" in preset.look) == (preset.verdict == "unstable")
    assert len(f"{preset.title}. {preset.look}") <= TWO_LINES


@pytest.mark.parametrize("name", ["middle-energy-4", "small-k"])
def test_curves_wrap_only_in_the_form_that_the_text_names(name):
    image = evans_image(analyze(PRESETS[name].points[-1]))
    assert "Half-height" in PRESETS[name].look
    assert picture_of(image).excursion < TAME < picture_of(image, "half-height").excursion


def test_presets_show_what_they_say():
    def wave(name):
        return solve_profile(PRESETS[name].points[-1])

    assert {p.wave for preset in PRESETS.values() for p in preset.points} == {
        "strong",
        "weak",
        "znd",
    }
    assert wave("majda")(0.0)[1] == 1
    assert wave("cj")(-1e5)[0] - 1 == pytest.approx(2e-5, rel=0.01)
    assert flat_top(wave("square")) > 0.8 > flat_top(wave("bump"))
    assert not analyze(PRESETS["step-unstable"].points[0]).eigenvalues.imag.any()


@pytest.mark.parametrize("name", ["bench", "cj", "znd"])
@pytest.mark.parametrize("phi", ["(u/2)^E_A", "u - u_ig", "E_A u"])
def test_a_walk_keeps_a_formula(name, phi):
    frames = list(WALKS[name](Parameters(q=0.02, E_A=4, phi=phi), False))
    assert {frame.parameters.phi for frame in frames} == {phi}
    assert "E_A" in phi or {frame.parameters.E_A for frame in frames} == {4}
    end = analyze(frames[-1].parameters)
    assert end.verdict in ("stable", "unstable") and ARRIVED[name](end)


@pytest.mark.parametrize("name", ["galloping", "square"])
def test_a_walk_that_drops_a_formula_says_so(name):
    frames = list(WALKS[name](Parameters(q=0.1, phi="u - u_ig"), False))
    assert all(f.parameters.phi is None and "built-in" in f.caption for f in frames)
    assert all(fits(name, frame) for frame in frames[:-1])


@pytest.mark.parametrize(
    ("name", "p"),
    [("cj", Parameters(u_ig=1.2, phi="u - 1")), ("bench", Parameters(k=1e22, phi="1e-40"))],
)
def test_a_walk_that_cannot_arrive_says_why(name, p):
    with pytest.raises(ValueError, match=r"No way to .* was found .* must"):
        list(WALKS[name](p, False))
