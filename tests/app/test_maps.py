"""The page's map: what it shades, what it names, and when it takes them down."""

import csv
import io
import math
import threading
from dataclasses import replace
from functools import cache
from itertools import islice, permutations

import nbformat
import numpy as np
import pytest
from matplotlib.path import Path
from nbclient import NotebookClient
from reading import curve, key
from reference import GALLOPING
from servers import wait_until

from explorer import Explorer, Parameters, analyze, weak_heat_release
from explorer.app.parts import slices
from explorer.app.parts.plot import Plot
from explorer.app.parts.slices import MARGIN, plane_through
from explorer.app.views import maps
from explorer.app.views.shading import Shading
from explorer.atlas import chart, survey
from explorer.atlas.chart import CELLS
from explorer.atlas.plane import VARIABLES, inside
from explorer.core.analysis import Analysis, Verdict
from explorer.core.parameters import paper_rate
from explorer.output.maps.labels import LETTER, LINE
from explorer.output.maps.style import REGIONS
from explorer.study.results import Result
from explorer.trail.links import from_query, to_query
from explorer.trail.presets import PRESETS

DRAFT = chart.draft


@cache
def drafts(plane):
    return list(DRAFT(plane, lambda: None, cells=6))


@pytest.fixture(autouse=True)
def coarser(monkeypatch):
    monkeypatch.setattr(maps, "draft", lambda plane, poll, cells: drafts(plane))


def opened(p, **view):
    app = Explorer(p)
    app._state.set_view({"tab": "maps", **view})
    app._bridge._receive(None, {"type": "ready", "batches": True}, [])
    return app, app._page.panels["map"]


def shaded(view, at):
    """The regions whose paint covers a point."""
    return {
        region
        for region, mark in view.shading.regions.items()
        if len(mark.x)
        and Path(np.column_stack([mark.x, mark.y])).contains_point((at.real, at.imag))
    }


def test_the_default_map_has_the_true_edge_and_neutral_curve():
    _, view = opened(GALLOPING)
    neutral, edge = (curve(mark)[1:] for mark in (view.shading.neutral, view.shading.edges))
    x, y = view.plane.x, view.plane.y
    neutral = np.sort_complex(neutral)
    assert y.value(np.interp(x.share(44), neutral.real, neutral.imag)) == pytest.approx(
        0.42479, abs=3e-4
    )
    assert y.value(edge[edge.real.argmin()].imag) == pytest.approx(0.226135, abs=6e-4)


@pytest.mark.parametrize(
    ("preset", "view"), [("galloping", {}), ("zero-energy", {}), ("galloping", {"up": "k"})]
)
def test_every_name_is_on_its_region_or_in_the_key(preset, view):
    app, _ = opened(PRESETS[preset].points[-1], **view)
    app._state.set_view({"tab": "wave"})
    view = app._page.panels["trail-map"]
    names, regions = view.shading.names, {"stable", "no wave"}
    regions |= {"unstable"} if preset == "galloping" else set()

    def named(at):
        return analyze(view.plane.parameters(at)).verdict.replace("-", " ")

    for size in [60, 35], [45, 16], [16, 9], [9, 6]:
        view.plot.decorations.size = size
        assert "stable" in names.text and regions <= {*names.text, *key(view)}
        for text, at in zip(names.text, curve(names), strict=True):
            half = complex(LETTER * len(text) / size[0], LINE / size[1]) / 2
            corners = at + 0.9 * np.array([half, -half, half.conjugate(), -half.conjugate()])
            assert set(map(named, corners)) == {text}
    assert "no wave" not in names.text


def test_the_small_maps_key_has_every_line_and_hatching_that_it_draws():
    app, _ = opened(GALLOPING, up="k")
    app._state.set_view({"tab": "wave"})
    view = app._page.panels["trail-map"]
    shading = view.shading
    lines = shading.real, shading.paper, shading.edges, shading.cj, shading.neutral
    drawn = {line.legend_label for line in lines if len(line.x)}
    assert len(drawn) == 3 and drawn <= set(key(view))


