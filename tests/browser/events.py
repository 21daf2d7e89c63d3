"""Events to wait for, before a test asserts that something has not happened."""

import re

from playwright.sync_api import expect
from servers import wait_until

TICKS = """async (count) => {
    const tick = (go) => majdaRecovery.addEventListener("tick", go, { once: true });
    while (count--) await new Promise(tick);
}"""


def frames(page):
    """Wait until a frame has been painted, and the next one begun."""
    page.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")


def ticks(page, count):
    """Wait for ticks of the page's half-second clock, and then for a frame to be painted.

    However slow the browser, a timer that was due before the last tick has then fired.
    """
    page.evaluate(TICKS, count)
    frames(page)


def copied_link(page):
    """Return the kernel's link to its present state, without moving the pointer.

    Messages keep their order, so the kernel has then handled all that the page had sent, and the
    page has received all that the kernel sent in answer.
    """
    page.evaluate("navigator.clipboard.writeText('')")
    page.locator("button.mx-link").dispatch_event("click")
    return wait_until(lambda: page.evaluate("navigator.clipboard.readText()"))


def map_finished(page):
    """Wait for the first screen's map, which is the last thing that the kernel draws."""
    expect(page.locator(".mx-figure-trail-map")).to_have_attribute(
        "aria-label", re.compile("Click to go there"), timeout=120_000
    )
