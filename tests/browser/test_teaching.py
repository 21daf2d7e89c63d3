"""The walks, Why? and the meanings of terms, as a student meets them."""

import re

import pytest
from events import map_finished, ticks
from moves import choose_preset, faults, press, resize, set_more
from playwright.sync_api import expect
from servers import curves, type_value, wait_until
from test_access import violations

pytestmark = pytest.mark.slow

SIZES = (320, 568), (568, 320), (844, 390), (820, 1180), (1024, 768), (1280, 585), (390, 844)
PLACES = """all => all.filter(one => one.offsetWidth)
    .map(one => [one.textContent, ...Object.values(one.getBoundingClientRect().toJSON())])"""
# From now on, notes if the map is ever without its stable region.
WATCH_MAP = """figure => {
    const region = figure.querySelector('path.line');
    const isBlank = () => !(region.isConnected && region.getAttribute('d'));
    window.mapWasBlank = isBlank();
    new MutationObserver(() => window.mapWasBlank ||= isBlank())
        .observe(figure, { subtree: true, childList: true, attributes: true });
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


@pytest.fixture
def calm(page):
    """The first screen, at the default wave."""
    choose_preset(page, "profile-a")
    type_value(page, "q", "0.3")
    set_more(page, False)
    return page


def test_a_walk_is_paused_scrubbed_and_played_again_and_moves_no_button(calm):
    page, notice = calm, calm.locator(".mx-notice")
    map_finished(page)
    page.locator(".mx-figure-trail-map").evaluate(WATCH_MAP)
    fixed = page.locator(":is(.mx-steps, .mx-header, .mx-status) button")
    before = fixed.evaluate_all(PLACES)
    press(page, "Walk to the bench")
    expect(notice).to_contain_text("cease to exist?")
    expect(page.locator(".mx-figure-profile")).to_contain_text(re.compile(r"bench \d"))
    expect(button(page, "Walk to the bench")).to_be_focused()
    press(page, "Pause walk")
    expect(button(page, "Play walk")).to_be_focused()
    paused = curves(page, "profile")
    ticks(page, 2)
    assert curves(page, "profile") == paused
    scrub = page.get_by_role("slider", name="scrub the walk")
    scrub.press("Home")
    expect(notice).to_contain_text("ignites more easily")
    press(page, "Play walk")
    expect(button(page, "Replay walk")).to_be_visible(timeout=90_000)
    expect(notice).to_contain_text("its bench has grown to 26")
    assert fixed.evaluate_all(PLACES) == before and not page.evaluate("mapWasBlank")
    expect(page.locator(".mx-value-gap input")).to_have_value("9.99e-07")
    expect(page.locator("[data-verdict]")).to_have_attribute("data-verdict", "stable")
    page.wait_for_url("**q=0.456359*")
    assert violations(page) == []
    for size in SIZES:
        resize(page, *size)
        assert faults(page) == [], size
    for name, words in ("profile", "bench 26"), ("evans", "nose 4.6"), ("approach", "room left"):
        expect(page.locator(f".mx-figure-{name}").get_by_text(words)).to_be_in_viewport()
    expect(page.locator(".mx-card-trail-map").get_by_text("no wave").last).to_be_in_viewport()
    press(page, "Replay walk")
    expect(notice).to_contain_text("cease to exist?")
    set_more(page, True)
    press(page, "Walk to galloping")
    expect(page.locator("[data-verdict]")).to_contain_text("λ = 0.0249 ± 0.07742i", timeout=90_000)


@pytest.mark.parametrize("size", [(390, 844), (844, 390), (320, 568)])
def test_on_a_phone_no_words_move_a_slider_or_a_walks_button(calm, size):
    resize(calm, *size)
    assert faults(calm) == []
    fixed = calm.locator(".mx-steps button, .mx-controls .noUi-target")
    before = fixed.evaluate_all(PLACES)
    press(calm, "Walk to CJ")
    expect(calm.locator(".mx-notice")).to_contain_text("Watch the tail")
    assert fixed.evaluate_all(PLACES) == before
    type_value(calm, "E_A", "2")
    for words in "lights the fuel, and is driven", "not round 0, so stable":
        expect(calm.get_by_text(words)).to_be_in_viewport()
    assert fixed.evaluate_all(PLACES) == before


def test_a_lecture_takes_the_walks_from_the_keyboard(calm):
    press(calm, "Present")
    handle = calm.get_by_role("slider", name="heat release")
    expect(handle).to_be_focused()
    calm.keyboard.press("c")
    expect(calm.locator(".mx-notice").get_by_text("at CJ, the most heat")).to_be_in_viewport()
    expect(calm.locator(".mx-figure-profile")).to_contain_text(re.compile(r"tail \d"))
    calm.keyboard.press("p")
    expect(button(calm, "Play walk")).to_be_visible()
    expect(handle).to_be_focused()
    assert faults(calm) == []
    button(calm, "Walk to the bench").press("Enter")
    expect(calm.locator(".mx-notice")).to_contain_text("cease to exist?")
    expect(button(calm, "Walk to the bench")).to_be_focused()


def test_why_plays_and_its_point_can_be_dragged(page):
    set_more(page, False)
    press(page, "Why?")
    count = page.locator(".mx-count")
    expect(count).to_have_text("Turns round 0 in all: 2", timeout=90_000)
    contour, image = (page.locator(f".mx-figure-{n}").bounding_box() for n in ("contour", "evans"))
    assert contour["x"] + contour["width"] <= image["x"] and abs(contour["y"] - image["y"]) < 30
    assert violations(page) == []
    press(page, "Replay loop")
    expect(count).to_contain_text("so far")
    axis = page.locator(".mx-figure-contour path.line").nth(1).bounding_box()
    page.mouse.move(axis["x"], axis["y"] + 5)
    page.mouse.down()
    expect(button(page, "Pause loop")).to_be_visible()

    def is_half_way():
        page.mouse.move(axis["x"], axis["y"] + axis["height"] / 2 + 1)
        page.mouse.move(axis["x"], axis["y"] + axis["height"] / 2)
        return abs(float(count.inner_text().split()[-1].replace("−", "-")) - 1) < 0.1

    wait_until(is_half_way, 20)
    page.mouse.up()
    expect(button(page, "Play loop")).to_be_visible()
    for size in SIZES:
        resize(page, *size)
        assert faults(page) == [], size
    expect(page.get_by_text("Here it turns twice")).to_be_in_viewport()
    press(page, "Why?")
    expect(page.locator(".mx-figure-profile")).to_be_visible()


def test_a_phone_with_its_larger_controls_still_shows_what_teaches(server, visit):
    link = "?q=0.45&E_A=0.125"
    page = visit(server.url + link, width=390, height=844, has_touch=True, more=False)
    press(page, "Walk to the bench")
    expect(button(page, "Replay walk")).to_be_visible(timeout=90_000)
    assert faults(page) == []
    expect(page.locator(".mx-figure-evans").get_by_text("nose 4.6")).to_be_in_viewport()
    press(page, "See a wave gallop")
    expect(page.get_by_text("with k following it")).to_be_in_viewport()
    map_finished(page)
    assert faults(page) == []
    press(page, "Why?")
    expect(page.get_by_text("Here it turns twice")).to_be_in_viewport(ratio=1)


def test_each_term_of_the_first_screen_has_its_meaning_a_tap_away(server, visit):
    page = visit(server.url, width=390, height=844, has_touch=True, is_mobile=True, more=False)
    for place, term, meaning in [
        ("card-evans", "Evans image", "goes round 0 once for each"),
        ("navigation", "bench", "flat shelf"),
        ("navigation", "CJ", "the most heat"),
        ("figure-profile", "weak", "The lower is the weak state"),
        ("figure-profile", "u₋", "It falls as q rises"),
        ("figure-profile", "uig", "does not burn"),
    ]:
        box = page.locator(f".mx-{place}").get_by_text(term, exact=True).bounding_box()
        page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(page.get_by_role("tooltip")).to_contain_text(meaning)
        expect(page.get_by_role("tooltip")).to_be_in_viewport(ratio=1)
        page.keyboard.press("Escape")
    assert not re.search("half height|flattened|balanced", page.locator(".mx-root").inner_text())
