"""Other fluxes and models on the page."""

from dataclasses import replace

import numpy as np
import pytest
from test_app import notice, panel

from explorer import Explorer, Parameters, analyze
from explorer.app.engine.scales import adjust, scale_of
from explorer.app.parts.gas import FULL_SCALE, pack_levels, sample_gas
from explorer.app.parts.slices import plane_through, usable_axes
from explorer.app.views.maps import show_window
from explorer.app.views.models import FLUXES
from explorer.trail.presets import GALLOPING
from explorer.trail.walks import WALKS

CUBIC = Parameters(flux="u^3/3")
ODD_SIZES = [
    Parameters(0.001, 0.005, u_ig=0.0005, flux="100u^2"),
    Parameters(6, 20, u_ig=2, flux="u^2/50"),
    Parameters(u_plus=0.05, flux="u ln(u)"),
]


def opened(p):
    app = Explorer(p)
    return app, panel(app, "controls"), panel(app, "verdict").text


@pytest.mark.parametrize(
    "start", [Parameters(q=0.5), GALLOPING, Parameters(E_A=0.125, wave="weak", u_ig=0.6, k=20)]
)
def test_every_choice_lands_on_a_wave_and_the_verdict_names_it(start):
    app, controls, banner = opened(start)
    models, equations = controls.models, set()
    for model, name in ("larrouturou", "Larrouturou’s"), ("rosales-majda", "Rosales and Majda’s"):
        models.model.value = model
        assert app.parameters.model == model and name in banner.value.partition("mx-details")[0]
        equations.add(models.equations.value)
        for label, flux in list(FLUXES.items())[-2::-1]:
            models.flux.value = label
            assert app.parameters.flux == flux
            assert app.analysis.verdict in ("stable", "unstable"), app.parameters
            assert (f"f = {flux}" in banner.value) == bool(flux)
    assert controls.boxes["D"].value == "not used" and "D" not in usable_axes(app.parameters)
    models.model.value = "majda"
    assert "model" not in banner.value and models.equations.value not in equations


def test_a_refused_flux_stays_in_its_box_with_the_reason():
    app, controls, _ = opened(Parameters())
    models = controls.models
    models.flux.value = "Your own…"
    assert (app.parameters.flux, models.box.value) == ("u^2/2", "u^2/2")
    for text, why in ("u^2/2 - u^4/20", "not convex at u = 1.29"), ("<b>", "character 1"):
        models.box.value = text
        assert why in models.remark.value and "still that of f = u^2/2" in models.remark.value
        assert (models.box.value, app.parameters.flux) == (text, "u^2/2")
        assert "<b>" not in models.remark.value
    models.box.value = " u^3/3"
    assert (app.parameters, models.flux.value) == (CUBIC, "Your own…")
    assert "0.6667" in notice(app) and "1.732" in notice(app)


@pytest.mark.parametrize("flux", ["100u^2", "u^1.5", "u^2/50", None])
@pytest.mark.parametrize(
    "p", [replace(CUBIC, q=0.66), replace(CUBIC, q=2 / 3), replace(CUBIC, u_ig=1.2, u_off=1.8)]
)
def test_what_a_new_flux_has_no_room_for_gives_way(p, flux):
    moved, words = adjust(p, "flux", flux, scaled=False, exact=True)
    assert (moved.flux, moved.is_cj) == (flux, p.is_cj)
    for name in "q", "u_ig", "u_off":
        assert (getattr(moved, name) != getattr(p, name)) == (f"{name} " in words), words


@pytest.mark.parametrize("p", [CUBIC, *ODD_SIZES], ids=lambda p: p.flux)
def test_ranges_axes_and_colours_follow_the_flux(p):
    app, controls, _ = opened(p)
    slider = controls.sliders["q"]
    slider.value = slider.max // 2
    assert app.parameters.q == pytest.approx(p.q_max / 2, rel=0.01)
    slider.value = slider.max
    assert app.parameters.is_cj
    for name in "q", "u_plus", "u_ig", "u_off":
        scale = scale_of(name, p)
        values = [scale.at_notch(notch) for notch in range(controls.sliders[name].max + 1)]
        assert (np.diff(values) > 0).all()
    assert plane_through(p, "E_A", "q", scaled=False).y.high == pytest.approx(0.998 * p.q_max)
    assert 1.05 < panel(app, "profile").plot.scales["y"].max / p.u_spike < 1.2
    gas = sample_gas(analyze(replace(p, q=0)).profile)
    levels = np.frombuffer(pack_levels(gas.u, gas.z, gas.z, gas), "<u2")[: len(gas.u)]
    assert levels.max() / 65535 * FULL_SCALE[0] == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("name", WALKS)
@pytest.mark.parametrize(
    "p",
    [
        Parameters(flux="u^3/3", model="larrouturou"),
        Parameters(model="rosales-majda"),
        *(pytest.param(p, marks=pytest.mark.slow) for p in ODD_SIZES[::2]),
    ],
    ids=lambda p: p.flux or p.model,
)
def test_a_walk_keeps_its_flux_and_model_and_its_waves(p, name):
    frames = list(WALKS[name](p, False))
    assert {(f.parameters.flux, f.parameters.model) for f in frames} == {(p.flux, p.model)}
    verdicts = [analyze(frame.parameters).verdict for frame in frames if frame.stop]
    assert set(verdicts) <= {"stable", "unstable"}
    assert (verdicts[-1] == "unstable") == (name == "galloping")


@pytest.mark.parametrize("name", ["galloping", "square"])
def test_a_walk_that_needs_too_large_an_activation_energy_says_so(name):
    with pytest.raises(ValueError, match=r"No way to .* with this flux.*100"):
        list(WALKS[name](ODD_SIZES[1], False))


def test_the_map_of_galloping_stays_with_the_model():
    app, *_ = opened(Parameters(model="rosales-majda", flux="u^3/3"))
    with app._state.lock:
        show_window(app._state)
    assert (app.parameters.model, app.analysis.verdict) == ("rosales-majda", "unstable")
