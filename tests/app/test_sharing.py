"""How the kernels of one server share its cores."""

import os
import sys
import threading
from functools import partial
from itertools import islice

import pytest
from servers import wait_until

from explorer import Explorer, Parameters
from explorer.app.engine import scheduler, sharing
from explorer.app.parts.slices import plane_through
from explorer.app.views import maps
from explorer.atlas.chart import draft
from explorer.atlas.zeros import never

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="its kernels share no folder")


class Waited(Exception):
    pass


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(sharing.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setattr(sharing, "MAPS_AT_ONCE", 1)
    return tmp_path


def first_drafts(plane, poll, cells=2):
    """A map that counts as finished after its first three drafts."""
    return islice(draft(plane, poll, cells), 3)


def drafts(compute=first_drafts, **values):
    plane = plane_through(Parameters(**values), "E_A", "q", False)
    return sharing.shared_drafts(partial(compute, plane), f"{plane}", never, sharing.MapSlot())


def has_to_wait(folder):
    def poll():
        polls.append(None)
        if len(polls) > 3:
            raise Waited

    polls, slot = [], sharing.MapSlot()
    try:
        slot.acquire(folder, poll)
    except Waited:
        return True
    slot.release()
    return False


@pytest.fixture
def app():
    """An explorer whose jobs are threads, as in a kernel."""
    app = Explorer()
    app._state.jobs.threaded = True
    yield app
    app.close()


def test_a_map_is_computed_once_and_only_for_its_own_point():
    *earlier, finished = drafts(partial(draft, cells=2))
    (copy,) = drafts()
    assert earlier and copy.to_csv() == finished.to_csv()
    *earlier, other = drafts(q=0.31)  # the same slice, but another visitor's point is in it
    assert earlier and other.plane.p.q == 0.31


def test_a_slot_is_released_with_its_map(folder):
    running = drafts()
    next(running)
    assert has_to_wait(folder)
    running.close()
    assert not has_to_wait(folder) and not list(folder.glob("*.map"))


@pytest.mark.parametrize("pause", ["hidden", "held"])
def test_a_map_that_pauses_between_its_drafts_releases_its_slot(app, folder, monkeypatch, pause):
    state, panel, paused = app._state, app._page.panels["trail-map"], threading.Event()
    shapes = panel._shapes

    def pause_first(chart, poll):
        if not paused.is_set():
            assert has_to_wait(folder)
            with state.lock:
                if pause == "hidden":
                    panel.set_shown(False)
                else:
                    state.pointer_down = True
                    state.set_value("q", 0.301, dragging=True)
            paused.set()
        return shapes(chart, poll)

    monkeypatch.setattr(panel, "_shapes", pause_first)
    monkeypatch.setattr(maps, "_FIRST_PICTURE", 0)
    monkeypatch.setattr(maps, "draft", first_drafts)
    app._bridge._receive(None, {"type": "ready"}, [])
    assert paused.wait(60)
    wait_until(lambda: not has_to_wait(folder), 10)
    assert panel.chart is None
    with state.lock:
        panel.set_shown(True)
        state.pointer_down = False
    wait_until(lambda: panel.chart)


def test_only_the_newest_maps_are_kept(folder, monkeypatch):
    monkeypatch.setattr(sharing, "MAPS_KEPT", 1)
    for q in 0.1, 0.2:
        list(drafts(q=q))
    assert len(list(folder.glob("*.map"))) == len(list(drafts(q=0.2))) == 1


def test_a_commit_waits_for_another_kernels_but_not_for_its_own(folder, monkeypatch):
    monkeypatch.setattr(sharing, "CROWD_INTERVAL", 100)
    assert [sharing.server_is_crowded(), sharing.server_is_crowded()] == [False, False]
    monkeypatch.setattr(os, "getpid", lambda: -1)
    assert sharing.server_is_crowded()
    monkeypatch.setattr(os, "getpid", lambda: -2)
    os.utime(folder / "last-commit", (0, 0))
    assert not sharing.server_is_crowded()


def test_in_a_crowd_a_commit_comes_late_but_it_comes(app, monkeypatch):
    asked = []
    monkeypatch.setattr(
        scheduler, "server_is_crowded", lambda: asked.append(len(app.trail)) or True
    )
    for name in "COMMIT_DELAY", "CROWD_DELAY":
        monkeypatch.setattr(scheduler, name, 0.05)
    app._page.controls.sliders["q"].value += 1
    wait_until(lambda: len(app.trail) == 2, 20)
    assert asked == [1] and app.trail[1].parameters.q == 0.301


def test_only_steps_in_quick_succession_wait_for_the_page_to_draw(app, monkeypatch):
    state, slider = app._state, app._page.controls.sliders["q"]
    monkeypatch.setattr(scheduler, "CALLBACK_BUDGET", 100)
    monkeypatch.setattr(scheduler, "COMMIT_DELAY", 100)
    state.scheduler._moved_at -= 100
    state.scheduler.drawn.set()
    with state.lock:  # so that only the slider's own callback draws
        for q, paced in (0.301, False), (0.302, True), (0.302, True):
            slider.value += 1
            assert (state.scene.parameters.q, app._bridge.paced) == (q, paced)
        state.scheduler.solve_now()


def test_a_commit_that_comes_between_a_step_and_its_callback_does_not_leave_the_slider_behind():
    app = Explorer()
    controls = app._page.controls
    slider = controls.sliders["q"]
    step = threading.Thread(target=setattr, args=[slider, "value", 301])
    with app._state.lock:
        step.start()
        wait_until(lambda: slider.value == 301)
        controls.redraw(controls._draw_committed)
        assert slider.value == 300
        app._state.pointer_down = True  # so that no later commit mends it
    step.join()
    assert (slider.value, app.parameters.q) == (301, 0.301)
    app.close()
