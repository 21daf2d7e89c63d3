"""From a key on a slider to painted figures in Chromium, beside the first release's page."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from tests.servers import DASHBOARD, LOOPBACK_ONLY, READY, ROOT, find_chromium, serving

FIRST_RELEASE = "05fb511"

# Press a key on the q slider; stop the clock at the paint after both figures have changed.
STEPS = """async ([key, count, pause]) => {
    const handle = document.querySelector('.mx-slider-q .noUi-handle');
    const paths = {subtree: true, attributeFilter: ['d']};
    const changed = name => new Promise(resolve => new MutationObserver((_, observer) => {
        observer.disconnect();
        resolve();
    }).observe(document.querySelector('.mx-figure-' + name), paths));
    const times = [];
    for (let i = 0; i < count; i++) {
        const began = performance.now(), drawn = Promise.all(['profile', 'evans'].map(changed));
        handle.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
        await drawn;
        await new Promise(requestAnimationFrame);
        times.push(performance.now() - began);
        await new Promise(resolve => setTimeout(resolve, pause * (1 + Math.random() / 2)));
    }
    return times;
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            raise SystemExit("no Chromium found: install it, or set CHROMIUM to its path")
        yield playwright.chromium.launch(executable_path=path, args=[LOOPBACK_ONLY])


@contextmanager
def first_release() -> Iterator[str]:
    """Yield a folder that holds the first release's source, taken from git."""
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "explorer"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield folder


def open_page(browser: Browser, url: str, sizes: list[int] | None = None) -> Page:
    """Arrive as a new visitor and wait for the first figure. `sizes` gathers the messages'."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(120_000)
    if sizes is not None:
        page.on("websocket", lambda ws: ws.on("framereceived", lambda f: sizes.append(len(f))))
    page.goto(url)
    page.wait_for_selector(READY)
    page.wait_for_selector(".mx-figure-evans path.line[d]", state="attached")
    return page


def measure() -> Iterator[tuple[str, str, str]]:
    with ExitStack() as stack:
        sources = stack.enter_context(first_release()), str(ROOT)
        browser = stack.enter_context(chromium())
        urls = [stack.enter_context(serving(DASHBOARD, PYTHONPATH=path)).url for path in sources]
        pages = [open_page(browser, url) for url in urls]
        pages[0].get_by_text("click to go").wait_for()  # its maps fill in first
        times: list[list[float]] = [[], []]
        for key in ["ArrowRight", "ArrowLeft"] * 4:
            for page, own in zip(pages, times, strict=True):
                own += page.evaluate(STEPS, [key, 15, 60])
                page.wait_for_timeout(1500)
        sizes: list[int] = []
        watched = open_page(browser, urls[1], sizes)  # apart, since watching takes time
        sizes.clear()
        watched.evaluate(STEPS, ["ArrowRight", 20, 60])
    before, now = map(median, times)
    result = f"{now:.0f} ms, and {before:.0f} ms in the first release; {now / before:.2f} times"
    yield "key to painted figures", result, "at most 0.6 times"
    yield "received a step", f"{len(sizes) / 20:.1f} messages, {sum(sizes) / 2e4:.0f} kB", ""
