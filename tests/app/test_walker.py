"""Walks on the page: what they hold, mark and say, and how they are played."""

import re
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from reading import curve, key, notice, on_show
from servers import wait_until

from explorer import Explorer, Parameters, Verdict
from explorer.app.engine import walker
from explorer.app.parts import walk_words
from explorer.app.views import maps
from explorer.atlas import chart
from explorer.trail.presets import PRESETS
from explorer.trail.walks import QUESTIONS, WALKS

NEAR_BENCH = Parameters(q=0.44, E_A=0.125)


def axes(view):
    return tuple((scale.min, scale.max) for scale in view.plot.scales.values())


def watched(app, name):
    """Take a walk, and return what was on the page at each of its frames."""
    panels, state, seen = app._page.panels, app._state, []

    def look(_):
        profile, evans = panels["profile"], panels["evans"]
        seen.append(
            SimpleNamespace(
                held=(axes(profile), key(profile), axes(evans), state.picture.name),
                tube=panels["tube"].tube.wave["tail"],
                words=notice(app),
                labels=[*profile.length.text, *evans.names.text],
                band=max(np.ptp(band.x) if len(band.x) else 0 for band in profile.bands.values()),
                lens=len(evans.box.x) > 0,
                greys=len(np.atleast_2d(profile.earlier.x)) if len(profile.earlier.x) else 0,
                profile=state.scene.analysis.profile,
                nearest=abs(state.picture.values).min(),
            )
        )

    state.observe(look, "frame")
    app.walk(name)
    state.unobserve(look, "frame")
    return seen


def figures(frames, name):
    """Each frame whose labels give a figure for this name, with that figure."""
    plain = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", ",")
    return [
        (frame, float(re.sub("^e", "1e", re.sub("·?10(?=⁻)", "e", figure)).translate(plain)))
        for frame in frames
        for word, _, figure in (label.partition(" ") for label in frame.labels)
        if word == name
    ]


def test_one_walk_after_the_other_holds_its_axes_marks_what_forms_and_answers_its_question():
    app = Explorer()
    bench = watched(app, "bench")
    assert bench[0].words.startswith(QUESTIONS["bench"]) and "take EA to 0.125" in bench[0].words
    assert bench[-1].words == (
        "The wave stays stable, and ceases to exist just past q = 0.456359: its bench has grown to "
        "26, and its nose all but touches 0."
    )
    assert len(figures(bench, "bench")) > 20 and len(figures(bench, "nose")) > 30
    for frame, length in figures(bench, "bench"):
        assert length == pytest.approx(frame.profile.bench_length, rel=0.05)
    for frame, distance in figures(bench, "nose"):
        assert distance == pytest.approx(frame.nearest, rel=0.05)
    assert not (bench[0].lens or figures(bench[:1], "bench")) and bench[-1].lens
    approach = app._page.panels["approach"]
    assert np.diff(approach.bench.x).min() > 0.4  # no two points are one blob
    assert np.polyfit(approach.nose.x, approach.nose.y, 1)[0] == pytest.approx(-1, abs=0.05)

    cj = watched(app, "cj")
    assert cj[0].words.startswith(QUESTIONS["cj"]) and "take EA to 0.25" in cj[0].words
    assert cj[-1].words.endswith("the tail has grown from 20 to 2,000.")
    assert not any(frame.lens for frame in cj) and not figures(cj, "nose")
    assert len(figures(cj, "tail")) == len(cj)
    assert cj[-1].band > 2 * cj[16].band and all(frame.greys == 0 for frame in cj[:16])
    assert cj[-1].greys == len(approach.tail.x) and not len(approach.nose.x)
    for frames in bench, cj:
        assert all(frame.held == frames[0].held for frame in frames)
        assert len({frame.tube for frame in frames[8:]}) == 1
        assert frames[0].profile.parameters != frames[-1].profile.parameters
    assert on_show(app) == {"tube", "profile", "evans", "trail-map", "approach"}

    app.parameters = Parameters(0.2)
    assert notice(app) == "" and "approach" not in on_show(app)
    assert not len(app._page.panels["profile"].earlier.x)


