"""The page on every screen: nothing hidden, cut or overprinted."""

from itertools import cycle

import pytest
from moves import (
    choose_preset,
    drag,
    faults,
    open_tab,
    press,
    resize,
    run_a_little,
    set_large,
    set_more,
)
from playwright.sync_api import expect
from servers import curves, wait_until
from test_access import violations

from explorer.app.engine.screen import TABS
from explorer.trail.presets import PRESETS

pytestmark = pytest.mark.slow

SIZES = [
    *((320, 568), (568, 320), (390, 844), (844, 390), (820, 1180), (1024, 768), (1280, 585)),
    *((683, 384), (1366, 768), (1920, 1080), (3840, 2160)),  # the first is a laptop at 200% zoom
]
TIGHT_SIZES = [(1920, 1080), (1280, 585), (1024, 768), (390, 844), (568, 320), (320, 568)]

COPY_LONGEST_NOTICE = """notice => {
    const copies = [];
    const copy = () => notice.textContent.includes("rest") && copies.push(notice.cloneNode(true));
    new MutationObserver(copy).observe(notice, { childList: true });
    return copies;
}"""
IS_CLEAR_OF_AXES = """notice => {
    const [box, area] = [notice, notice.parentElement.querySelector(".plotarea_background")]
        .map((one) => one.getBoundingClientRect());
    return box.width > 0 && box.left > area.left - 1 && box.bottom < area.bottom + 1;
}"""


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_passes_axe_and_can_be_read_at_every_size_in_both_types(page, tab):
    if tab == "simulation":
        run_a_little(page)
    for size in (390, 844), (1366, 768):
        resize(page, *size)
        assert violations(page) == [], size
    for large, more, sizes in (False, False, SIZES), (True, True, TIGHT_SIZES):
        resize(page, 1366, 768)
        set_more(page, True)
        set_large(page, large)
        set_more(page, more)
        if tab == "wave" and more:  # then the tube keeps its room
            press(page, "Nudge")
            expect(page.locator("[data-outcome=galloping]")).to_be_visible()
            press(page, "Pause")
        for size in sizes:
            resize(page, *size)
            assert faults(page) == [], (size, large)


@pytest.mark.parametrize("large", [False, True])
def test_every_preset_can_be_read(page, large):
    """They are dealt sizes and tabs in turn, and shown tab by tab, since opening one is slow."""
    set_large(page, large)
    set_more(page, large)
    tabs = cycle(("wave", "maps", "wave", "eigenvalues", "wave", "trail", "simulation"))
    dealt = list(zip(list(PRESETS)[large::2], cycle(SIZES[:-2]), tabs))
    for tab in TABS:
        for name, size in [(name, size) for name, size, its_tab in dealt if its_tab == tab]:
            resize(page, *size)
            choose_preset(page, name)
            open_tab(page, tab)
            assert faults(page) == [], (size, tab, name)


def test_the_notice_on_an_unfinished_map_covers_no_text(page):
    """A notice may end at any time. So the longest is copied, and put on a finished map."""
    set_more(page, False)
    figure = page.locator(".mx-figure-trail-map")
    notice = figure.locator(".mx-progress")
    copies = notice.evaluate_handle(COPY_LONGEST_NOTICE)
    drag(page, "D", 0.3)
    try:
        copy = page.wait_for_function("copies => copies[0]", arg=copies)
    finally:  # the page is shared with later tests
        page.mouse.up()
    expect(notice).to_be_empty(timeout=120_000)
    expect(figure.locator("text.label").first).to_be_visible()
    figure.evaluate("(figure, copy) => figure.append(copy)", copy)
    try:
        for size in SIZES:
            resize(page, *size)
            figure.scroll_into_view_if_needed()  # only text in view is checked
            assert faults(page) == [], size
            wait_until(lambda: copy.evaluate(IS_CLEAR_OF_AXES), 10)
            expect(figure.locator("text.label:visible")).to_have_count(0)  # wherever they lie
    finally:
        copy.evaluate("one => one.remove()")


