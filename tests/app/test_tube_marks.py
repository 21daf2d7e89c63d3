"""The tube's glow and its marks "fire" and "front", against the wave itself."""

import re
from contextlib import suppress

import numpy as np
import pytest

from explorer import Explorer, NoProfileError, Parameters, UnresolvedError, solve_profile
from explorer.app.engine.landmarks import fire_at, shock_at
from explorer.app.engine.state import State
from explorer.app.parts.gas import light_of, sample_gas
from explorer.app.views.simulation import SimulationView
from explorer.app.views.tube import TubeView
from explorer.trail.presets import PRESETS, bump_wave

SMOULDERING = Parameters(q=0.469, E_A=55.5)
SHORT_BENCH = Parameters(q=0.36525, E_A=2.9231, k=1687.3, D=0)


def slider_points(count):
    random = np.random.default_rng(1)
    for _ in range(count):
        E_A = random.choice([0, random.uniform(0, 2), random.uniform(0, 60)])
        u_plus = random.choice([0, random.uniform(0, 0.6)])
        yield Parameters(
            q=(1 - u_plus) ** 2 / 2 * random.choice([1, random.uniform()]),
            E_A=E_A,
            k=10 ** random.uniform(-4, 3 + E_A / 4),
            D=random.choice([0, 10 ** random.uniform(-3, 1.2)]),
            u_plus=u_plus,
            u_ig=u_plus + random.uniform(0.01, 0.3),
            wave=random.choice(["strong", "strong", "weak", "znd"]),
        )


@pytest.fixture(scope="module")
def waves():
    points = [SMOULDERING, SHORT_BENCH, *(preset.points[-1] for preset in PRESETS.values())]
    profiles = [
        solve_profile(p) for p in (*points, *(bump_wave(E_A, Parameters()) for E_A in (4, 8, 24)))
    ]
    for p in slider_points(150):
        with suppress(NoProfileError, UnresolvedError):
            profiles.append(solve_profile(p))
    assert len(profiles) > 120
    return [(profile, sample_gas(profile)) for profile in profiles]


def is_on_shock(place, u_at):
    """Whether u falls nearly as much across this place as across any other."""
    x = np.append(np.linspace(-100, 20, 2401), place)
    falls = u_at(x - 1) - u_at(x + 1)
    return falls[-1] > 0.65 * falls.max() or falls[-1] > 0.9


def test_the_fire_is_marked_where_the_fuel_goes(waves):
    for profile, gas in waves:
        _, z, y = profile(gas.fire)
        assert 0.15 < z + profile.diffusivity * y < 0.91, profile.parameters


def test_only_fast_burning_is_bright_and_all_fast_fires_are(waves):
    for profile, gas in waves:
        light = light_of(gas.x, gas.burning, gas)
        assert (gas.burning[light > 0.3] > 5e-4).all(), profile.parameters
        assert light.max() > (0.99 if gas.burning.max() > 0.05 else 0.05), profile.parameters
        if gas.burning.max() < 1e-4:  # a smoulder glows only where its fuel goes
            assert light[gas.z > 0.995].max() < 0.02, profile.parameters
            assert np.interp(gas.fire, gas.x, light) > light.max() / 4, profile.parameters


def test_a_square_waves_distant_fire_is_bright():
    gas = sample_gas(solve_profile(PRESETS["square"].points[-1]))
    assert gas.fire < -1000
    assert np.interp(gas.fire, gas.x, light_of(gas.x, gas.burning, gas)) > 0.9


def test_the_front_is_marked_on_the_shock(waves):
    for profile, gas in waves:
        assert is_on_shock(gas.shock, lambda x, wave=profile: wave(x)[0]), profile.parameters


def test_a_lesser_blast_behind_the_front_does_not_take_its_mark():
    x = np.linspace(-60, 20, 801)
    u = [1.2 / (1 + np.exp(x)) + blast / (1 + np.exp(x + 30)) for blast in (1.4, 3)]
    assert shock_at(x, np.array(u)) == pytest.approx([0, -30], abs=0.1)


def test_a_nudge_behind_a_slow_weak_wave_is_no_bench():
    state = State(Parameters(E_A=0, k=0.0665, D=0, u_ig=0.0253, wave="weak"))
    state.motion.nudge()
    assert state.motion.film.leader == "front"


def test_a_fire_that_is_out_has_no_place():
    places = fire_at(np.array([-4.0, -2, 0]), np.array([[1, 0], [1e-4, 0]]))
    np.testing.assert_equal(places, [-3, np.nan])


@pytest.fixture
def open_tube():
    app = Explorer()

    def open_at(p):
        app.parameters = p
        view = TubeView(app._state, app._bridge)
        view._draw()
        return view, app

    yield open_at
    app.close()


@pytest.mark.parametrize(
    ("p", "words"),
    [
        (SMOULDERING, "The fire smoulders [\\d.]+·10¹³ units behind the front"),
        (PRESETS["step-unstable"].points[-1], "The fire burns 9[\\d.]* units ahead of the front"),
        (Parameters(wave="znd"), "The fire burns at the front"),
    ],
)
def test_the_description_agrees_with_the_picture(open_tube, p, words):
    assert re.search(words, open_tube(p)[0].tube.wave["words"])


@pytest.mark.parametrize(
    ("p", "leader"),
    [
        (PRESETS["bench-c"].points[-1], "fire"),
        (PRESETS["weak"].points[-1], "front"),
        (SMOULDERING, "front"),
        pytest.param(PRESETS["step-unstable"].points[-1], "fire", marks=pytest.mark.slow),
        pytest.param(PRESETS["galloping"].points[-1], "front", marks=pytest.mark.slow),
        pytest.param(Parameters(q=0.499, E_A=49.9, k=1e14), "front", marks=pytest.mark.slow),
    ],
)
def test_every_frame_is_marked_and_the_plots_name_what_they_follow(open_tube, p, leader):
    (view, app), sent = open_tube(p), []
    plots = SimulationView(app._state, app._bridge)
    app._state.motion.nudge()
    film, anchor = app._state.motion.film, view._gas.anchor
    view.tube.send = lambda message, _: sent.append(message)
    view._send_frames(film, 0)
    for u, shock in zip(film.u, sent[0]["shock"], strict=True):
        assert is_on_shock(shock + anchor, lambda x, u=u: np.interp(x, film.x, u))
    assert sent[0]["fire"][0] == pytest.approx(view.tube.wave["fire"], rel=0.02, abs=3)

    followed = sent[0]["fire" if leader == "fire" else "shock"][0] + anchor
    assert plots.path.x[0] == pytest.approx(followed, abs=3)  # the shock's half width
    assert view.tube.film["leader"] == leader
    assert plots.trace.decorations.title == f"Speed of the {leader}"
    assert f"line is the {leader}" in plots.picture.decorations.caption
