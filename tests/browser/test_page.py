"""The real Voilà page, used as a visitor would use it."""

import csv
import io
import re
import xml.dom.minidom

import pytest
from playwright.sync_api import expect
from servers import READY, ROOT, curves, type_value, wait_until

from explorer import Parameters, Trail
from explorer.trail.presets import PRESETS

MISFITS = """() => [...document.querySelectorAll(
    '.mx-figure, .mx-toolbar button, .mx-top button, .mx-top select, .mx-tabs button'
)].filter(element => {
    const box = element.getBoundingClientRect();
    const panel = (element.closest('.mx-panel') ?? document.body).getBoundingClientRect();
    const small = element.matches('.mx-figure') && Math.min(box.width, box.height) < 100;
    return small || box.right > Math.min(panel.right, innerWidth) + 1 || box.bottom > innerHeight;
}).map(element => element.className)"""


def verdict(page):
    return page.locator("[data-verdict]")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def trail_points(page):
    return page.locator(".mx-figure-map-E_A .dot")


def downloaded(page, action):
    with page.expect_download() as download:
        action()
    return download.value.path().read_bytes()


def test_dragging_resolves_live_and_joins_the_trail_at_rest(server, visit):
    page = visit(server.url)
    expect(verdict(page)).to_contain_text("winding number 0")
    axes = page.locator(".mx-top .axis")
    expect(page.locator(".mx-figure-profile")).to_contain_text("weak")
    handle = page.get_by_role("slider", name="heat release")
    handle.hover()
    page.mouse.down()
    before, ticks = (curves(page, "profile"), curves(page, "evans")), axes.all_text_contents()
    track = page.locator(".mx-slider-q .noUi-base").bounding_box()
    page.mouse.move(track["x"] + track["width"] + 5, track["y"], steps=15)
    expect(verdict(page)).to_contain_text("q = 0.499,")
    wait_until(lambda: curves(page, "profile") != before[0] and curves(page, "evans") != before[1])
    page.wait_for_timeout(700)  # longer than a rest, but the pointer is still down
    assert axes.all_text_contents() == ticks
    assert page.url == server.url
    page.mouse.up()
    expect(page).to_have_url(server.url + "?q=0.499")
    expect(trail_points(page)).to_have_count(3)  # two points, and the ring round the present one
    press(page, "‹ Back")
    expect(verdict(page)).to_contain_text("q = 0.3,")
    handle.press("ArrowRight")
    expect(page).to_have_url(server.url + "?q=0.301")
    page.reload()
    page.wait_for_selector(READY)
    expect(verdict(page)).to_contain_text("q = 0.301,")


def test_links_the_edge_and_the_map(server, visit):
    page = visit(server.url + "?q=0.46&E_A=1/8")
    assert verdict(page).get_attribute("data-verdict") == "no-wave"
    press(page, "Back to the edge")
    expect(verdict(page)).to_contain_text(re.compile(r"Stable.*q = 0\.456359"))
    expect(page.locator(".mx-figure-profile")).to_contain_text("weak wave")
    expect(page.locator(".mx-figure-map-E_A")).to_contain_text("q_weak")
    surface = page.locator(".mx-figure-map-E_A image")
    box = surface.bounding_box()
    surface.click(position={"x": box["width"] * 2 / 2.79, "y": box["height"] * (1 - 0.2 / 0.56)})
    expect(verdict(page)).to_contain_text(re.compile(r"q = 0\.(19|2).*A = 1[56]"))
    type_value(page, "D", "<b>-1")
    expect(page.get_by_role("alert")).to_contain_text("D = '<b>-1' is not a number")
    expect(page.locator(".mx-value-D input")).to_have_value("1")
    press(page, "Copy link")
    wait_until(lambda: page.evaluate("navigator.clipboard.readText()") == page.url)

    page.goto(server.url + "?q=0.2&<img src>=1")
    expect(page.get_by_role("alert")).to_contain_text("'<img src>' is unknown")
    expect(verdict(page)).to_contain_text("q = 0.3,")


def test_redrawing_the_sliders_does_not_move_the_point(server, visit):
    page = visit(server.url)
    expect(page.get_by_label("Preset").locator("option:checked")).to_have_text("Presets…")
    for name in "galloping", "bench-c", "large-energy", "profile-d":  # k's range grows and shrinks
        page.get_by_label("Preset").select_option(label=PRESETS[name].title)
        expect(page).to_have_url(f"{server.url}?preset={name}")
        page.wait_for_timeout(700)  # long enough for an echo to come to rest
        assert page.url == f"{server.url}?preset={name}"


