"""The page in a lecture hall, and on paper."""

import io

import pypdfium2
import pytest
from moves import faults, resize, set_more
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_lecture_is_run_from_the_keyboard(page):
    resize(page, 1920, 1080)
    page.get_by_role("button", name="Present").press("Enter")
    expect(page.get_by_role("slider", name="heat release")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    page.wait_for_url("**q=0.498*present=1*")
    assert faults(page) == []
    heights = [
        page.locator(f".mx-{x}").bounding_box()["height"] for x in ("tube", "figure-profile")
    ]
    assert min(heights) > 250 and sum(heights) > 680

    page.get_by_label("first picture").press("ArrowDown")
    page.get_by_label("second picture").press("ArrowDown")
    page.get_by_role("checkbox", name="D").press("Space")
    page.wait_for_url("**first=profile&second=evans&sliders=q-E_A-D")
    expect(page.locator(".mx-figure:visible")).to_have_count(2)
    expect(page.locator(".mx-controls").get_by_role("slider")).to_have_count(3)
    for size in (1920, 1080), (1024, 768), (390, 844):
        resize(page, *size)
        assert faults(page) == [], size
        for name in "profile", "evans":
            expect(page.locator(f".mx-figure-{name}")).to_be_in_viewport(ratio=0.99)
    page.get_by_label("first picture").select_option(label="Tube")
    page.get_by_label("second picture").select_option(label="Wave")
    page.get_by_role("checkbox", name="D").uncheck()
    page.keyboard.press("Escape")
    expect(page.locator(".mx-presenting")).to_have_count(0)
    page.wait_for_url(lambda url: "present" not in url and "sliders" not in url)


@pytest.mark.parametrize(("paper", "size"), [("A4", (1366, 768)), ("Letter", (390, 844))])
def test_the_handout_is_whole(page, paper, size):
    set_more(page, False)
    resize(page, *size)
    assert faults(page) == []
    (sheet,) = pypdfium2.PdfDocument(io.BytesIO(page.pdf(format=paper)))
    text, (width, height) = sheet.get_textpage(), sheet.get_size()
    inside = "".join(text.get_text_bounded(5, 5, width - 5, height - 5).split())
    for words in (
        "Unstable",
        "q = 0.499",
        "position x",
        "imaginary part",
        "trend removed",
        "direction",
    ):
        assert words.replace(" ", "") in inside
    assert "Walkto" not in inside


def test_a_dark_page_prints_black_on_white(server, visit):
    page = visit(server.url + "?theme=dark&preset=galloping&why=1", more=False)
    assert faults(page) == []
    (sheet,) = pypdfium2.PdfDocument(io.BytesIO(page.pdf(format="A4", print_background=True)))
    light, text = sheet.render(scale=2).to_numpy()[..., :3].mean(axis=2), sheet.get_textpage()
    assert (light > 240).mean() > 0.7
    for words in "Detonations", "Unstable", "winding", "Contour", "direction", "imaginary", "mix":
        first, _ = text.search(words, match_case=True).get_next()
        left, bottom, right, top = (round(2 * at) for at in text.get_charbox(first))
        letter = light[len(light) - top - 2 : len(light) - bottom + 2, left - 2 : right + 2]
        assert letter.min() < 110 and letter.max() > 200, words
