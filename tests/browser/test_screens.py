"""The page on every screen: nothing hidden, cut or overprinted."""

import time
from itertools import cycle

import pytest
from misfits import MISFITS
from playwright.sync_api import expect
from servers import curves, wait_until

from explorer.app.layout import TABS
from explorer.app.words import unmarked
from explorer.trail.presets import PRESETS

SIZES = [
    *((320, 568), (568, 320), (390, 844), (844, 390), (820, 1180), (1024, 768), (1280, 585)),
    *((683, 384), (1366, 768), (1920, 1080), (3840, 2160)),  # the first is a laptop at 200% zoom
]


def faults(page, seconds=10):
    """Return what is still wrong once the page has had time to settle."""
    deadline = time.monotonic() + seconds
    while True:
        page.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")
        if not (found := page.evaluate(f"{MISFITS}; pageFaults()")) or time.monotonic() > deadline:
            return found


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})


def choose_preset(page, name):
    page.get_by_label("Preset").select_option(label=unmarked(PRESETS[name].title))
    page.wait_for_url(f"**preset={name}*")


def open_tab(page, tab):
    page.locator(".mx-tabs").get_by_role("button", name=TABS[tab][0]).click()
    expect(page.locator(f".mx-tab-{tab}")).to_be_visible()


@pytest.mark.parametrize("large", [False, True])
def test_every_size_tab_and_preset_can_be_read(server, visit, large):
    """Every size meets every tab with galloping. The other presets take sizes and tabs in turn."""
    page = visit(f"{server.url}?preset=galloping&large={large:d}")
    expect(page.locator(".mx-large")).to_have_count(int(large))
    for turn, tab in enumerate(TABS):
        open_tab(page, tab)
        if tab == "simulation":
            expect(page.locator(".mx-run")).to_contain_text("conserved", timeout=120_000)
            page.get_by_role("button", name="Pause").click()
        for size in SIZES[:: (-1) ** turn]:
            resize(page, *size)
            assert faults(page) == [], (size, tab)
    tabs = cycle(("wave", "maps", "wave", "eigenvalues", "wave", "trail", "simulation"))
    for name, size, tab in zip(list(PRESETS)[large::2], cycle(SIZES[:-2]), tabs):
        resize(page, *size)
        open_tab(page, tab)
        choose_preset(page, name)
        assert faults(page) == [], (size, tab, name)


def test_the_check_sees_each_kind_of_fault(server, visit):
    page = visit(server.url)
    spoilers = {
        "hidden verdict": "[data-verdict] { translate: 0 -500px }",
        "scrolls sideways": ".mx-cells { width: 150% }",
        "cut": ".mx-tabs button { max-width: 2em !important; white-space: nowrap !important }",
        "overprinted": ".mx-key li { position: absolute }",
    }
    for fault, style in spoilers.items():
        sheet = page.add_style_tag(content=style)
        assert any(found.startswith(fault) for found in faults(page, seconds=0)), fault
        sheet.evaluate("sheet => sheet.remove()")
    assert faults(page) == []


def test_a_finger_drags_any_slider_with_the_verdict_and_a_plot_in_view(server, visit):
    page = visit(server.url, width=320, height=568, has_touch=True, is_mobile=True)
    for size in (568, 320), (320, 568):
        resize(page, *size)
        page.locator(".mx-dock").evaluate("dock => dock.scrollTop = 0")
        for first in page.locator(".mx-slider-q"), page.get_by_text("A detonation is a shock"):
            expect(first).to_be_in_viewport(ratio=0.7)
        for handle in page.locator(".mx-controls").get_by_role("slider").all():
            handle.scroll_into_view_if_needed()
            assert faults(page) == [], size
    handle = page.get_by_role("slider", name="heat release")
    handle.scroll_into_view_if_needed()
    box, before = handle.bounding_box(), curves(page, "profile")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    touch = page.context.new_cdp_session(page)
    for kind, by in ("touchStart", 0), ("touchMove", 40), ("touchMove", 150):
        touch.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + by, "y": y}]}
        )
    expect(page.locator("[data-verdict]")).to_contain_text("q = 0.5,")
    wait_until(lambda: curves(page, "profile") != before)
    expect(handle).to_be_in_viewport()
    assert faults(page) == []


def test_a_plot_fills_the_window_and_large_type_thickens_it(server, visit):
    page = visit(server.url + "?preset=galloping")
    figure = page.locator(".mx-figure-evans")

    def weights():
        return figure.evaluate("""figure => [
            Math.max(...Array.from(figure.querySelectorAll('.line'),
                line => parseFloat(line.style.strokeWidth))),
            figure.querySelector('.object_grp').getBoundingClientRect().width,
        ]""")

    before = weights()
    page.get_by_role("button", name="Large type").click()
    wait_until(lambda: all(new > 1.3 * old for new, old in zip(weights(), before, strict=True)))
    page.locator(".mx-card-evans").get_by_role("button", name="Enlarge").click()
    card = page.locator(".mx-card-evans")
    assert card.bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    expect(card.locator(".mx-facts")).to_contain_text("Unstable")
    assert faults(page) == []
    area = figure.locator(".plotarea_background").bounding_box()
    assert area["width"] == pytest.approx(area["height"], abs=1) and area["width"] > 380
    page.keyboard.press("Escape")
    wait_until(lambda: card.bounding_box()["width"] < 700)
