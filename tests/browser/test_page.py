"""The real Voilà page, used as a visitor would use it."""

import csv
import io
import re

import pytest
from events import copied_link, ticks
from matplotlib.image import imread
from misfits import MISFITS
from moves import choose_preset, press, resize, run_a_little
from playwright.sync_api import expect
from servers import ROOT, curves, type_value, wait_until

from explorer import Parameters, Trail
from explorer.trail.presets import PRESETS

pytestmark = pytest.mark.slow

# Whether every curve of the Evans image lies inside its frame.
IN_FRAME = """() => {
    const boxes = what => [...document.querySelectorAll('.mx-figure-evans ' + what)]
        .map(element => element.getBoundingClientRect()).filter(box => box.width);
    const [frame] = boxes('.plotarea_background');
    return boxes('path.line').every(box => box.left > frame.left - 3 && box.right < frame.right + 3
        && box.top > frame.top - 3 && box.bottom < frame.bottom + 3);
}"""


def verdict(page):
    return page.locator("[data-verdict]")


def downloaded(page, action):
    with page.expect_download() as download:
        action()
    return download.value.path().read_bytes()


def save(page, plot, kind):
    card = page.locator(f".mx-card-{plot}")
    card.get_by_role("button", name="Save this plot").click()
    return downloaded(page, card.get_by_role("button", name=kind).click)


def test_dragging_resolves_live_and_joins_the_trail_at_rest(server, page):
    choose_preset(page, "profile-a")
    type_value(page, "q", "0.3")
    expect(page).to_have_url(server.url)
    expect(verdict(page)).to_contain_text("winding number 0")
    expect(page.locator(".mx-figure-profile")).to_contain_text("weak")
    handle = page.get_by_role("slider", name="heat release")
    handle.hover()
    page.mouse.down()
    before = curves(page, "profile"), curves(page, "evans")
    track = page.locator(".mx-slider-q .noUi-base").bounding_box()
    page.mouse.move(track["x"] + track["width"] + 5, track["y"], steps=15)
    expect(verdict(page)).to_contain_text("q = 0.5,")
    wait_until(lambda: curves(page, "profile") != before[0] and curves(page, "evans") != before[1])
    ticks(page, 2)  # a rest was due 0.3 s after the last move, but the pointer is still down
    assert copied_link(page) == server.url + "?q=0.5"
    assert page.evaluate(IN_FRAME)
    assert page.url == server.url
    page.mouse.up()
    expect(page).to_have_url(server.url + "?q=0.5")
    press(page, "Back")
    expect(verdict(page)).to_contain_text("q = 0.3,")
    handle.press("ArrowRight")
    expect(page).to_have_url(server.url + "?q=0.301")


def test_the_edge_a_bad_value_and_a_copied_link(page):
    choose_preset(page, "profile-a")
    type_value(page, "E_A", "1/8")
    type_value(page, "q", "0.46")
    expect(verdict(page)).to_have_attribute("data-verdict", "no-wave")
    press(page, "Back to the edge")
    expect(verdict(page)).to_contain_text(re.compile(r"Stable.*q = 0\.456359"))
    expect(page.locator(".mx-card-profile .mx-key")).to_contain_text("weak wave")
    type_value(page, "D", "<b>-1")
    expect(page.get_by_role("alert")).to_contain_text("D = '<b>-1' is not a number")
    expect(page.locator(".mx-value-D input")).to_have_value("1")
    press(page, "Copy link")
    wait_until(lambda: page.evaluate("navigator.clipboard.readText()") == page.url)


def test_redrawing_the_sliders_does_not_move_the_point(server, page):
    # k's range grows and shrinks, and sliders fall idle.
    for name in "bench-c", "square", "weak", "galloping", "znd", "cj", "majda", "profile-d":
        choose_preset(page, name)
        # The sliders move in the same message as the notice, and would report a drag at once.
        expect(page.locator(".mx-notice")).to_contain_text(PRESETS[name].title.split("_")[0])
        assert copied_link(page) == page.url == f"{server.url}?preset={name}"


@pytest.mark.oldest
def test_galloping_from_every_side(page):
    page.get_by_role("slider", name="scrub", exact=True).press("End")
    expect(page.locator(".mx-readout")).to_contain_text("2.00 turns")
    page.locator(".mx-figure-contour").hover()
    expect(page.locator(".mx-readout")).not_to_contain_text("2.00 turns")
    press(page, "Simulation")
    run_a_little(page)
    press(page, "Eigenvalues")
    page.get_by_label("phase portrait").check()
    expect(page.locator(".mx-figure-eigenvalues image")).to_be_visible()
    press(page, "Get a second opinion")
    expect(page.locator(".mx-opinion")).to_contain_text("0.024897")
    type_value(page, "radius", "0.05")
    expect(verdict(page)).to_contain_text(re.compile("Could not resolve.*does not cover"))
    expect(page.locator(".mx-opinion")).to_have_text("")
    page.get_by_label("phase portrait").uncheck()
    press(page, "Help")
    expect(page.locator(".mx-equation")).to_be_in_viewport()


def test_files_come_and_go(page):
    picker = page.locator("input[type=file]")

    def upload(index, name, content):
        picker.nth(index).set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})

    press(page, "Trail")
    note = "=1+1 <img src=x onerror=alert(1)>"
    upload(0, "typed.csv", f"Q;EA;note\n0,2;1/8;first\n0,46;1/8;{note}\n".encode("utf-16"))
    expect(page.locator(".mx-points option").last).to_contain_text(
        f"no-wave: q = 0.46, Eᴀ = 0.125  “{note}"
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
    upload(1, "study.csv", (ROOT / "tests/samples/study-v1.csv").read_bytes())
    press(page, "Maps")
    expect(page.locator(".mx-stage")).to_contain_text("study", use_inner_text=True)
    press(page, "Trail")
    press(page, "Close the study")


def test_a_saved_plot_is_a_whole_slide_even_from_a_phone(page):
    resize(page, 390, 844)
    slides = {"evans": save(page, "evans", "SVG")}
    picture = imread(io.BytesIO(save(page, "profile", "PNG")))
    assert picture.shape[:2] == (1440, 2560)
    blue = (picture[..., 2] - picture[..., 0] > 0.5).any(axis=0)
    assert blue.mean() > 0.7  # û runs right across it
    press(page, "Simulation")
    run_a_little(page)
    slides["x-t"] = save(page, "x-t", "SVG")
    wanted = {
        "evans": ("Evans image", "imaginary part", "flattened", "direction"),
        "x-t": ("Space and time", "position x", "time t", "u: 0"),
    }
    page = page.context.new_page()
    resize(page, 1400, 800)
    for name, svg in slides.items():
        page.set_content(svg.decode())
        for words in (*wanted[name], "Unstable", "q = 0.499", "EA = 44", "k = 3.585e+09"):
            expect(page.locator("body > svg")).to_contain_text(words)
        assert page.evaluate(f"{MISFITS}; textFaults(document.querySelector('svg'))") == []
    page.close()
    assert b"linearGradient" in slides["x-t"] and b"data:image/png" in slides["x-t"]
