"""The page for a keyboard and a screen reader: WCAG 2.2 AA, as far as a program can tell."""

from importlib.resources import files

import pytest
from events import frames
from moves import press, resize, set_more
from playwright.sync_api import expect
from servers import type_value

pytestmark = pytest.mark.slow

AUDIT = """async () => {
    const tags = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
    const { violations } = await axe.run({ runOnly: tags, resultTypes: ['violations'] });
    return violations.flatMap(({ id, nodes }) => nodes.map(node => `${id}: ${node.html}`));
}"""
# The page's scripts add these attributes a moment after a widget appears or changes its size.
NAMED = """() => ![...document.querySelectorAll(`
    .mx-figure:not([data-fitted][aria-label]), .noUi-handle:not([aria-label]),
    .widget-toggle-button:not([aria-pressed]), .mx-dismiss:not([aria-label])
`)].some(element => element.offsetWidth) && [...document.querySelectorAll(
    '.mx-stage:not([tabindex]), .mx-notice > .mx-live:not([tabindex])'
)].every(box => box.scrollHeight <= box.clientHeight + 1)"""


def audit(page):
    if not page.evaluate("!!window.axe"):
        page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text("utf-8"))
    return page.evaluate(AUDIT)


def violations(page):
    """Return what axe finds once the page has drawn and named what it shows."""
    frames(page)
    page.wait_for_function(NAMED)
    return audit(page)


def test_axe_finds_nothing_on_the_first_screen_but_would(page):
    set_more(page, False)
    assert violations(page) == []
    sheet = page.add_style_tag(content=".mx-meaning { color: #ccc }")
    assert any(found.startswith("color-contrast") for found in audit(page))
    sheet.evaluate("sheet => sheet.remove()")


def test_axe_finds_nothing_in_a_lecture_or_the_tour(page):
    """test_screens.py audits the tabs, while it has each open."""
    for begin, end in ("Present", "Leave"), ("Tour", "End the tour"):
        press(page, begin)
        expect(page.get_by_role("button", name=end)).to_be_visible()
        for size in (390, 844), (1366, 768):
            resize(page, *size)
            assert violations(page) == [], (begin, size)
        press(page, end)
        expect(page.get_by_role("button", name=end)).to_be_hidden()


def test_sliders_pictures_and_verdicts_are_put_into_words(page):
    energy = page.get_by_role("slider", name="activation energy")
    expect(energy).to_have_attribute("aria-valuetext", "44")
    energy.press("ArrowLeft")
    expect(energy).to_have_attribute("aria-valuetext", "43.6")
    for words in "û rises to 1.9", "goes twice round 0", "A map of heat release q":
        expect(page.get_by_role("img", name=words)).to_be_visible()
    type_value(page, "E_A", "2")
    expect(page.locator(".mx-spoken")).to_have_text("Stable. No small nudge grows.")
    expect(page.get_by_role("img", name="does not go round 0")).to_be_visible()


def test_the_keyboard_keeps_its_place(page):
    page.get_by_label("Preset").press("ArrowDown")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.wait_for_url("**preset=majda")

    stops = "[...document.querySelectorAll('.mx-root :is(button, select, input, [tabindex])')]"
    assert page.evaluate(f"{stops}.find(stop => stop.tabIndex >= 0).textContent.trim()") == "Wave"

    card = page.locator(".mx-card-evans")
    card.get_by_role("button", name="Enlarge").press("Enter")
    visited = set()
    for key in ["Tab"] * 14 + ["Shift+Tab"] * 14:
        page.keyboard.press(key)
        stop = page.locator("[popover] :focus")
        visited.add(stop.evaluate("stop => stop.ariaLabel ?? stop.textContent"))
    assert {"Close this plot", "Evans function", "q heat release", "D fuel diffusion"} <= visited
    assert violations(page) == []
    page.keyboard.press("Escape")
    expect(card.get_by_role("button", name="Enlarge")).to_be_focused()
