"""The pictures agree with the verdict."""

import math
import threading

import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances
from reading import curve
from reference import GALLOPING

from explorer import Explorer, Parameters, analyze
from explorer.app.engine.scales import GAP
from explorer.app.engine.screen import PICTURES, TABS
from explorer.app.engine.tour import STEPS, take_step
from explorer.app.page import PANELS
from explorer.app.parts.words import TERMS, explained, markup_error
from explorer.output.image import evans_image
from explorer.output.picture import TAME, picture_of
from explorer.trail.presets import PRESETS
from explorer.trail.view import VIEW


def drawn_loop(view):
    """The curve in the frame, in the order of travel, without its magnified copy."""
    pieces = [np.split(z, np.flatnonzero(np.isnan(z))) for z in map(curve, (view.arc, view.axis))]
    return np.concatenate([next(p[np.isfinite(p)] for p in ps if len(p)) for ps in pieces])


def test_the_automatic_picture_never_seems_to_make_a_turn_that_it_does_not():
    random = np.random.default_rng(1)
    points = [Parameters(0.4, 8), *(preset.points[-1] for preset in PRESETS.values())]
    for q, root, rate, diffusion in random.uniform(size=(60, 4)):
        E_A = (2.79 * root) ** 4
        points.append(
            Parameters(0.499 * q**0.3, E_A, 10 ** ((5 + E_A / 4) * rate - 2), 8**diffusion)
        )
    for analysis in map(analyze, points):
        if image := evans_image(analysis):
            picture = picture_of(image)
            assert picture.turns[-1] == pytest.approx(analysis.winding, abs=1e-6)
            assert picture.excursion < TAME, analysis.parameters


@pytest.mark.parametrize(("p", "turns"), [(GALLOPING, 2), (Parameters(q=0.499, E_A=4), 0)])
def test_every_view_of_the_image_has_the_right_winding(p, turns):
    app = Explorer(p)
    app._state.more = True
    view, contour = app._page.panels["evans"], app._page.panels["contour"]
    for normalisation in "auto", "balanced", "flattened":
        for frame in VIEW["frame"]:
            view.normalisation.value, view.view.value = normalisation, frame
            phase = np.unwrap(np.angle(drawn_loop(view)))
            assert (phase[-1] - phase[0]) / (2 * np.pi) == pytest.approx(turns, abs=1e-4)
            assert curve(contour.arc)[-1] == pytest.approx(1 + 1j * turns, abs=1e-4)
            x, y = view.plot.scales.values()
            assert x.max - x.min == pytest.approx(y.max - y.min)


def test_the_image_stays_in_its_frame_between_commits_and_a_lens_is_never_empty():
    app = Explorer(Parameters(q=0.01, E_A=0.125))
    state, view, lenses = app._state, app._page.panels["evans"], 0
    noses = [(q, 0.125) for q in (*np.linspace(0.02, 0.45, 20), 0.456, 0.4563, 0.45635, 0.456359)]
    for q, E_A in [*noses, (0.3, 0.125), (0.3, 1), (0.1, 1)]:  # the last two are specks
        state.parameters = Parameters(q, E_A)
        state.scene = state.scheduler.current()  # drawn, but not committed
        z = np.append(curve(view.arc), curve(view.axis))
        assert view._frame.holds(z[np.isfinite(z)]).all()
        if len(view.box.x):
            box, lenses = curve(view.box)[1:5], lenses + 1
            assert (abs(z - box.mean()) < abs(box[0] - box[1]) / 2).sum() > 3
    assert lenses > 5


def test_arrows_point_the_way_of_travel():
    arrows = curve(Explorer(GALLOPING)._page.panels["evans"].arrows).reshape(-1, 5)[:, 1:4]
    places = arrows.mean(axis=1)
    assert len(places) == 4
    assert (((arrows[:, 0] - places) / places).imag > 0).all()  # anticlockwise round 0


def test_the_galloping_pair_is_apart_and_every_part_of_the_scrub_moves_something():
    app = Explorer(GALLOPING)
    app._state.more = True
    contour, evans = app._page.panels["contour"], app._page.panels["evans"]
    assert np.ptp(contour.eigenvalues.y) > 0.4  # of a contour of radius 1
    places = []
    for notch in range(1, 201, 4):
        contour.slider.value = notch
        places.append([curve(contour.dot)[0], curve(evans.ray)[1] / evans._frame.half])
    assert abs(np.diff(places, axis=0)).max(axis=1).min() > 0.02


def test_earlier_curves_that_wound_otherwise_are_left_out():
    app = Explorer(GALLOPING)
    app.parameters = Parameters(0.499, 30, math.exp(15))
    assert app.analysis.verdict == "stable"
    assert len(app._page.panels["evans"].earlier.x) == 0