def test_no_draft_has_a_hole(monkeypatch):
    places = np.random.default_rng(2).uniform(0.001, 0.999, (400, 2))
    plane = plane_through(GALLOPING, "E_A", "k", False)
    usual = drafts(plane)[::12]
    monkeypatch.setattr(chart, "_FIRST_PASS_SECONDS", 0)  # as on a slow machine
    for draft in [*usual, *islice(DRAFT(plane, lambda: None, cells=6), 3)]:
        outlines = [draft.regions.whole_outline(region) for region in REGIONS]
        paths = [Path(np.column_stack([z.real, z.imag])) for z in outlines if len(z)]
        assert (sum(path.contains_points(places) for path in paths) == 1).all()


def test_a_map_says_when_it_is_unfinished(monkeypatch):
    app, view = opened(GALLOPING)
    said = []
    view.plot.decorations.observe(lambda change: said.append(change.new), "progress")
    monkeypatch.setattr(maps, "draft", lambda *_, cells: drafts(view.plane)[:1])
    app.parameters = replace(GALLOPING, D=2)
    assert said == ["The map fills in when the sliders rest.", "Computing the map…", ""]


def test_a_slow_map_is_called_a_draft_until_it_is_done_or_its_slice_is_left(monkeypatch):
    finish = threading.Event()

    def slow(plane, poll, cells):
        yield next(DRAFT(plane, poll, cells=1))
        while not finish.wait(0.01):
            poll()

    monkeypatch.setattr(maps, "draft", slow)
    monkeypatch.setattr(maps, "_FIRST_PICTURE", -1)
    app = Explorer()
    state = app._state
    state.jobs.threaded, state.open_views = True, 1
    with state.lock:
        state.set_view({"tab": "maps"})
    view = app._page.panels["map"]
    wait_until(lambda: view.plot.decorations.progress == "Computing: this is a rough draft.")
    with state.lock:  # a hidden map keeps its draft, which must go before it is seen again
        assert shaded(view, 0.8 + 0.1j)
        state.set_view({"tab": "wave"})
        app.parameters = Parameters(D=2)
        state.set_view({"tab": "maps"})
        assert view.plot.decorations.progress == "Computing the map…"
        assert not shaded(view, 0.8 + 0.1j)
    finish.set()
    wait_until(lambda: view.plot.decorations.progress == "")
    assert view.chart.plane.p.D == 2
    app.close()


def test_the_map_stays_all_the_way_to_the_edge():
    app, view = opened(PRESETS["zero-energy"].points[-1])
    before = view.chart
    for E_A in 0.01, 0.05, 0.125:
        app.parameters = Parameters(0.2, E_A)
        app.parameters = Parameters(weak_heat_release(app.parameters) - 1e-6, E_A)
        assert app.analysis.verdict == "stable" and view.chart is before


def test_the_window_is_one_call_away_and_a_link_carries_it():
    app = Explorer(link="?E_A=0.5&tab=help")
    app._bridge._receive(None, {"type": "ready", "batches": True}, [])
    maps.show_window(app._state)
    view = app._page.panels["map"]
    assert app.analysis.verdict == "unstable"
    for at in curve(view.shading.paper):
        p = view.plane.parameters(at)
        assert math.log(p.k) == pytest.approx(p.E_A / 2, abs=1e-4)
    for k, region in (1e5, "stable"), (1e12, "unstable"), (1e18, "stable"):
        assert shaded(view, view.plane.place(replace(GALLOPING, k=k))) == {region}
    assert dict(from_query(to_query(app._state.link())).view) == {"tab": "maps", "up": "k"}


