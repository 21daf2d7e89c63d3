"""Remake galloping.gif from the dashboard's own tube: python -m docs.galloping, in the checkout."""

import base64
import io
import re

from PIL import Image
from playwright.sync_api import Page

from benchmarks.page import chromium, open_page
from tests.servers import DASHBOARD, ROOT, serving

FRAMES, MILLISECONDS, COLOURS = 80, 50, 255
SIZE = ".mx-tube > canvas { flex: none !important; width: 830px !important; height: 130px; }"
SEEK = """async (slider, value) => {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    await new Promise(done => setTimeout(done, 200));
    return slider.closest(".mx-tube").querySelector("canvas").toDataURL().split(",")[1];
}"""


def number_after(words: str, text: str | None) -> float:
    return float(re.findall(rf"{words} (\d+(?:\.\d+)?)", text or "")[0])


def last_period(page: Page) -> list[Image.Image]:
    """Nudge the wave, and scrub through the period with which its film ends."""
    page.get_by_role("button", name="Nudge").click()
    period = number_after("period", page.locator("[data-outcome=galloping]").text_content())
    page.wait_for_timeout(3000)  # for the last frames, and the zoom
    slider = page.get_by_role("slider", name="time", exact=True)
    slider.evaluate(SEEK, 100)
    share = period / number_after("t =", slider.get_attribute("aria-valuetext"))
    values = [100 * (1 - share * (1 - n / FRAMES)) for n in range(FRAMES)]
    pictures = (base64.b64decode(slider.evaluate(SEEK, value)) for value in values)
    return [Image.open(io.BytesIO(picture)).convert("RGB") for picture in pictures]


def main() -> None:
    with chromium() as browser, serving(DASHBOARD) as server:
        page = open_page(browser, f"{server.url}?preset=galloping")
        page.add_style_tag(content=SIZE)
        frames = last_period(page)
    width, height = frames[0].size
    sheet = Image.new("RGB", (width, height * FRAMES))
    for n, frame in enumerate(frames):
        sheet.paste(frame, (0, n * height))
    palette = sheet.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    path = ROOT / "docs/galloping.gif"
    first.save(path, save_all=True, append_images=rest, duration=MILLISECONDS, loop=0)


if __name__ == "__main__":
    main()
