"""The widget outside a kernel, where everything happens at once."""

import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import notice, on_show
from reference import GALLOPING
from servers import wait_until

from explorer import Analysis, Explorer, Parameters, Trail, Verdict, simulate, weak_heat_release
from explorer.app.engine import loading, scheduler
from explorer.app.engine.scales import SCALES, adjust
from explorer.app.page import PANELS
from explorer.app.parts.words import reason_sentence
from explorer.checks.growth import forecast
from explorer.core.parameters import WAVES
from explorer.numerics.cache import NotCachedError
from explorer.trail.presets import PRESETS


@pytest.fixture
def app():
    return Explorer()


def panel(app, name):
    return app._page.panels.get(name) or app.panel(name).children[1].children[0].children[0]


def without_plots(p):
    """For walks, of which test_walker.py draws every frame."""
    app = Explorer(p)
    app._state.set_view({"tab": "help"})
    return app


def drag(app, name, value):
    panel(app, "controls").sliders[name].value = SCALES[name].notch(value)


def visited(app):
    return [point.parameters for point in app.trail]


def test_setting_parameters_moves_everything(app):
    heard = []
    app.observe(lambda change: heard.append(change.new), "parameters")
    app.parameters = p = Parameters(q=0.1234567, E_A=0.5)
    assert app.analysis.parameters == p
    assert panel(app, "controls").boxes["q"].value == "0.1234567"
    assert panel(app, "profile").curves[0].y[0] == pytest.approx(p.u_minus, abs=1e-3)
    drag(app, "E_A", 0)
    assert heard == [p, replace(p, E_A=0)] == visited(app)[1:]
    assert "radius 10" in panel(app, "verdict").text.value


def test_limits_move_other_parameters_and_say_so(app):
    drag(app, "u_plus", 0.5)
    assert app.parameters == Parameters(q=0.12475, u_plus=0.5, u_ig=0.51)
    assert "was raised to 0.51" in notice(app)
    assert "q is held at 0.12475" in notice(app)
    drag(app, "u_ig", 0.2)
    assert app.parameters.u_plus == 0.19


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(WAVES),
    st.lists(st.tuples(st.sampled_from(list(SCALES)), st.floats(0, 1), st.booleans())),
)
def test_no_slider_position_is_invalid(wave, moves):
    p = Parameters(wave=wave)
    for name, part, scaled in moves:
        scale = SCALES[name]
        value = scale.value(scale.low + part * (scale.high - scale.low))
        p, moved = adjust(p, name, value, scaled and name != "k")
        assert getattr(p, name) == value or f"{name} is held" in moved


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("q", "0.7", "0 ≤ q ≤ 0.5"), ("k", "1,500", "ambiguous"), ("gap", "2", "from 0 to 0.5")],
)
def test_a_bad_typed_value_changes_nothing(app, name, text, message):
    box = panel(app, "controls").boxes[name]
    before, box.value = box.value, text
    assert (app.parameters, box.value) == (Parameters(), before)
    assert message in notice(app)


def test_the_scaling_switch(app):
    panel(app, "controls").scaling.value = True
    panel(app, "controls").boxes["E_A"].value = "44"
    assert app.parameters.k == math.exp(22)
    drag(app, "k", 10)
    assert not panel(app, "controls").scaling.value
    assert "no longer follows" in notice(app)


def test_no_wave_clears_the_plots_and_offers_a_way_back(app):
    app.parameters = Parameters(q=0.49, E_A=0.125)
    assert "No wave exists" in panel(app, "verdict").text.value
    assert len(panel(app, "profile").curves[0].y) == len(panel(app, "evans").axis.x) == 0
    panel(app, "verdict").back.click()
    assert app.analysis.verdict == "stable"
    assert 0 < weak_heat_release(app.parameters) - app.parameters.q < 1e-6
    assert panel(app, "profile").beside.y[0] == pytest.approx(app.parameters.u_weak, abs=1e-4)


@pytest.mark.parametrize("tab", ["eigenvalues", "simulation"])
def test_a_tab_with_no_wave_to_work_on_shows_the_map(tab):
    app = Explorer(link=f"?q=0.49&E_A=0.125&tab={tab}")
    assert [one for one in app._page._cells.children if one.shown] == [panel(app, "trail-map")]
    drag(app, "q", 0.3)
    assert panel(app, tab).shown and not panel(app, "trail-map").shown


def test_with_no_wave_the_first_screen_gives_the_reason_once_and_the_map():
    app = Explorer(link="?q=0.49&E_A=0.125")
    state, card = app._state, panel(app, "profile").plot.decorations
    assert on_show(app) == {"tube", "profile", "trail-map"}
    assert card.title == "Why no wave exists" and card.message.startswith("q = 0.49 is past")
    # The plots are back with the first wave of a drag, and stay while it goes on.
    none, wave = state.scene, Explorer()._state.scene
    for trait, scene in ("scene", wave), ("committed", wave), ("scene", none):
        setattr(state, trait, scene)
        assert on_show(app) == {"tube", "profile", "evans", "trail-map"}


@pytest.mark.parametrize(
    ("reason", "sentence"),
    [
        ("no wave", "No wave."),
        ("a fold", "A fold."),
        *((s, f"{s}.") for s in ("k = 1", "û", "u_ig")),
    ],
)
def test_a_reason_becomes_a_sentence_and_its_symbols_keep_their_case(reason, sentence):
    assert reason_sentence(Analysis(Parameters(), Verdict.UNRESOLVED, reason)) == sentence


