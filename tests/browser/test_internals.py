"""The page with other libraries' internals taken away, by rewriting their scripts as served."""

import re

import numpy as np
import pytest
from events import copied_link
from moves import choose_preset, open_tab, press
from page_errors import CONNECTION_LOST, UNLOADING
from playwright.sync_api import expect
from relays import Relay
from servers import READY, type_value, wait_until

MANAGER = "widget_manager: model.widget_manager"  # where anywidget hands it to our scripts
BREAKABLE = """widget_manager: new Proxy(model.widget_manager, {
    get: (manager, name) => name === 'has_model' && window.broken ? undefined : manager[name]
})"""
NARROW = "widget_manager: {get_model: (id) => model.widget_manager.get_model(id)}"

# The points of each line of the profile, as shares of the plotting area.
SHAPES = """() => {
    const figure = document.querySelector('.mx-figure-profile');
    const { width, height } = figure.querySelector('.plotarea_background').getBBox();
    return [...figure.querySelectorAll('path.line')].flatMap(line =>
        (line.getAttribute('d')?.match(/-?[\\d.]+(e-?\\d+)?/g) ?? [])
            .map((number, i) => number / (i % 2 ? height : width)));
}"""


def renamed(*names):
    return {name: f"{name}_renamed" for name in names}


def open_rewritten(visit, url, changes):
    """Return a page whose scripts have these changes, and the list of the batches that it gets."""
    made, batches = set(), []

    def rewrite(route):
        reply = route.fetch()
        text = reply.text()
        for old, new in changes.items():
            text, count = re.subn(rf"\b{re.escape(old)}\b", new, text)
            if count:
                made.add(old)
        route.fulfill(response=reply, body=text)

    def watch(frame):
        if b'"type": "batch"' in (frame.encode() if isinstance(frame, str) else frame):
            batches.append(frame)

    page = visit(url + "nothing", ready="text=404")
    page.route("**/labextensions/**/*.js*", rewrite)
    page.on("websocket", lambda socket: socket.on("framereceived", watch))
    page.goto(url)
    page.wait_for_selector(READY)
    assert made == changes.keys(), "a library no longer has a name that this test takes away"
    return page, batches


def assert_draws_as(page, intact, preset):
    def same():
        ours, right = (np.array(each.evaluate(SHAPES)) for each in (page, intact))
        return ours.shape == right.shape and len(right) > 100 and abs(ours - right).max() < 2e-3

    for each in page, intact:
        choose_preset(each, preset)
    wait_until(same, 30)
    expect(page.locator(".mx-figure-profile")).to_have_css("opacity", "1")
    expect(page.locator(".mx-figure-profile > svg").last).to_be_visible()


def assert_can_be_used(page):
    """A square plot is square, a slide is full, and a click on the map lands where it is made."""
    area = page.locator(".mx-figure-evans .plotarea_background")
    wait_until(lambda: abs((box := area.bounding_box())["width"] - box["height"]) < 2, 30)
    card = page.locator(".mx-card-profile")
    card.get_by_role("button", name="Save this plot").click()
    with page.expect_download() as download:
        card.get_by_role("button", name="SVG").click()
    slide = download.value.path().read_text("utf-8")
    assert re.search(r'<rect x="0" y="0"[^>]* width="1[01]\d\d', slide) and "<path" in slide

    open_tab(page, "maps")
    tick = page.locator(".mx-figure-map[data-fitted] .tick", has_text=re.compile(r"^0\.2$"))
    area = page.locator(".mx-figure-map .plotarea_background")

    def lands():
        y, box = tick.last.locator("line").bounding_box()["y"], area.bounding_box()
        page.mouse.click(box["x"] + 0.6 * box["width"], y)
        copied_link(page)  # the kernel has then answered the click
        return abs(float(page.locator(".mx-value-q input").input_value()) - 0.2) < 0.003

    wait_until(lands, 30)
    open_tab(page, "wave")


@pytest.mark.slow
def test_without_bqplots_internals_and_with_a_batch_that_fails(server, visit, page):
    names = renamed("path_closure", "pixel_coords", "relayoutImpl", "should_relayout")
    names |= renamed("svg_background", "rendered")
    bare, batches = open_rewritten(visit, server.url, names | {MANAGER: BREAKABLE})
    assert_draws_as(bare, page, "majda")
    assert_draws_as(bare, page, "profile-d")
    assert batches
    assert_can_be_used(bare)
    bare.evaluate("window.broken = true")
    assert_draws_as(bare, page, "cj")
    batches.clear()
    assert_draws_as(bare, page, "profile-a")
    assert not batches


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        renamed("_handle_comm_msg", "set_state", "_pending_msgs"),
        {MANAGER: NARROW},
        {MANAGER: "widget_manager: undefined"},
    ],
    ids=["models", "narrow manager", "no manager"],
)
def test_without_the_internals_of_the_widgets(server, visit, page, errors, changes):
    errors.expect(*CONNECTION_LOST, *UNLOADING)
    with Relay(server.port) as line:
        bare, batches = open_rewritten(visit, line.url, changes)
        assert_draws_as(bare, page, "majda")
        assert_can_be_used(bare)
        assert_draws_as(bare, page, "profile-d")
        assert not batches

        # A change that is lost would leave its slider dead, so the page heals by reloading.
        type_value(bare, "q", "0.2")
        bare.wait_for_url("**q=0.2*")
        bare.evaluate("window.sameDocument = true")
        line.cut()
        expect(bare.locator(".mx-root[data-offline]")).to_be_visible()
        line.mend()
        bare.wait_for_function("!window.sameDocument")
        expect(bare.locator(READY)).to_contain_text("q = 0.2,", timeout=60_000)
        press(bare, "Back")
        expect(bare.locator(READY)).to_contain_text("q = 0.499,")
