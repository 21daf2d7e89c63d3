"""From a slider's movement to redrawn figures in Chromium."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import nbformat
from playwright.sync_api import Browser, Page, sync_playwright

from explorer.serve.server import dashboard_notebook
from tests.servers import LOOPBACK_ONLY, READY, find_chromium, serving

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
# A point visited before then costs nothing to compute, and as much as ever to draw.
_REMEMBER = """from explorer.app import state
compute, known = state.compute_scene, {}
state.compute_scene = lambda p, *rest: known.get(p) or known.setdefault(p, compute(p, *rest))
"""


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            raise SystemExit("no Chromium found: install it, or set CHROMIUM to its path")
        yield playwright.chromium.launch(executable_path=path, args=[LOOPBACK_ONLY])


def open_page(browser: Browser, url: str) -> Page:
    """Arrive as a new visitor, with an empty cache, and wait for the first figure."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(120_000)
    page.goto(url)
    page.wait_for_selector(READY)
    page.wait_for_selector(".mx-figure-evans path.line[d]", state="attached")
    return page


def wait_for_maps(page: Page) -> None:
    page.get_by_text("click to go").wait_for()


def measure() -> Iterator[tuple[str, str, str]]:
    notebook = dashboard_notebook()
    notebook.cells[0].source = _REMEMBER + notebook.cells[0].source
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        nbformat.write(notebook, path := Path(folder, "page.ipynb"))
        with serving([sys.executable, "-m", "voila", path, "--no-browser"]) as server:
            page = open_page(browser, server.url)
            wait_for_maps(page)
            fresh, known = [], []
            for _ in range(8):
                fresh += page.evaluate(STEPS, ["ArrowRight", 15, 60])
                known += page.evaluate(STEPS, ["ArrowLeft", 15, 60])
                known += page.evaluate(STEPS, ["ArrowRight", 15, 60])
    live, idle = median(fresh), median(known)
    result = f"{live:.0f} ms; {idle:.0f} ms with nothing to compute; {live / idle:.2f} times"
    yield "slider to redrawn figures", result, "within 1.3 times"
