"""Saving in a browser that resists fingerprinting, by altering the pixels that a page reads."""

import pytest
from moves import open_tab, run_a_little
from playwright.sync_api import expect
from test_tube import control

pytestmark = pytest.mark.slow

# Every canvas is saved with random changes, of up to `window.noise` levels.
SCRAMBLE = """() => {
    const {toBlob} = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.toBlob = function (...request) {
        const {width, height} = this;
        const pen = this.cloneNode().getContext("2d");
        pen.drawImage(this, 0, 0);
        const image = pen.getImageData(0, 0, width, height);
        image.data.set(image.data.map(level => level - noise * Math.random()));
        pen.putImageData(image, 0, 0);
        toBlob.apply(pen.canvas, request);
    };
}"""


def test_nothing_scrambled_is_saved_and_the_page_says_what_to_do(server, visit):
    def save(plot, kind):
        card = page.locator(f".mx-card-{plot}")
        card.get_by_role("button", name="Save this plot").click()
        card.get_by_role("button", name=kind).click()

    def saved(plot, kind):
        with page.expect_download() as download:
            save(plot, kind)
        return download.value.suggested_filename

    def dismiss(words):
        expect(dialog).to_contain_text(words)
        expect(dialog).to_contain_text("Allow this site to use canvas data")
        dialog.get_by_role("button", name="OK").click()
        expect(dialog).to_have_count(0)

    page, names = visit(server.url), []
    dialog = page.get_by_role("alertdialog")
    page.on("download", lambda download: names.append(download.suggested_filename))
    page.evaluate(SCRAMBLE)
    page.evaluate("window.noise = 2")  # too faint to see
    assert saved("profile", "PNG") == "profile.png"

    page.evaluate("window.noise = 255")
    assert saved("profile", "PNG") == "profile.svg"
    dismiss("saved as SVG")
    control(page, "Save movie").click()
    expect(page.locator(".mx-notice")).to_contain_text("No movie was saved: this browser scrambles")
    open_tab(page, "simulation")
    run_a_little(page)
    save("x-t", "SVG")
    dismiss("not saved")
    assert saved("speed", "SVG") == "speed.svg"
    expect(dialog).to_have_count(0)
    assert names == ["profile.png", "profile.svg", "speed.svg"]