def test_the_longest_name_of_a_model_stays_inside_the_verdict(page):
    set_large(page, True)
    set_more(page, False)
    resize(page, 320, 568)
    choose_preset(page, "rosales-majda-galloping")
    banner = page.locator("[data-verdict=unstable]")
    expect(banner).to_contain_text("Rosales and Majda’s model")
    faults(page, seconds=0)  # to let the layout settle
    right = "one => one.getBoundingClientRect().right"
    assert banner.locator(".mx-unusual").evaluate(right) <= banner.evaluate(right)


def test_the_check_sees_each_kind_of_fault(page):
    spoilers = {
        "hidden verdict": "[data-verdict] { translate: 0 -500px }",
        "scrolls sideways": ".mx-cells { width: 150% }",
        "cut": ".mx-tabs button { max-width: 2em !important; white-space: nowrap !important }",
        "overprinted": ".mx-key li { position: absolute }",
        "covered name": ".mx-control > .widget-text { translate: -14em }",
        "ragged": ".mx-controls { display: flex !important; flex-direction: row }"
        ".mx-value-k { margin-top: 1em !important }",
        "short slider": ".noUi-target { max-width: 2em }",
    }
    for fault, style in spoilers.items():
        sheet = page.add_style_tag(content=style)
        assert any(found.startswith(fault) for found in faults(page, seconds=0)), fault
        sheet.evaluate("sheet => sheet.remove()")
    assert faults(page) == []


def test_a_finger_drags_with_the_verdict_and_a_plot_in_view_and_taps_the_map(server, visit):
    page = visit(server.url, width=320, height=568, has_touch=True, is_mobile=True, more=False)
    for size in (568, 320), (320, 568):
        resize(page, *size)
        assert faults(page) == [], size
        expect(page.get_by_label("Preset")).to_be_in_viewport()
        for handle in page.locator(".mx-controls").get_by_role("slider").all():
            expect(handle).to_be_in_viewport()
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
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    resize(page, 390, 844)
    choose_preset(page, "zero-energy")
    open_tab(page, "maps")
    page.get_by_text("Click to go there").wait_for()
    assert faults(page) == []
    box = page.locator(".mx-figure-map text.label", has_text="no wave").bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("[data-verdict=no-wave]")).to_be_visible()
    page.get_by_label("up", exact=True).select_option(label="k")
    expect(page.locator(".mx-card-map")).to_contain_text("the paper’s k")
    page.wait_for_url("**up=k**")


def test_a_plot_fills_the_window_and_large_type_thickens_it(page):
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
    sliders = page.locator(".mx-controls").bounding_box()
    assert sliders["y"] > 650 and sliders["y"] + sliders["height"] == pytest.approx(768)
    above = {"x": 0, "y": 0, "width": 1366, "height": sliders["y"]}
    wait_until(lambda: card.bounding_box() == pytest.approx(above, abs=1), 10)
    expect(card.locator(".mx-facts")).to_contain_text("Unstable")
    assert faults(page) == []
    area = figure.locator(".plotarea_background").bounding_box()
    assert area["width"] == pytest.approx(area["height"], abs=1) and area["width"] > 380
    page.keyboard.press("Escape")
    wait_until(lambda: card.bounding_box()["width"] < 700)


def test_an_enlarged_plot_has_sliders_and_closes_where_it_has_nothing_to_show(page):
    choose_preset(page, "zero-energy")
    card, handle = page.locator(".mx-card-evans"), page.get_by_role("slider", name="heat release")
    card.get_by_role("button", name="Enlarge").click()
    for size in (320, 568), (568, 320), (1366, 768):
        resize(page, *size)
        assert faults(page) == [], size
        for name in "heat release", "fuel diffusion":
            page.get_by_role("slider", name=name).click(trial=True)
    handle.press("Home")
    expect(card.locator(".mx-facts")).to_contain_text("q = 0,")
    handle.press("End")
    expect(page.locator("[data-verdict=no-wave]")).to_be_visible()
    expect(page.locator(".mx-card[popover], .mx-controls[popover]")).to_have_count(0)
    expect(handle).to_be_focused()
