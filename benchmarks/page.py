"""A slider's step, the first picture and the bytes fetched, in Chromium."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.commit import compared, sources
from tests.relays import Relay
from tests.servers import DASHBOARD, LOOPBACK_ONLY, READY, find_chromium, serving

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


def _first_visit(browser: Browser, port: int) -> int:
    """Return the bytes that cross the wire both ways, headers and websocket included."""
    with Relay(port) as line:
        page = open_page(browser, line.url)
        page.wait_for_timeout(2000)
        carried = sum(line.passed.values())
        _leave(page)
    return carried


def _leave(page: Page) -> None:
    page.goto("about:blank")
    page.wait_for_timeout(2000)  # for its kernel to end
    page.context.close()


def _timed_visit(browser: Browser, url: str) -> tuple[float, list[float]]:
    """Return a new visitor's wait in seconds, and the milliseconds of some steps.

    No other page may be open: its animation would take from this one's time.
    """
    began = time.perf_counter()
    page = open_page(browser, url)
    waited = time.perf_counter() - began
    page.wait_for_timeout(5000)  # for a map to fill in
    times = []
    for key in "ArrowRight", "ArrowLeft":
        times += page.evaluate(STEPS, [key, 15, 60])
        page.wait_for_timeout(1500)
    _leave(page)
    return waited, times


def measure(commit: str | None = None) -> Iterator[tuple[str, str, str]]:
    with ExitStack() as stack:
        folders = stack.enter_context(sources(commit))
        browser = stack.enter_context(chromium())
        servers = [stack.enter_context(serving(DASHBOARD, PYTHONPATH=path)) for path in folders]
        # These visits also compile the solvers, so that no timed one does.
        megabytes = [_first_visit(browser, server.port) / 1e6 for server in servers]
        waits: list[list[float]] = [[] for _ in servers]
        steps: list[list[float]] = [[] for _ in servers]
        turns = list(range(len(servers)))
        for turn in (turns + turns[::-1]) * 4:
            waited, times = _timed_visit(browser, servers[turn].url)
            waits[turn].append(waited)
            steps[turn] += times
        sizes: list[int] = []
        watched = open_page(browser, servers[0].url, sizes)  # apart, since watching takes time
        watched.wait_for_timeout(5000)  # or the map's widgets may count as a step's messages
        sizes.clear()
        watched.evaluate(STEPS, ["ArrowRight", 20, 60])
    for name, form, values in (
        ("key to painted figures", "{:.0f} ms", map(median, steps)),
        ("first picture", "{:.2f} s", map(median, waits)),
        ("a first visit", "{:.2f} MB", megabytes),
    ):
        yield name, compared(form, commit, *values), "no more" if commit else ""
    received = f"{len(sizes) / 20:.1f} messages, {sum(sizes) / 2e4:.0f} kB before compression"
    yield "received a step", received, ""
