"""The kernel's end of the line to the browser: fallbacks, links, and letting widgets go."""

from itertools import islice

import pytest
from ipywidgets import IntSlider
from ipywidgets.widgets.widget import _instances

from explorer import Explorer, Parameters
from explorer.app.engine.comms import divert_updates
from explorer.app.engine.screen import TABS
from explorer.app.views import maps
from explorer.atlas.chart import draft


def first_draft_only(plane, poll, cells):
    return islice(draft(plane, poll, cells), 1)


def tell(box, kind, **message):
    box.children[0]._receive(None, {"type": kind, "view": "a", "batches": True} | message, [])


def test_a_comm_that_is_not_as_we_know_it_is_left_to_send():
    slider, sent, taken = IntSlider(), [], []
    slider.comm.send = lambda *args, **message: sent.append(args or message)
    divert_updates(slider, lambda data, _: taken.append(data) or True)
    slider.value = 1
    slider.comm.send(taken[0])
    slider.comm.send(data=taken[0], metadata={})
    slider.comm.send(data=taken[0] | {"new": 1})
    assert (len(taken), len(sent)) == (1, 3)


def test_one_page_that_cannot_unpack_batches_ends_them_for_all():
    app = Explorer(link="?tab=help")  # which has no map to compute
    tell(app, "ready")
    assert app._state.batcher.send
    tell(app, "ready", view="b", batches=False)
    tell(app, "ready", view="c")
    assert app._state.batcher.send is None


def test_an_explorer_that_no_page_shows_lets_its_widgets_go_and_still_works(monkeypatch):
    monkeypatch.setattr(maps, "draft", first_draft_only)
    before = set(_instances)
    app = Explorer()
    verdict = app.panel("verdict")
    for box in app, verdict:
        tell(box, "ready")
    for tab in TABS:
        app._page.tabs.value = tab
    tell(app, "gone")
    app.parameters = Parameters(q=0.2)
    app.load_preset("majda")
    assert app.analysis.verdict == "stable"
    banner = verdict.children[1].children[0].children[0].text
    assert banner.comm and f"q = {app.parameters.q:g}" in banner.value
    tell(verdict, "gone")
    assert len(set(_instances) - before) == 8  # two boxes and two bridges, with their layouts

    tell(app, "ready")
    assert app._page.tabs.value == "help" and app._page.panels["verdict"].text.value == banner.value


def test_a_link_copied_in_a_notebook_opens_the_same_place():
    app, sent = Explorer(link="https://example.org/?preset=majda&radius=9&tab=help#top"), []
    app._bridge.send = lambda message, *_: sent.append(message)
    app._page.toolbar.link.click()
    *imports, call = sent[0]["text"].splitlines()
    exec("\n".join(imports), names := {})
    other = eval(call, names)
    assert other._state.link() == app._state.link()
    assert (other._page.tabs.value, other.analysis.radius) == ("help", 9)
    assert Explorer(link="?tour=wave").parameters == Parameters(q=0.48)
    with pytest.raises(ValueError, match="'z' is unknown"):
        Explorer(link="?z=1")
    with pytest.raises(TypeError, match="cannot be given with p"):
        Explorer(Parameters(), link="")
