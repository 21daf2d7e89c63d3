"""What a newcomer meets: the calm screen, the tour, and the ways to more."""

import re

import pytest
from moves import choose_preset, faults, open_tab, press, resize, set_more
from playwright.sync_api import expect
from servers import type_value, wait_until

from explorer.app.engine.tour import STEPS

pytestmark = pytest.mark.slow

# The controls and words on show, and the share of the window that is pictures.
CENSUS = """() => {
    const shown = (element) => element.checkVisibility({ visibilityProperty: true })
        && element.getBoundingClientRect().width > 1;
    const all = (selector) => [...document.querySelectorAll(selector)].filter(shown);
    const root = document.querySelector('.mx-root');
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    let words = 0;
    while (walker.nextNode()) {
        const { parentElement, textContent } = walker.currentNode;
        if (shown(parentElement)) words += textContent.match(/\\S*\\p{L}\\S*/gu)?.length ?? 0;
    }
    const area = all('.mx-figure, .mx-tube canvas').map(picture => picture.getBoundingClientRect())
        .reduce((sum, box) => sum + box.width * box.height, 0);
    const controls = all('button, input, select, textarea, a[href], [tabindex="0"]').length;
    return [controls, words, area / (innerWidth * innerHeight)];
}"""
RELIED_ON = ("[data-verdict]", ".mx-value-q input", ".mx-figure-profile", ".mx-figure-evans")


def assert_seen(page, *selectors):
    for selector in selectors:
        expect(page.locator(selector)).to_be_in_viewport(ratio=0.95)


def maps_share(page):
    stage, chart = (page.locator(s).bounding_box() for s in (".mx-stage", ".mx-card-trail-map"))
    return chart["width"] * chart["height"] / (stage["width"] * stage["height"])


def test_the_first_screen_is_calm(page):
    choose_preset(page, "profile-a")
    type_value(page, "q", "0.3")
    set_more(page, False)
    expect(page.locator(".mx-card-trail-map")).to_contain_text("no wave")
    assert faults(page) == []
    # Under More the stage scrolls, and so is a tab stop. It ceases to be one a moment later.
    expect(page.locator(".mx-stage[tabindex]")).to_have_count(0)
    controls, words, pictures = page.evaluate(CENSUS)
    assert controls <= 30 and 60 < words <= 130 and pictures >= 0.55
    for size in (1366, 768), (1280, 585), (390, 844), (844, 390):
        resize(page, *size)
        assert faults(page) == [], size
        assert_seen(page, ".mx-tube", *RELIED_ON)
        for name in "Back", "Walk to the bench", "Walk to CJ", "See a wave gallop":
            expect(page.get_by_role("button", name=name, exact=True)).to_be_in_viewport()
        expect(page.get_by_role("slider", name="heat release")).to_be_in_viewport()
    expect(page.get_by_role("button", name="Walk to CJ")).to_have_attribute(
        "title", re.compile("^Chapman–Jouguet: the most heat")
    )
    assert "winding" not in page.locator("[data-verdict]").inner_text()
    press(page, "Why?")
    expect(page.locator(".mx-grounds").get_by_text("winding number")).to_be_visible()
    press(page, "Why?")


def test_with_no_wave_the_reason_and_the_map_fill_the_screen(page):
    type_value(page, "k", "1")
    type_value(page, "E_A", "0")
    set_more(page, False)
    expect(page.locator(".mx-figure-evans")).to_be_hidden()
    for size in (1366, 768), (320, 568), (568, 320), (390, 844):
        resize(page, *size)
        assert faults(page) == [], size
        expect(page.locator(".mx-figure-profile").get_by_text("past the edge")).to_be_visible()
        assert maps_share(page) > 0.5, size
        assert page.locator("[data-verdict]").bounding_box()["width"] > 130, size
    press(page, "Back to the edge")
    assert_seen(page, *RELIED_ON)
    expect(page.locator(".mx-figure-profile .line").last).to_be_visible()


def test_a_wave_that_cannot_be_simulated_leaves_no_half_empty_tab(page):
    choose_preset(page, "znd")
    open_tab(page, "simulation")
    expect(page.get_by_text("would smooth out the sharp shock")).to_be_visible()
    assert faults(page) == []
    assert maps_share(page) > 0.5


def test_a_phone_shows_the_gallop_with_every_control_open(page):
    resize(page, 390, 844)
    press(page, "See a wave gallop")
    expect(page.locator("[data-outcome]")).to_have_attribute("data-outcome", "galloping")
    assert_seen(page, ".mx-tube")
    handle = page.get_by_role("slider", name="heat release")
    height = handle.bounding_box()["y"]
    handle.press("ArrowLeft")
    expect(page.locator("[data-outcome]")).to_have_count(0)
    assert handle.bounding_box()["y"] == height


def test_the_maps_ring_moves_with_a_slider(page):
    choose_preset(page, "profile-b")
    chart = page.locator(".mx-figure-trail-map")
    tick = chart.locator(".tick", has_text=re.compile(r"^0\.2$")).last.locator("line")
    ring = chart.locator(".object_grp:has(.dot)").last

    def miss():
        box = ring.locator(".dot").bounding_box()
        return abs(box["y"] + box["height"] / 2 - tick.bounding_box()["y"])

    for q, hits in ("0.1", False), ("0.2", True), ("0.21", False):
        type_value(page, "q", q)
        page.wait_for_url(f"**q={q}*")
        wait_until(lambda hits=hits: (miss() < 1.5) == hits, 10)


def test_a_notice_covers_no_slider_and_spells_no_underscore(page):
    type_value(page, "u_plus", "-1")
    set_more(page, False)
    resize(page, 320, 568)
    expect(page.get_by_role("alert")).to_contain_text("u₊ = -1.0 is out of range")
    assert faults(page) == []
    for handle in page.locator(".mx-controls").get_by_role("slider").all():
        handle.click(trial=True)


@pytest.mark.parametrize("size", [(320, 568), (844, 390)])
def test_each_step_of_the_tour_shows_what_it_speaks_of(page, size):
    resize(page, *size)
    press(page, "Tour")
    for place, step in enumerate(STEPS.values(), 1):
        if place > 1:
            press(page, "Next")
        expect(page.locator(".mx-tour")).to_contain_text(f"{place} of 6")
        names = ("contour", "evans") if step.pictures == ("why",) else step.pictures
        pictures = [".mx-tube" if name == "tube" else f".mx-figure-{name}" for name in names]
        handles = [f".mx-slider-{name} .noUi-handle" for name in step.sliders]
        assert_seen(page, ".mx-tour", *pictures, *handles)
        assert faults(page) == [], step.title
        assert step.walk or "earlier" not in page.locator(".mx-stage").inner_text()
    expect(page.locator("[data-outcome]")).to_have_attribute("data-outcome", "galloping")
    press(page, "End the tour")
    expect(page.locator(".mx-tour")).to_be_hidden()
