"""A typed ignition function on the page."""

import math
from dataclasses import replace

import pytest
from reference import GALLOPING
from test_app import drag, notice, panel, visited

from explorer import Explorer, Parameters
from explorer.app.engine.formula import SHAPES
from explorer.app.engine.scales import SCALES, adjust, rate_range
from explorer.app.parts.slices import choose_axes, map_key, plane_through, usable_axes

LINEAR = Parameters(q=0.1, phi="u - u_ig")


def opened(p):
    app = Explorer(p)
    return app, panel(app, "controls"), panel(app, "verdict").text


@pytest.mark.parametrize("start", [GALLOPING, Parameters(q=0.2, E_A=0), Parameters(u_off=2.5)])
def test_the_menu_keeps_the_wave_and_each_shape_lands_on_one(start):
    app, controls, _ = opened(start)
    before, kinds = app.analysis, controls.kinds
    kinds.ignition.value = "own"
    assert replace(app.parameters, phi=None) == start
    assert app.analysis.profile(-1.0) == pytest.approx(before.profile(-1.0), abs=1e-6)
    for name, (text, _) in SHAPES.items():
        last = app.parameters
        kinds.formula.shapes[name].click()
        assert app.parameters.phi == kinds.formula.box.value == text
        assert app.analysis.verdict in ("stable", "unstable")
        for moved in "q", "k", "E_A":
            changed = getattr(last, moved) != getattr(app.parameters, moved)
            assert (f"{moved} to " in notice(app).replace("EA", "E_A")) == changed
    kinds.ignition.value = "arrhenius"
    assert app.parameters.phi is None and not kinds.formula.shown


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("u + <b>", "at character 5"),
        ("2 v", "at character 3"),
        ("1 - u", "at u = 1"),
        ("", "empty"),
    ],
)
def test_bad_text_stays_and_the_wave_is_marked_as_the_earlier_one(text, where):
    app, controls, banner = opened(LINEAR)
    formula = controls.kinds.formula
    formula.box.value = text
    assert where in formula.remark.value and "<b>" not in formula.remark.value
    assert visited(app) == [LINEAR]
    drag(app, "q", 0.05)
    assert formula.box.value == text and "earlier formula" in banner.value
    formula.box.value = " 2u "
    assert (app.parameters.phi, formula.box.value) == ("2u", " 2u ")
    assert "earlier" not in banner.value and "alert" not in formula.remark.value
    app.parameters = LINEAR
    assert formula.box.value == LINEAR.phi


def test_only_the_parameters_of_the_formula_are_offered():
    app, controls, banner = opened(LINEAR)
    assert controls.boxes["E_A"].value == "not used" and controls.scaling.disabled
    assert "φ = u - u_ig" in banner.value and "E<sub>A" not in banner.value
    assert not {"E_A", "u_off"} & set(usable_axes(LINEAR))
    assert choose_axes(LINEAR, "E_A", "u_off") == ("k", "u_ig")
    points = LINEAR, replace(LINEAR, E_A=3), replace(LINEAR, phi="u")
    one, same, other = (map_key(plane_through(p, "q", "k", False)) for p in points)
    assert one == same != other
    controls.kinds.formula.box.value = "E_A (u_off - u)"
    assert (app.parameters.u_off, controls.boxes["E_A"].value) == (2.5, "1")
    assert "mx-hidden" not in controls._rows["u_off"]._dom_classes


def test_a_slider_that_would_spoil_the_formula_goes_back():
    start = Parameters(q=0.1, phi="3 - E_A")
    app, controls, _ = opened(start)
    drag(app, "E_A", 10)
    assert app.parameters == start and "cannot go to 10: phi = '3 - E_A'" in notice(app)
    assert controls.sliders["E_A"].value == SCALES["E_A"].notch(1)


def test_what_gives_way_depends_on_the_formula_and_not_on_its_energy():
    power = Parameters(q=0.5, E_A=60, phi="(u/2)^E_A")
    assert adjust(power, "u_ig", 0.95, False)[0].u_ig == 0.95
    steep = replace(power, phi="exp(-E_A/(u - u_ig))")
    assert adjust(steep, "u_ig", 0.95, False)[0].u_ig <= 0.7
    assert rate_range(replace(GALLOPING, phi=steep.phi)) == rate_range(GALLOPING)
    assert rate_range(Parameters(phi="1e6")) == pytest.approx((1e-10, 1e3))


def test_a_narrow_peak_is_drawn():
    app = Explorer(Parameters(q=0.01, phi="1 + 9 exp(-((u - 1.2345)/1e-4)^2)"))
    plot = panel(app, "controls").kinds.formula.plot
    assert math.isclose(plot.curve.x[plot.curve.y.argmax()], 1.2345, abs_tol=1e-4)
    assert plot.curve.y.max() / plot.curve.y[-1] == pytest.approx(10, rel=0.01)


def capital_e_note(app):
    note = app._page.capital_e
    return None if "mx-hidden" in note._dom_classes else note


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_capital_E_is_noted_however_it_comes_and_one_click_rewrites_it():
    app = Explorer(link="?q=0.1&phi=exp(-E/u)")
    trail = app.trail[:]
    assert "2.718" in capital_e_note(app).text.value
    capital_e_note(app).rewrite.click()
    assert app.parameters == Parameters(q=0.1, phi="exp(-E_A/u)") and not capital_e_note(app)
    box = panel(app, "controls").kinds.formula.box
    box.value = "E  -  u"
    drag(app, "q", 0.05)
    capital_e_note(app).rewrite.click()
    assert (box.value, app.parameters.E_A) == ("E_A - u", math.e) and "invalid" in notice(app)
    box.value = "E" + "+0" * 99
    assert "shorten" in capital_e_note(app).text.value
    assert "mx-hidden" in capital_e_note(app).rewrite._dom_classes
    app.parameters = LINEAR
    assert not capital_e_note(app)
    app.trail = trail
    assert "mx-hidden" not in capital_e_note(app).rewrite._dom_classes
