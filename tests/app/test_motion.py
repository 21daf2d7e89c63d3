import re
from dataclasses import replace

import numpy as np
import pytest

from explorer import Explorer, Parameters, Verdict, analyze
from explorer.app.engine.film import describe, film_of
from explorer.app.engine.state import State
from explorer.app.views.simulation import SimulationView
from explorer.checks import recording
from explorer.checks.outcome import Outcome
from explorer.trail.presets import PRESETS

GALLOPING = PRESETS["galloping"].points[-1]


def nudged(p):
    state = State(p)
    state.motion.nudge()
    return state


def shown(preset):
    app = Explorer(PRESETS[preset].points[-1])
    view = SimulationView(app._state, app._bridge)
    view.restart.click()
    return app._state.motion, view


@pytest.mark.parametrize("p", [Parameters(), Parameters(q=0), Parameters(q=0.5)], ids=str)
def test_a_stable_wave_is_seen_to_recover_in_seconds(p):
    film = nudged(p).motion.film
    assert (film.outcome, film.finished, film.loop) == ("recovered", True, None)
    assert film.t[-1] / film.pace < 6
    assert abs(film.speed[-1] - 1) < 0.02 * abs(film.speed - 1).max() and film.speed.max() > 1.1


def test_the_gallop_loops_without_a_seam_until_the_wave_changes():
    state = nudged(GALLOPING)
    film = state.motion.film
    i, j = film.loop
    assert film.outcome == "galloping" and "period 80" in film.words
    assert film.t[j] - film.t[i] == pytest.approx(80.1, rel=0.01)
    near = film.x > -400  # farther back is fuel that passed the front before it began to gallop
    assert abs(film.u[j] - film.u[i]).max() < 0.005
    assert abs(film.z[j] - film.z[i])[near].max() < 0.01
    assert film.t[np.argmax(film.speed > 1.3)] / film.pace < 2
    peak = film.burning[i].argmax()
    rate = np.exp(22 - 44 / (film.u[i, peak] - 0.1))
    assert film.burning[i, peak] == pytest.approx(rate * film.z[i, peak])
    state.go(Parameters())
    assert state.motion.film is None


def test_a_stall_is_told_with_its_relighting():
    film = nudged(PRESETS["stall"].points[-1]).motion.film
    assert film.outcome == "stalled" and "0.68" in film.words
    assert 440 < float(re.search(r"relit at t = (\d+)", film.words)[1]) < 490 < film.t[-1]
    assert film.burning.argmax(axis=1).min() > 5  # the fire never leaves the frames


@pytest.mark.parametrize(
    ("preset", "words", "brief", "dots"),
    [
        ("majda-galloping", "with period 78", "galloping", [1]),
        ("doubled", "two surges, one strong and one weak, repeat every 101", "2 surges", [2]),
        ("chaos", "it never repeats", "never repeats", range(15, 60)),
    ],
)
def test_the_tube_and_the_plot_of_surges_show_the_rhythm(preset, words, brief, dots):
    motion, view = shown(preset)
    film = motion.film
    assert (film.outcome, film.brief) == ("galloping", brief) and words in film.words
    assert (film.loop is None) == (preset == "chaos")
    x, y = view.late.x, view.late.y
    assert np.array_equal(x[1:], y[:-1]) and x.max() == pytest.approx(film.speed.max(), abs=0.02)
    assert 1 + (np.diff(np.sort(x)) > 0.002).sum() in dots
    assert view.surges.scales["x"].min < 1 and not view.surges.decorations.message
    motion.stop()
    assert not len(view.late.x) and not len(view.early.x) and view.surges.decorations.message


def test_longer_and_unsettled_rhythms_have_words():
    analysis = analyze(GALLOPING)
    gallop = Outcome("galloping", 0.9, 1.4, 215.7, surges=4)
    assert re.search("four surges .* every 216", describe(gallop, analysis, 900, True))
    cut_short = Outcome("running", 0.9, 1.4, maxima=np.array([1.2, 1.4, 1.3]))
    assert "has not settled" in describe(cut_short, analysis, 900, True)


def test_frames_are_only_added_and_the_work_is_bounded(monkeypatch):
    monkeypatch.setattr(recording, "WORK", 1e5)
    analysis = analyze(GALLOPING)
    run, times = recording.Recording(analysis.profile, 1e-4), []
    while not run.finished:
        run.proceed()
        film = film_of(run, analysis, 1, len(times))
        assert list(film.t[: len(times)]) == times
        times = list(film.t)
    assert film.outcome == "running" and film.words.startswith("Still going")


def test_an_obstacle_is_said():
    state = nudged(Parameters(wave="znd"))
    assert state.motion.film is None and "ZND" in state.notice[0]


def test_words_at_odds_with_the_verdict_say_why():
    unstable = analyze(GALLOPING)
    stable = replace(unstable, verdict=Verdict.STABLE)
    assert "smaller nudges" in describe(
        Outcome("galloping", 0.9, 1.4, 80, surges=1), stable, 400, True
    )
    assert "smaller nudges" in describe(Outcome("stalled", 0.7), stable, 400, True)
    assert "misses the mode" in describe(Outcome("recovered"), unstable, 400, True)


@pytest.mark.parametrize(
    ("preset", "outcome"),
    [
        ("weak-unstable", "galloping"),
        pytest.param("step-unstable", "unresolved", marks=pytest.mark.slow),
    ],
)
def test_a_small_motion_fills_its_picture(preset, outcome):
    motion, view = shown(preset)
    assert motion.film.outcome == outcome and "refinement" not in view.status.value
    assert np.ptp(view.path.x) > 0.15 * np.ptp(view.field.x)


def test_a_square_wave_recovers_with_its_fire_in_view_and_follows_the_playhead():
    motion, view = shown("square")
    assert motion.film.outcome == "recovered" and motion.watched
    assert view.z.y[view.z.x > view.wave.scales["x"].min].min() < 0.01
    assert "mx-spare" in view.surges.card._dom_classes
    first = view.u.y.max()
    motion.playhead = motion.film.t[-1]
    assert view.u.y.max() < first - 0.2
    view.set_shown(False)
    assert not motion.watched