@pytest.mark.parametrize(
    "start",
    [
        Parameters(q=0.45),
        pytest.param(Parameters(0.1, 6, 30, 0, u_plus=0.2, u_ig=0.4), marks=pytest.mark.slow),
        pytest.param(Parameters(0.2, 3, wave="znd"), marks=pytest.mark.slow),
    ],
)
def test_the_way_to_cj_keeps_one_form_and_magnifies_nothing(start):
    frames = watched(Explorer(start), "cj")
    assert all(frame.held == frames[0].held and not frame.lens for frame in frames)
    assert (np.diff([frame.band for frame in frames]) >= 0).all()


def test_the_way_back_from_cj_to_the_bench_holds_its_axes_too():
    frames = watched(Explorer(Parameters(q=0.5)), "bench")
    assert all(frame.held == frames[0].held for frame in frames) and frames[-1].lens


def test_a_walk_is_scrubbed_and_played_again_without_repeating_the_trail():
    app = Explorer(NEAR_BENCH)
    app._state.set_view({"tab": "help"})
    app.walk("bench")
    player, walk = app._page.panels["navigation"].player, app._state.walker.walk
    trail, answer = app.trail[:], notice(app)
    assert player.button.description == "Replay walk" and player.slider.value == walk.last
    player.slider.value = 4
    assert app.analysis.parameters == walk.frames[4].parameters
    assert notice(app).startswith(QUESTIONS["bench"]) and player.button.description == "Play walk"
    assert app.trail[app._state.history.cursor].parameters == app.parameters
    for _ in "play on", "play again":
        player.button.click()
        assert (app.trail, notice(app)) == (trail, answer)


def test_a_walk_pauses_and_the_map_is_computed_between_its_frames(monkeypatch):
    drafted, draft = threading.Event(), chart.draft

    def coarse(plane, poll, cells):
        poll()
        drafted.set()
        yield next(draft(plane, poll, 1))

    monkeypatch.setattr(maps, "draft", coarse)
    monkeypatch.setattr(walker, "READING", 5)
    app = Explorer(NEAR_BENCH)
    state, player = app._state, app._page.panels["navigation"].player
    state.jobs.threaded = True
    with state.lock:
        app.walk("bench")
        app._bridge._receive(None, {"type": "ready", "batches": True}, [])
        assert notice(app) == QUESTIONS["bench"]
    assert drafted.wait(30) and state.walking and player.button.description == "Pause walk"
    player.button.click()
    wait_until(lambda: not state.jobs.is_running(state.jobs.FOREGROUND))
    assert state.walker.position < state.walker.walk.last
    assert player.button.description == "Play walk" and state.committed is state.scene
    app.close()


def test_an_answer_follows_the_verdicts_that_were_met():
    app = Explorer(PRESETS["step-unstable"].points[0])
    app._state.set_view({"tab": "help"})
    app.walk("bench")
    assert app.analysis.verdict == "unstable" and "The wave stays unstable" in notice(app)
    walk = app._state.walker.walk
    for index, verdict, words in [
        (0, Verdict.STABLE, "The wave turns unstable"),
        (0, Verdict.UNRESOLVED, "The wave ends up unstable"),
        (walk.last, Verdict.UNRESOLVED, "its question stays open"),
    ]:
        other = replace(walk, verdicts=walk.verdicts | {index: verdict})
        assert words in walk_words.answer(other, app._state.picture)


def test_every_walk_has_a_question():
    assert QUESTIONS.keys() == WALKS.keys()
    assert all(question.endswith("?") for question in QUESTIONS.values())


def test_a_bench_is_marked_where_it_is_without_a_walk():
    app = Explorer(PRESETS["bench-c"].points[0])
    view, p = app._page.panels["profile"], app.parameters
    band, u = view.bands["bench"], curve(view.curves[0])
    is_flat = abs(u.imag - p.u_weak) < 0.1 * p.a
    assert is_flat.sum() > 10
    assert (is_flat == ((band.x.min() < u.real) & (u.real < band.x.max()))).all()
    app.parameters = Parameters()
    assert not (len(band.x) or len(view.length.text))
