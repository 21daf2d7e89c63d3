"""How the kernels of one server share its cores."""

import os
import sys
import threading

import pytest
from servers import wait_until

from explorer import Explorer, Parameters
from explorer.app.engine import turns
from explorer.app.parts.slices import plane_through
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


def drafts(poll=never, must_wait=lambda: False, **values):
    plane = plane_through(Parameters(**values), "E_A", "q", False)
    return turns.in_turn(lambda poll: draft(plane, poll, 2), f"{plane}", poll, must_wait)


def has_to_wait(folder):
    def poll():
        polls.append(None)
        if len(polls) > 3:
            raise Waited

    polls, turn = [], turns._Turn(folder, poll, lambda: False)
    try:
        turn.poll()
    except Waited:
        return True
    turn.close()
    return False


def test_a_map_is_computed_once_and_only_for_its_own_point():
    *earlier, finished = drafts()
    (copy,) = drafts()
    assert earlier and copy.to_csv() == finished.to_csv()
    *earlier, other = drafts(q=0.31)  # the same slice, but another visitor's point is in it
    assert earlier and other.plane.p.q == 0.31


def test_a_turn_ends_with_its_map_and_while_the_map_is_paused(folder):
    paused, others_waited = [], []
    running = drafts(lambda: paused and others_waited.append(has_to_wait(folder)), paused.__len__)
    next(running)
    assert has_to_wait(folder)
    paused.append(True)
    while not others_waited:
        next(running)
    assert not any(others_waited)
    running.close()
    assert not has_to_wait(folder) and not list(folder.glob("*.map"))


def test_only_the_newest_maps_are_kept(folder, monkeypatch):
    monkeypatch.setattr(turns, "KEPT", 1)
    for q in 0.1, 0.2:
        list(drafts(q=q))
    assert len(list(folder.glob("*.map"))) == len(list(drafts(q=0.2))) == 1


def test_a_rest_waits_for_another_kernels_but_not_for_its_own(folder, monkeypatch):
    monkeypatch.setattr(turns, "RESTS_A_SECOND", 0.01)
    assert turns.take_turn_to_rest() and turns.take_turn_to_rest()
    monkeypatch.setattr(os, "getpid", lambda: -1)
    assert not turns.take_turn_to_rest()
    os.utime(folder / "last-rest", (0, 0))
    assert turns.take_turn_to_rest()


def test_a_rest_that_comes_between_a_step_and_its_callback_does_not_leave_the_slider_behind():
    app = Explorer()
    controls = app._page.controls
    slider = controls.sliders["q"]
    step = threading.Thread(target=setattr, args=[slider, "value", 301])
    with app._state.jobs.lock:
        step.start()
        wait_until(lambda: slider.value == 301)
        controls.redraw(controls._draw_at_rest)
        assert slider.value == 300
        app._state.held = True  # so that no later rest mends it
    step.join()
    assert (slider.value, app.parameters.q) == (301, 0.301)
    app.close()