def test_the_controls_follow_a_preset_and_the_banner_names_every_parameter():
    app = Explorer(GALLOPING)
    controls = app._page.panels["controls"]
    assert controls.scaling.value
    app.load_preset("bench-a")  # k = 1 and E_A = 0, which happen to be on the paper's line
    assert not controls.scaling.value
    for words in "k = 1", "D = 1", "u₊ = 0", "u<sub>ig</sub> = 0.1":
        assert words in app._page.panels["verdict"].text.value
    controls.sliders["gap"].value = GAP.notch(0.01)
    controls.sliders["gap"].value += 50
    assert controls.boxes["gap"].value == "0.1"


def test_the_simulation_opens_on_the_wave():
    app = Explorer()
    view = app.panel("simulation").children[1].children[0].children[0]
    assert view.u.y == pytest.approx(app.analysis.profile(view.u.x)[0], abs=1e-5)
    assert np.ptp(view.u.y) > 1.5


def test_each_step_of_the_tour_shows_what_it_says():
    app = Explorer()
    assert ("off", *STEPS) == VIEW["tour"] and tuple(TABS) == VIEW["tab"]
    reached = {}
    for name in STEPS:
        take_step(app._state, name)
        reached[name] = app.analysis
        for picture in {"profile", "evans"}.intersection(STEPS[name].pictures):
            assert bool(len(app._page.panels[picture].earlier.x)) == bool(STEPS[name].walk)
    assert reached["bench"].profile.bench_length > 10
    assert reached["cj"].parameters.q == pytest.approx(0.5, abs=1e-6)
    assert [a.verdict for a in reached.values()] == ["stable"] * 4 + ["unstable"] * 2
    assert app.trail[0].parameters == Parameters()


def test_terms_are_explained_once_and_text_stays_text():
    text = explained('<b title="bench">bench, CJ, E_A')
    assert text.count("<abbr") == 2 and "<b" not in text and "E<sub>A</sub>" in text
    assert not any("_" in meaning for meaning in TERMS.values())  # a title cannot hold markup


def test_an_error_is_typeset_but_for_what_was_given_or_may_be_typed():
    assert (
        markup_error("u_plus = 'E_A<' is not u_ig")
        == "u₊ = &#x27;E_A&lt;&#x27; is not u<sub>ig</sub>"
    )
    for kept in "my u_plus.csv was not opened", "a link may give q, E_A, k, D, u_plus":
        assert markup_error(kept) == kept


def test_every_picture_can_be_presented_alone_or_with_another():
    assert set(PICTURES) == set(VIEW["first"]) == set(VIEW["second"]) - {"none"}
    app = Explorer(link="?present=1&sliders=k-u_ig")
    page = app._page
    for first, second in zip(PICTURES, ["none", *PICTURES], strict=False):
        page.panels["lecture"].first.value, page.panels["lecture"].second.value = first, second
        cells = [cell for panel in page._cells.children if panel.shown for cell in panel.children]
        shown = {cell.picture for cell in cells if "mx-off" not in cell._dom_classes}
        assert shown == {first, second} - {"tube", "none"}
    rows = page.controls._rows
    assert [name for name in rows if "mx-off" not in rows[name]._dom_classes] == ["k", "u_ig"]
    with pytest.raises(ValueError, match="joined by hyphens"):
        Explorer(link="?sliders=q-z")


def test_closing_leaves_no_widget_and_no_thread():
    before = set(_instances), set(threading.enumerate())
    app = Explorer(GALLOPING)
    app._state.jobs.threaded = True
    app._bridge._receive(None, {"type": "ready", "batches": True}, [])
    for tab in TABS:
        app._page.tabs.value = tab
    for name in PANELS:
        app.panel(name)
    app.walk("bench")
    app.close()
    assert not set(_instances) - before[0]
    assert not set(threading.enumerate()) - before[1]


def test_a_frame_is_one_message():
    app, sent = Explorer(), []
    app._state.batcher.send = lambda message, buffers: sent.append((message, buffers))
    app.parameters = Parameters(q=0.31)
    ((message, buffers),) = sent
    changed = {update["id"] for update in message["updates"]}
    panels = app._page.panels
    for widget in panels["verdict"].text, panels["profile"].curves[0], panels["evans"].axis:
        assert widget.model_id in changed
    assert len(message["sizes"]) == sum(len(u["data"]["buffer_paths"]) for u in message["updates"])
    assert [sum(message["sizes"])] == [len(buffer) for buffer in buffers]
