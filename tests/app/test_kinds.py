"""Every kind of wave on the page."""

import math

import numpy as np
import pytest
from test_app import drag, notice, panel

from explorer import Explorer, Parameters, weak_heat_release

BENCH = Parameters(q=0.3, E_A=0.125)


def banner(app):
    return panel(app, "verdict").text.value


def test_the_sliders_reach_their_limits():
    app = Explorer()
    controls = panel(app, "controls")
    for name, notch, value in ("D", 0, 0), ("q", 0, 0), ("q", controls.sliders["q"].max, 0.5):
        controls.sliders[name].value = notch
        assert getattr(app.parameters, name) == value
        assert 'data-verdict="stable"' in banner(app)
    drag(app, "u_plus", 0.05)
    assert app.parameters.is_cj


def test_a_weak_wave_shows_the_q_that_was_found_and_gives_the_old_one_back():
    app = Explorer(BENCH)
    controls = panel(app, "controls")
    controls.kinds.wave.value = "weak"
    q_weak = weak_heat_release(BENCH)
    assert controls.sliders["q"].disabled
    assert float(controls.boxes["q"].value) == pytest.approx(q_weak, abs=1e-8)
    assert "weak detonation" in banner(app) and "q = 0.3" not in banner(app)
    assert panel(app, "profile").curves[0].y[0] == pytest.approx(1 - (1 - 2 * q_weak) ** 0.5, 0.01)
    controls.kinds.wave.value = "strong"
    assert (app.parameters, controls.boxes["q"].value) == (BENCH, "0.3")


@pytest.mark.parametrize(
    "start",
    [Parameters(), Parameters(q=0.5), Parameters(0.499, 44, math.exp(22)), Parameters(u_ig=1.2)],
)
def test_a_menu_lands_on_a_wave_and_says_what_else_it_moved(start):
    app = Explorer(start)
    kinds = panel(app, "controls").kinds
    for menu, choice in [
        *(("ignition", "step"), ("wave", "znd"), ("wave", "strong"), ("ignition", "arrhenius")),
        *(("wave", "weak"), ("ignition", "bump"), ("wave", "strong")),
    ]:
        before, getattr(kinds, menu).value = app.parameters, choice
        assert app.analysis.verdict in ("stable", "unstable"), choice
        assert getattr(kinds, menu).value == choice
        if app.parameters.q != before.q:
            assert f"q to {app.parameters.q:g}" in notice(app)


def test_where_there_is_no_weak_wave_the_banner_leads_to_one():
    app = Explorer(Parameters(wave="weak"))
    assert "No wave exists" in banner(app)
    panel(app, "verdict").back.click()
    assert (app.parameters.wave, app.analysis.verdict) == ("weak", "stable")


def test_a_znd_wave_has_an_upright_shock_and_says_why_it_is_not_simulated():
    app = Explorer(Parameters(wave="znd"))
    u = panel(app, "profile").curves[0]
    jump = abs(np.diff(u.y)).argmax()
    assert u.y[jump : jump + 2] == pytest.approx([2, 0], abs=1e-3)
    assert u.x[jump + 1] - u.x[jump] < 1e-4 * np.ptp(u.x)
    assert "D =" not in banner(app) and panel(app, "controls").sliders["D"].disabled
    simulation = panel(app, "simulation")
    assert simulation.restart.disabled and "ZND" in simulation.wave.decorations.message


def test_the_choice_of_ignition_is_drawn():
    app = Explorer()
    choice, phi = panel(app, "controls").kinds.ignition, panel(app, "ignition").plot.curve
    choice.value = "bump"
    assert app.parameters.u_off == 2.5
    assert phi.x[phi.y.argmax()] == pytest.approx(1.3, abs=0.03) and phi.y[-1] == 0
    drag(app, "u_off", 1.5)
    assert app.parameters.u_off == 2 and "u_off is held" in notice(app).replace("uoff", "u_off")
    choice.value = "step"
    assert (app.parameters.E_A, app.parameters.u_off) == (0, math.inf)
    assert set(phi.y) == {0, 1}
    drag(app, "E_A", 1)
    assert choice.value == "arrhenius"


def test_the_rate_that_is_drawn_includes_k():
    view = panel(Explorer(Parameters(q=0.1, E_A=0, k=3)), "ignition")
    assert view.plot.y_axis.label == "kφ" and view.plot.curve.y.max() == 1
    assert list(view.plot.y_axis.tick_labels.values()) == ["0", "3"]


def test_a_typed_value_is_taken_exactly_or_refused():
    app = Explorer(Parameters(E_A=4, u_off=2.5))
    boxes = panel(app, "controls").boxes
    boxes["u_ig"].value = "1.62"  # nearer to u₋ than a slider would go
    assert app.parameters.u_ig == 1.62
    for name, text in ("u_ig", "1.7"), ("u_off", "1.9"):
        before, boxes[name].value = app.parameters, text
        assert app.parameters == before and "out of range" in notice(app)


def test_the_znd_limit_lies_on_a_slow_viscous_wave():
    app = Explorer(Parameters(k=0.002))
    view = panel(app, "profile")
    app._state.set_view({"beside": "znd"})
    behind = view.beside.x < -1
    viscous = np.interp(view.beside.x[behind], view.curves[0].x, view.curves[0].y)
    assert behind.sum() > 50 and abs(viscous - view.beside.y[behind]).max() < 0.01
    app._state.set_view({"beside": "weak"})
    assert len(view.beside.x) == 0 and "There is no" in view.plot.decorations.caption