def test_a_walk_can_be_stopped_and_finished(server, visit):
    page = visit(server.url)
    stop = page.get_by_role("button", name="Stop")
    press(page, "Walk to the bench")
    expect(page.locator(".mx-notice")).to_contain_text("no bench at the start")
    stop.click()
    expect(stop).to_be_disabled()
    expect(page.locator(".mx-value-gap input")).not_to_have_value("9.99e-07")
    press(page, "Walk to the bench")
    expect(page.locator(".mx-notice")).to_contain_text("now within 10⁻⁶")
    expect(page.locator(".mx-value-gap input")).to_have_value("9.99e-07")
    expect(verdict(page)).to_have_attribute("data-verdict", "stable")
    press(page, "Walk to galloping")
    expect(verdict(page)).to_contain_text("λ = 0.0249 ± 0.07742i")


def test_galloping_from_every_side(server, visit):
    page = visit(server.url + "?preset=galloping")
    expect(verdict(page)).to_contain_text("λ = 0.0249 ± 0.07742i")
    expect(page.locator(".mx-figure-map-E_A")).to_contain_text("Hopf")
    page.get_by_role("slider", name="scrub").press("End")
    expect(page.locator(".mx-readout")).to_contain_text("2.00 turns")
    page.locator(".mx-figure-contour .object_grp").nth(42).hover(force=True)
    expect(page.locator(".mx-readout")).not_to_contain_text("2.00 turns")
    press(page, "Simulation")
    press(page, "Play")
    expect(page.locator(".mx-run")).to_contain_text("conserved")
    press(page, "Pause")
    press(page, "Eigenvalues")
    page.get_by_label("phase portrait").check()
    expect(page.locator(".mx-figure-eigenvalues image")).to_be_visible()
    press(page, "Get a second opinion")
    expect(page.locator(".mx-opinion")).to_contain_text("0.024897")
    type_value(page, "radius", "0.05")
    expect(verdict(page)).to_contain_text(re.compile("Could not resolve.*does not cover"))
    expect(page.locator(".mx-opinion")).to_have_text("")
    press(page, "What is this?")
    expect(page.locator(".mx-prose mjx-container").first).to_be_visible()


def test_files_come_and_go(server, visit):
    page = visit(server.url)
    picker = page.locator("input[type=file]")

    def upload(index, name, content):
        picker.nth(index).set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})

    press(page, "Trail and files")
    note = "=1+1 <img src=x onerror=alert(1)>"
    upload(0, "typed.csv", f"Q;EA;note\n0,2;1/8;first\n0,46;1/8;{note}\n".encode("utf-16"))
    expect(page.locator(".mx-points option").last).to_contain_text(
        f"no-wave: q = 0.46, E_A = 0.125  “{note}"
    )
    upload(0, "bad.csv", b"q,E_A\n0.9,1\n")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("as it was.*row 2", re.I))
    upload(0, "huge.csv", b"q\n" * 6_000_000)
    expect(page.get_by_role("alert")).to_contain_text("the limit is 4 MB")
    page.locator(".mx-points select").select_option(index=0)
    expect(page.get_by_placeholder("A note")).to_have_value("first")
    page.get_by_placeholder("A note").fill("λ, changed")
    for kind in "JSON", "CSV":
        saved = Trail.from_bytes(downloaded(page, lambda k=kind: press(page, f"Save trail as {k}")))
        assert [point.note for point in saved] == ["λ, changed", note]
        assert saved[0].parameters == Parameters(0.2, 0.125)
    table = downloaded(page, lambda: press(page, "Profile CSV")).decode()
    assert next(csv.DictReader(io.StringIO(table)))["E_A"] == "0.125"
    press(page, "Copy as Python")
    wait_until(lambda: "Parameters(q=0.2," in page.evaluate("navigator.clipboard.readText()"))
    save = page.get_by_label("Save a plot")
    svg = downloaded(page, lambda: save.select_option(label="evans.svg"))
    assert "half height" in xml.dom.minidom.parseString(svg).toxml()
    assert downloaded(page, lambda: save.select_option(label="profile.png")).startswith(b"\x89PNG")
    upload(1, "study.csv", (ROOT / "tests/samples/study-v1.csv").read_bytes())
    press(page, "Maps")
    expect(page.locator(".mx-figure-map-E_A")).to_contain_text("study")


@pytest.mark.parametrize("large", [False, True])
def test_everything_fits_from_1024_to_1920_pixels(server, visit, large):
    page = visit(server.url)
    if large:
        press(page, "Large type")
        expect(page.locator(".mx-large")).to_be_visible()
    expect(page.locator(".mx-figure")).to_have_count(6)
    for width, height in (1366, 768), (1024, 768), (1920, 1080):
        page.set_viewport_size({"width": width, "height": height})
        wait_until(lambda: page.evaluate(MISFITS) == [], seconds=10)
        expect(page.get_by_role("button", name="Clear")).to_be_in_viewport()
        page.wait_for_function("""() => {
            const box = document.querySelector('.mx-figure-evans .plotarea_background').getBBox();
            return box.width > 100 && Math.abs(box.width - box.height) < 1;
        }""")
