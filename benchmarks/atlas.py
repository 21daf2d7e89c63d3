"""What charting the window costs, in ordinary slider steps; and what the map costs the page."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import numpy as np

from benchmarks.page import chromium
from benchmarks.steps import notch_before
from explorer import Parameters, analyze, follow_eigenvalue, neutral_curves
from explorer.trail.presets import PRESETS
from tests.servers import DASHBOARD, READY, serving

GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))

# Press a key on the E_A slider, which stays in the map's plane, and wait for the banner's paint.
# The pause is long enough for the map to take up its work again.
_STEPS = """async () => {
    const handle = document.querySelector('.mx-slider-E_A .noUi-handle'), times = [];
    const banner = () => document.querySelector('[data-verdict]').textContent;
    for (let i = 0; i < 6; i++) {
        const before = banner(), began = performance.now();
        const key = i % 2 ? 'ArrowRight' : 'ArrowLeft';
        handle.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
        while (banner() === before) await new Promise(requestAnimationFrame);
        times.push(performance.now() - began);
        await new Promise(resolve => setTimeout(resolve, 700));
    }
    return times;
}"""
# Change D, and so the slice, and wait for the new map's first names.
_FIRST_PICTURE = """async (D) => {
    const box = document.querySelector('.mx-value-D input'), began = performance.now();
    const named = () => document.querySelector('.mx-figure-map').textContent.includes('stable');
    box.value = D;
    box.dispatchEvent(new Event('change', {bubbles: true}));
    for (const wanted of [false, true]) {
        while (named() !== wanted) await new Promise(requestAnimationFrame);
    }
    return performance.now() - began;
}"""


def _cpu(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def _step() -> float:
    """The median slider step over the paper's six profiles."""
    points = [PRESETS[f"profile-{letter}"].points[0] for letter in "abcdef"]
    steps = [partial(analyze, p, analyze(notch_before(p))) for p in points]
    return median(median(_cpu(step) for _ in range(15)) for step in steps)


def _in_steps(work: Callable[[], object]) -> str:
    seconds, steps = map(median, zip(*((_cpu(work), _step()) for _ in range(3)), strict=True))
    return f"{seconds:.2f} s; {seconds / steps:,.0f} ordinary steps"


def _on_the_page() -> Iterator[tuple[str, str, str]]:
    first, busy, idle = [], [], []
    with chromium() as browser, serving(DASHBOARD) as server:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        page.goto(server.url + "?q=0.499&E_A=20&k=1e4&tab=maps&up=k")
        page.wait_for_selector(READY)
        finished = page.get_by_text("Click to go there")
        finished.wait_for()
        for D in "1.1", "1.2", "1.3":
            first.append(page.evaluate(_FIRST_PICTURE, D))
            busy += page.evaluate(_STEPS)
            if finished.count():
                raise SystemExit("the map was finished before the steps were")
            finished.wait_for()
            idle += page.evaluate(_STEPS)
    yield "the window's map, first picture", f"{median(first) / 1e3:.2f} s", "within 1 s"
    result = (
        f"{median(busy):.0f} ms; {median(busy) / median(idle):.2f} times that with the map done"
    )
    yield "a slider's step while it is computed", result, "no slower"


def measure() -> Iterator[tuple[str, str, str]]:
    window = partial(neutral_curves, GALLOPING, ("E_A", 20, 45), ("k", 1e3, 1e15))
    yield "neutral curve of the window", _in_steps(window), "under 2,000 steps"
    branch = partial(follow_eigenvalue, GALLOPING, "E_A", np.linspace(44, 20, 25), scale_k=True)
    yield "the pair from E_A = 44 to 20", _in_steps(branch), ""
    yield from _on_the_page()