def test_a_first_run_compiles_the_simulation_beside_the_solver(monkeypatch):
    done = []

    def solver():
        if not done:
            raise NotCachedError

    monkeypatch.setattr(loading, "warm_up_solver", solver)
    monkeypatch.setattr(loading, "load_simulation", lambda: done.append("simulation begun"))
    monkeypatch.setattr(loading.subprocess, "run", lambda *_, **__: done.append("solver compiled"))
    for _ in "first", "second":
        loading.load_solver().join()
        assert done == ["simulation begun", "solver compiled"]


def test_a_crash_in_the_solver_is_unresolved_and_takes_the_old_plots_down(app, monkeypatch):
    monkeypatch.setattr(scheduler, "compute_scene", lambda *_: 1 / 0)
    drag(app, "q", 0.2)
    assert "Could not resolve" in panel(app, "verdict").text.value
    assert len(panel(app, "profile").curves[0].y) == len(panel(app, "evans").axis.x) == 0


def test_the_latest_value_wins_and_slow_work_shows(app, monkeypatch):
    compute, started, solved = scheduler.compute_scene, threading.Event(), []

    def stuck_at_first(p, radius, start, poll):
        while p.q == 0.1:  # it ends only by being dropped
            started.set()
            poll()
        solved.append(p.q)
        return compute(p, radius, start, poll)

    monkeypatch.setattr(scheduler, "compute_scene", stuck_at_first)
    app._state.jobs.threaded = True
    drag(app, "q", 0.1)
    assert started.wait(30)
    wait_until(lambda: "Working" in panel(app, "verdict").text.value and app._bridge.busy)
    with app._state.lock:
        for q in 0.15, 0.2, 0.25:
            drag(app, "q", q)
        assert app.analysis.parameters.q == 0.25
    wait_until(lambda: len(app.trail) == 2)
    assert set(solved) == {0.25}
    assert not app._bridge.busy


def test_moving_along_the_trail(app):
    for q in 0.1, 0.2:
        drag(app, "q", q)
    navigation, points = panel(app, "navigation"), visited(app)
    assert panel(app, "evans").earlier.y.shape[0] == 2
    navigation.back.click()
    assert (app.parameters.q, visited(app)) == (0.1, points)
    navigation.forward.click()
    assert navigation.forward.disabled
    chart = panel(app, "map")
    chart.click(chart.plane.place(Parameters()) + 0.005)
    assert (app.parameters.q, visited(app)) == (0.3, points)
    navigation.clear.click()
    assert visited(app) == [Parameters()]
    navigation.undo.click()
    assert visited(app) == points


@pytest.mark.parametrize("start", [Parameters(), Parameters(0.1, 0, 1e-4, 3, u_plus=0.3, u_ig=0.6)])
def test_walks_arrive_from_anywhere(start):
    bench, cj, galloping = (without_plots(start) for _ in range(3))
    bench.walk("bench")
    assert 0 < weak_heat_release(bench.parameters) - bench.parameters.q <= 1e-6
    trends = panel(bench, "trail")
    assert (np.diff(trends.bench.y[-4:]) > 0).all() and (np.diff(trends.nose.y[-8:]) < 0).all()
    cj.walk("cj")
    assert cj.parameters.q == cj.parameters.q_max
    assert (np.diff(panel(cj, "trail").tail.y[-8:]) > -1e-3).all()
    galloping.walk("galloping")
    assert "cross the imaginary axis" in notice(galloping)
    for app, last in (bench, "stable"), (cj, cj.analysis.verdict), (galloping, "unstable"):
        verdicts = [app._state.history.summaries[p].verdict for p in visited(app)[1:]]
        assert {"stable", "unstable"} >= set(verdicts)
        assert verdicts[-1] == last
    assert "stable" in verdicts


def test_every_preset_draws_in_every_panel(app):
    for name in PANELS:
        app.panel(name)
    for name, preset in PRESETS.items():
        app.load_preset(name)
        assert tuple(visited(app)) == preset.points
        verdicts = {s.verdict for s in app._state.history.summaries.values()}
        assert verdicts == {preset.verdict}
        assert len(app._state.history.earlier_scenes()) == len(preset.points) - 1
    with pytest.raises(ValueError, match="choose one of galloping"):
        app.load_preset("nothing")


def test_the_eigenvalue_and_simulation_panels_drop_an_old_wave():
    app = Explorer(GALLOPING)
    eigenvalues, simulation = panel(app, "eigenvalues"), panel(app, "simulation")
    simulation.restart.click()
    assert simulation.speed.y.max() > 1.3
    assert len(simulation.prediction.x) and len(eigenvalues.parts[0].x)
    app.parameters = Parameters()
    assert (
        len(simulation.speed.x)
        == len(eigenvalues.parts[0].x)
        == len(eigenvalues.plane.zeros.x)
        == 0
    )


def test_the_prediction_follows_the_linear_phase():
    run = simulate(GALLOPING, 300, bump=1e-8)
    t, speed = forecast(run.times, run.speed, 0.0248977 + 0.0774165j)
    change = np.interp(t, run.times, run.speed) - 1
    assert t[-1] > 250
    assert abs(speed - 1 - change)[t > 60].max() < 0.05 * abs(change).max()


def test_an_opened_trail_is_recomputed_and_its_notes_stay_text(app):
    app.trail = Trail.from_bytes(
        b"q,E_A,verdict,note\n0.47,0.125,stable,<b>x</b>\n0.1,1,unstable,\n"
    )
    assert [len(panel(app, "map").points.marks[v].x) for v in ("no-wave", "stable")] == [1, 1]
    panel(app, "navigation").back.click()
    assert "&lt;b&gt;x" in app._page.notice.remark.value


def test_two_explorers_share_nothing(app):
    other = Explorer()
    drag(app, "q", 0.1)
    assert (other.parameters, len(other.trail)) == (Parameters(), 1)