def test_a_rate_is_shaded_to_its_colour_bar_and_exported(monkeypatch):
    monkeypatch.setattr(chart, "_SAMPLES_A_ROUND", 6)
    app, view = opened(GALLOPING, up="k", shade="frequency")
    assert "frequency" in view.plot.decorations.bar["label"]
    app._state.set_view({"shade": "growth"})
    levels, _ = view.chart.regions.bands("growth")
    p = replace(GALLOPING, k=1e12)
    at = view.plane.place(p)
    paths = (Path(np.column_stack([mark.x, mark.y])) for mark in view.shading.bands)
    band = sum(path.contains_point((at.real, at.imag)) for path in paths)
    assert abs(np.searchsorted(levels, analyze(p).eigenvalues[0].real) - band) <= 1
    assert float(view.plot.decorations.bar["high"]) == pytest.approx(levels[-1], rel=0.05)
    saved = {}
    monkeypatch.setattr(app._bridge, "download", saved.__setitem__)
    view.save.click()
    rows = list(csv.DictReader(io.StringIO(saved["map-E_A-k.csv"])))
    assert {row["record"] for row in rows} == {"sample", "neutral", "edge"}
    for row in [row for row in rows if row["record"] == "sample"][::12]:
        p = Parameters(**{name: float(row[name]) for name in VARIABLES})
        assert analyze(p).verdict == row["verdict"]


def shares(x, y):
    """A point of the map as a browser reports it, in shares of the whole frame."""
    return {"x": (x + MARGIN) / (1 + 2 * MARGIN), "y": (y + MARGIN) / (1 + 2 * MARGIN)}


def test_a_click_goes_there_and_keeps_the_map():
    app, view = opened(GALLOPING, up="k")
    before = view.chart
    view.plot.decorations._handle_custom_msg(shares(0.5, 10 / 22), [])
    assert app.parameters == replace(GALLOPING, E_A=30, k=1e8)
    assert view.chart is before and not app._state.scaled
    assert shaded(view, curve(view.here)[0]) == {app.analysis.verdict}


def test_a_click_where_parameters_are_not_allowed_says_why():
    app, view = opened(Parameters(), across="u_plus")
    assert shaded(view, 0.8 + 0.8j) == {"invalid"}
    view.plot.decorations._handle_custom_msg(shares(0.8, 0.8), [])
    assert app.parameters == Parameters() and "Chapman–Jouguet" in app._state.notice[0]
    view.click(0.5 + 0.1j)
    assert (app.parameters.u_plus, app.parameters.u_ig) == (0.35, 0.36)


def test_an_old_map_comes_down_at_a_sliders_first_step():
    app, view = opened(GALLOPING)
    app._state.parameters = replace(GALLOPING, q=0.3)
    assert view.chart and shaded(view, 0.5 + 0.5j)
    app._state.parameters = replace(GALLOPING, D=2)
    assert not (view.chart or shaded(view, 0.5 + 0.5j) or len(view.shading.neutral.x))
    assert view.save.disabled


def test_a_hidden_map_computes_nothing(monkeypatch):
    started, stopped, polls = threading.Event(), threading.Event(), []

    def endless(plane, poll, cells):
        while True:
            poll()
            if cells == CELLS:  # not the small map, which shows while this one is hidden
                polls.append(plane)
                started.set()
        yield

    monkeypatch.setattr(maps, "draft", endless)
    app = Explorer()
    state = app._state
    state.jobs.threaded, state.open_views = True, 1
    with state.lock:
        state.set_view({"tab": "maps"})
    assert started.wait(30)
    visible = app._page.panels["map"]._visible
    wait = visible.wait
    monkeypatch.setattr(visible, "wait", lambda seconds: stopped.set() or wait(seconds))
    with state.lock:
        state.set_view({"tab": "wave"})
    assert stopped.wait(30)
    count = len(polls)
    app.parameters = Parameters(D=2)
    stopped.clear()
    assert stopped.wait(30) and len(polls) == count  # it has woken, and gone back to waiting
    with state.lock:
        state.set_view({"tab": "maps"})
    wait_until(lambda: polls[-1].p.D == 2)
    app.close()


def test_what_is_unresolved_is_shaded_as_nothing_else(monkeypatch):
    def judge(p, *_):
        return Analysis(p, Verdict.UNRESOLVED if 0.2 < p.q < 0.3 else Verdict.STABLE, "")

    monkeypatch.setattr(survey, "analyze_polling", judge)
    monkeypatch.setattr(maps, "draft", DRAFT)
    _, view = opened(Parameters(q=0.1))
    for x in np.linspace(0.013, 0.98, 30):
        assert shaded(view, complex(x, 0.5)) == {"unresolved"}
        assert all("stable" not in shaded(view, complex(x, y)) for y in (0.42, 0.58))
    assert "unresolved" in view.shading.names.text
    assert "unresolved" in key(view)


