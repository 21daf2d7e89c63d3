"""Nothing that the page says is about another wave than the one on show."""

import re

import numpy as np
import pytest
from reading import key, notice, on_show, text
from reference import GALLOPING
from test_app import drag

from explorer import Explorer, Parameters, Trail
from explorer.app.engine.screen import TABS
from explorer.app.engine.tour import STEPS
from explorer.trail import MAX_POINTS
from explorer.trail.presets import PRESETS


@pytest.mark.parametrize(
    ("query", "verdict"),
    [("", "unstable"), ("&E_A=20&k=22026", "stable"), ("&radius=0.05", "unresolved")],
)
def test_a_presets_caption_shows_only_beside_its_own_wave(query, verdict):
    app = Explorer(link=f"?preset=galloping{query}")
    assert app.analysis.verdict == verdict
    assert ("unstable" in notice(app)) == (verdict == "unstable")


def test_a_presets_caption_does_not_come_before_its_wave():
    app, seen = Explorer(), []
    banner = app._page.panels["verdict"].text

    def look(_):
        seen.append(("are unstable" in notice(app), "Unstable" in banner.value))

    app._state.observe(look, ["notice", "frame"])
    app._page.toolbar.presets.value = "galloping"
    assert seen == [(False, False), (True, True)]


def test_a_preset_extends_the_trail_and_its_caption_stays_behind():
    app = Explorer()
    for q in 0.2, 0.1:
        drag(app, "q", q)
    before, back = app.trail[:], app._page.panels["navigation"].back
    app._page.gallop.click()
    assert app.trail[:-1] == before and app.parameters == GALLOPING
    assert not len(app._page.panels["profile"].earlier.x)
    back.click()
    assert (app.parameters, notice(app)) == (Parameters(0.1), "")

    app._page.toolbar.presets.value = "zero-energy"
    family = PRESETS["zero-energy"]
    assert app.trail[4:] == Trail(family.points) and app.trail[:3] == before
    assert len(app._state.history.earlier_scenes()) == len(family.points) - 1
    back.click()
    assert family.look in notice(app)


def test_a_trail_with_no_room_for_a_preset_can_be_restored():
    app = Explorer(link="?tab=help")
    app.trail = full = Trail(Parameters(0.1 + i % 2 / 10) for i in range(MAX_POINTS))
    app._page.toolbar.presets.value = "cj"
    app._page.panels["navigation"].undo.click()
    assert app.trail == full


def test_the_tours_text_claims_no_verdict_since_it_stays_when_the_sliders_move():
    assert not [step.title for step in STEPS.values() if re.search(r"stable\b", step.text)]


@pytest.mark.parametrize("how", ["button", "?tour=motion", "?preset=large-energy"])
def test_wherever_k_follows_the_slider_the_map_and_the_words_say_so(how):
    def said():
        page = app._page
        words = page.controls.sliders["k"].description, page.panels["verdict"].text.value
        on_map = page.panels["trail-map"].plot.x_axis.label
        return [*("follows EA" in text(line) for line in words), "k following" in on_map]

    app = Explorer(link="" if how == "button" else how)
    if how == "button":
        assert said() == [False] * 3
        app._page.gallop.click()
        assert "k must rise too" in notice(app)
    app._state.set_view({"tour": "off", "tab": "wave"})
    assert said() == [True] * 3
    drag(app, "k", 1)
    assert said() == [False] * 3


def test_drag_q_goes_once_q_is_dragged_and_the_heat_is_explained_beside_a_wave_only():
    app = Explorer(link="?q=0.2")
    welcome = app._page.notice.welcome
    drag(app, "E_A", 0.125)
    assert text(welcome.value).endswith("Drag q.")
    drag(app, "q", 0.4)
    assert text(welcome.value).startswith("More q leaves less heat behind")
    assert app.parameters.u_minus < Parameters(0.2).u_minus
    for name, value in ("q", 0.49), ("E_A", 1):  # the first has no wave
        drag(app, name, value)
        assert text(welcome.value).endswith("is driven on by the heat.")


def test_the_slope_of_the_fuel_stays_in_its_plot_and_the_key_says_how():
    app, divided = Explorer(), 0
    view, random = app._page.panels["profile"], np.random.default_rng(3)
    fast = [
        Parameters(0.01, E_A, 10**k, D)
        for E_A, k, D in random.uniform(0, [1, 4, 0.01], (6, 3))
        if not 0 < D < 1e-3
    ]
    for p in [Parameters(), PRESETS["step-unstable"].points[0], *fast]:
        app.parameters = p
        if profile := app.analysis.profile:
            divisor = float(re.match(r"ŷ/?(\d*)", key(view)[2])[1] or 1)
            peak, divided = profile(profile.mesh)[2].max(), divided + (divisor > 1)
            assert view.curves[2].y.max() < view.plot.scales["y"].max
            assert divisor * view.curves[2].y.max() == pytest.approx(peak, rel=0.2)
    assert divided > 2


def test_remarks_for_experts_are_in_captions_and_keys_not_in_titles_and_axes():
    panels = Explorer(GALLOPING)._page.panels
    wave, image = panels["profile"].plot, panels["evans"].plot
    assert text(wave.decorations.title) == "The wave" and "steeper" in wave.decorations.caption
    assert image.x_axis.label == "real part" and key(panels["evans"])[0].startswith("flattened")


def test_the_tube_is_on_the_two_tabs_that_have_room_for_it():
    app = Explorer()
    for tab in TABS:
        app._page.tabs.value = tab
        assert ("tube" in on_show(app)) == (tab in ("wave", "simulation"))


def test_the_papers_figures_come_last_among_the_presets():
    from_paper = [bool(re.match("Profile|Evans|Bench", p.title)) for p in PRESETS.values()]
    assert from_paper == sorted(from_paper) and len(set(from_paper)) == 2
