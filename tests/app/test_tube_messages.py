"""What the tube sends to the browser, unpacked as the browser does."""

import numpy as np
import pytest

from explorer import Explorer, Parameters, analyze
from explorer.app.parts.gas import FULL_SCALE, sample_gas
from explorer.trail.presets import PRESETS


@pytest.fixture
def app():
    app = Explorer()
    yield app
    app.close()


def tube_of(app):
    return app.panel("tube").children[1].children[0].children[0]


def unpack(places, levels):
    x = np.sinh(np.frombuffer(places, "<f4").astype(float))
    return x, np.frombuffer(levels, "<u2").reshape(-1, 3, len(x)) * FULL_SCALE[:, None] / 65535


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_is_sampled_from_fuel_to_burned_gas(name):
    profile = analyze(PRESETS[name].points[-1]).profile
    gas = sample_gas(profile)
    assert len(gas.x) < 250
    # All the fuel that the front sweeps up is burned, so no fire has been missed.
    assert np.trapezoid(gas.burning, gas.x) == pytest.approx(1, abs=0.05)
    u, z, _ = profile(np.array([1.05 * gas.burned - 0.05 * gas.anchor, gas.anchor + 16]))
    assert u == pytest.approx([profile.u_burned, profile.parameters.u_plus], abs=0.05)
    assert z == pytest.approx([0, 1], abs=0.01)
    assert gas.anchor >= gas.x[gas.burning.argmax()] - 1


def test_the_wave_follows_the_parameters_and_is_small(app):
    tube = tube_of(app).tube
    for p in Parameters(q=0.1), Parameters(k=1e-12), Parameters(wave="znd"):
        app.parameters = p
        x, ((u, z, light),) = unpack(tube.wave["places"], tube.wave["levels"])
        exact = app.analysis.profile(x + sample_gas(app.analysis.profile).anchor)
        apart = abs(x) > 1e-3  # from a ZND wave's shock
        np.testing.assert_allclose([u[apart], z[apart]], np.array(exact)[:2, apart], atol=1e-4)
        assert light.max() == pytest.approx(1 if p.k == 1 else 0.25, abs=1e-3)
        assert len(tube.wave["places"] + tube.wave["levels"]) < 2500
    app.parameters = Parameters(q=0.4, E_A=0)
    assert tube.wave == {"words": "No wave exists"}


def test_a_view_gets_the_frames_that_it_lacks_and_none_of_an_old_film(app):
    view, sent, motion = tube_of(app), [], app._state.motion
    view.tube.send = lambda message, buffers: sent.append((message, buffers))

    def ask(kind, **more):
        view._receive(None, {"type": kind, **more}, [])

    ask("nudge")
    film = motion.film
    assert view.tube.film["outcome"] == "recovered"
    assert view.tube.film["frames"] == len(film.t)
    assert not sent
    ask("frames", serial=film.serial, start=3)
    ((message, buffers),) = sent
    assert message["t"] == film.t[3:].tolist()
    np.testing.assert_allclose(unpack(*buffers)[1][:, 0], film.u[3:], atol=1e-4)

    ask("playhead", serial=film.serial, t=2.0)
    assert motion.playhead == 0
    motion.watched = True
    assert view.tube.film["watched"]
    ask("playhead", serial=film.serial, t=2.0)
    assert motion.playhead == 2

    app.parameters = Parameters(q=0.2)
    assert view.tube.film == {}
    ask("nudge")
    ask("frames", serial=film.serial, start=0)
    assert len(sent) == 1
