"""How the kernels of one server share its cores."""

import os
import sys
import threading

import pytest
from servers import wait_until

from explorer import Explorer, Parameters
from explorer.app.engine import state as engine
from explorer.app.engine import turns
from explorer.app.parts.slices import plane_through
from explorer.app.views import maps
from explorer.atlas.chart import draft
from explorer.atlas.zeros import never

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="its kernels take no turns")


class Waited(Exception):
    pass


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(turns.FOLDER, str(tmp_path))
    monkeypatch.setattr(turns, "MAPS_AT_ONCE", 1)
    return tmp_path


def drafts(**values):
    plane = plane_through(Parameters(**values), "E_A", "q", False)
    return turns.in_turn(lambda poll: draft(plane, poll, 2), f"{plane}", never, turns.Turn())


def has_to_wait(folder):
    def poll():
        polls.append(None)
        if len(polls) > 3:
            raise Waited

    polls, turn = [], turns.Turn()
    try:
        turn.hold(folder, poll)
    except Waited:
        return True
    turn.give_up()
    return False


@pytest.fixture
def app():
    """An explorer whose jobs are threads, as in a kernel."""
    app = Explorer()
    app._state.jobs.threaded = True
    yield app
    app.close()


def test_a_map_is_computed_once_and_only_for_its_own_point():
    *earlier, finished = drafts()
    (copy,) = drafts()
    assert earlier and copy.to_csv() == finished.to_csv()
    *earlier, other = drafts(q=0.31)  # the same slice, but another visitor's point is in it
    assert earlier and other.plane.p.q == 0.31


def test_a_turn_ends_with_its_map(folder):
    running = drafts()
    next(running)
    assert has_to_wait(folder)
    running.close()
    assert not has_to_wait(folder) and not list(folder.glob("*.map"))


@pytest.mark.parametrize("pause", ["hidden", "held"])
def test_a_map_that_pauses_between_its_drafts_gives_up_its_turn(app, folder, monkeypatch, pause):
    state, panel, paused = app._state, app._page.panels["trail-map"], threading.Event()
    shapes = panel._shapes

    def pause_first(chart, poll):
        if not paused.is_set():
            assert has_to_wait(folder)
            with state.lock:
                if pause == "hidden":
                    panel.set_shown(False)
                else:
                    state.hold(True)
                    state.set_value("q", 0.301, dragging=True)
            paused.set()
        return shapes(chart, poll)

    monkeypatch.setattr(panel, "_shapes", pause_first)
    monkeypatch.setattr(maps, "_FIRST_PICTURE", 0)
    app._bridge._receive(None, {"type": "ready"}, [])
    assert paused.wait(60)
    wait_until(lambda: not has_to_wait(folder), 10)
    assert panel.chart is None
    with state.lock:
        panel.set_shown(True)
        state.hold(False)
    wait_until(lambda: panel.chart)


def test_only_the_newest_maps_are_kept(folder, monkeypatch):
    monkeypatch.setattr(turns, "KEPT", 1)
    for q in 0.1, 0.2:
        list(drafts(q=q))
    assert len(list(folder.glob("*.map"))) == len(list(drafts(q=0.2))) == 1


def test_a_rest_waits_for_another_kernels_but_not_for_its_own(folder, monkeypatch):
    monkeypatch.setattr(turns, "CROWDED", 100)
    assert turns.take_turn_to_rest() and turns.take_turn_to_rest()
    monkeypatch.setattr(os, "getpid", lambda: -1)
    assert not turns.take_turn_to_rest()
    monkeypatch.setattr(os, "getpid", lambda: -2)
    os.utime(folder / "last-rest", (0, 0))
    assert turns.take_turn_to_rest()


def test_in_a_crowd_a_rest_comes_late_but_it_comes(app, monkeypatch):
    asked = []
    monkeypatch.setattr(engine, "take_turn_to_rest", lambda: asked.append(len(app.trail)))
    app._page.controls.sliders["q"].value += 1
    wait_until(lambda: len(app.trail) == 2, 20)
    assert asked == [1] and app.trail[1].parameters.q == 0.301


def test_only_steps_in_quick_succession_wait_for_the_page_to_draw(app, monkeypatch):
    state, slider = app._state, app._page.controls.sliders["q"]
    monkeypatch.setattr(engine, "PROMPT", 100)
    monkeypatch.setattr(engine, "QUIET", 100)
    state._moved_at -= 100
    state.drawn.set()
    with state.lock:  # so that only the slider's own callback draws
        for q, paced in (0.301, False), (0.302, True), (0.302, True):
            slider.value += 1
            assert (state.scene.parameters.q, app._bridge.paced) == (q, paced)
        state.settle()


def test_a_rest_that_comes_between_a_step_and_its_callback_does_not_leave_the_slider_behind():
    app = Explorer()
    controls = app._page.controls
    slider = controls.sliders["q"]
    step = threading.Thread(target=setattr, args=[slider, "value", 301])
    with app._state.lock:
        step.start()
        wait_until(lambda: slider.value == 301)
        controls.redraw(controls._draw_at_rest)
        assert slider.value == 300
        app._state.held = True  # so that no later rest mends it
    step.join()
    assert (slider.value, app.parameters.q) == (301, 0.301)
    app.close()