def test_a_thin_region_that_the_wave_is_in_joins_the_map(monkeypatch):
    app, view = opened(GALLOPING)
    everywhere = tuple(survey.Sample(at, Verdict.STABLE) for at in survey.grid(1))
    view.chart = replace(view.chart, samples=everywhere, curves=())
    app.parameters = replace(GALLOPING, q=0.48)
    assert shaded(view, curve(view.here)[0]) == {"unstable"}


def test_a_studys_rows_show_and_open():
    app, view = opened(GALLOPING, up="k")
    points = [replace(GALLOPING, k=1e5), replace(GALLOPING, q=0.1)]
    app._state.study = tuple(Result(p, Verdict.STABLE, 0, 4, None, "") for p in points)
    (at,) = curve(view.rows.marks["stable"])
    assert "1 of the study’s 2" in view.scope.value
    view.click(at + 0.003)
    assert app.parameters == points[0]
    app._state.study = app._state.study[1:]
    assert len(view.rows.marks["stable"].x) == 1 and "from others" in view.scope.value


def test_axes_swap_and_follow_the_kind_of_wave():
    app = Explorer()
    app._state.set_view({"tab": "maps"})
    view = app._page.panels["map"]
    view.choices["across"].value = "q"
    assert (view.plot.x_axis.label, view.choices["up"].value) == ("heat release q", "E_A")
    app.parameters = Parameters(E_A=0.125, wave="weak")
    assert [choice.value for choice in view.choices.values()] == ["k", "E_A"]
    assert "q" not in dict(view.choices["up"].options)


def test_every_preset_lies_on_every_map():
    extremes = [
        Parameters(0, 100, 1e24, 0, 0.9, 0.95),
        Parameters(1e-9, 0, 1e-12, 1e3, 0, 1.9, u_off=50),
    ]
    for p in [preset.points[-1] for preset in PRESETS.values()] + extremes:
        for x, y in permutations(slices.usable_axes(p), 2):
            plane = slices.plane_through(p, x, y, True)
            assert len(slices.axis_ticks(plane.x)) > 1, (p, plane.x)
            if inside(at := plane.place(p)):
                assert plane.values(at) == pytest.approx(vars(p))
            else:
                assert {x, y} & {"q", "u_off"} or p.D == 0


@pytest.mark.slow
def test_a_notebook_run_without_a_reader_keeps_a_shaded_map():
    cell = nbformat.v4.new_code_cell("import explorer\nexplorer.Explorer().panel('region')")
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    (saved,) = notebook.metadata.widgets.values()
    marks = saved["state"].values()
    assert ["not allowed", "stable"] in [sorted(mark["state"].get("text", "")) for mark in marks]
    filled = [m for m in marks if m["state"].get("fill") == "inside" and m.get("buffers")]
    assert sum(len(m["buffers"][0]["data"]) > 100 for m in filled) >= 2


def test_a_saved_map_states_only_what_holds_all_over_it():
    p = Parameters(q=0.499, E_A=44, k=paper_rate(44))
    for x, y, scaled, facts in [
        ("E_A", "q", True, "D = 1, u₊ = 0, u_ig = 0.1, k follows exp(E_A/2)"),
        ("E_A", "q", False, "k = 3.585e+09, D = 1, u₊ = 0, u_ig = 0.1"),
        ("E_A", "k", True, "q = 0.499, D = 1, u₊ = 0, u_ig = 0.1"),
        ("u_plus", "k", False, "q = 0.499, E_A = 44, D = 1, u_ig = max(0.1, u₊ + 0.01)"),
    ]:
        plot = Plot("map", "Map")
        Shading(plot).draw_guides(plane_through(p, x, y, scaled))
        assert plot.decorations.facts == facts
