"""What a visitor does on the page, and what is then wrong with it."""

import re
import time

from misfits import MISFITS
from playwright.sync_api import expect

from explorer.app.engine.screen import TABS
from explorer.app.parts.words import unmarked
from explorer.trail.presets import PRESETS


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})


def drag(page, name, share):
    """Hold a slider's handle, and move it to this share of its track."""
    page.locator(f".mx-slider-{name} .noUi-handle").hover()
    page.mouse.down()
    track = page.locator(f".mx-slider-{name} .noUi-base").bounding_box()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)


def choose_preset(page, name):
    page.get_by_label("Preset").select_option(label=unmarked(PRESETS[name].title))
    page.wait_for_url(f"**preset={name}*")


def open_tab(page, tab):
    page.locator(".mx-tabs").get_by_role("button", name=TABS[tab][0]).click()
    expect(page.locator(f".mx-tab-{tab}")).to_be_visible()


def set_more(page, more):
    switch = page.get_by_role("button", name="More", exact=True)
    expect(switch).to_be_visible()
    if page.locator(".mx-more").count() != more:
        switch.click()
    expect(page.locator(".mx-more")).to_have_count(int(more))


def set_large(page, large):
    if page.locator(".mx-large").count() != large:
        press(page, "Large type")
    expect(page.locator(".mx-large")).to_have_count(int(large))


def run_a_little(page):
    """Wait for the simulation's outcome, and pause the tube. It may have been run before."""
    # A hidden panel is not redrawn, so it may hold an earlier run's words.
    status = page.locator(".mx-simulation:not(.mx-hidden) .mx-run")
    expect(status).to_contain_text(re.compile(r"\.\s*$"), timeout=120_000)
    page.get_by_role("button", name="Pause").evaluate_all("all => all.forEach(one => one.click())")


def faults(page, seconds=10):
    """Return what is still wrong once the page has had time to settle."""
    deadline = time.monotonic() + seconds
    while True:
        page.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")
        if not (found := page.evaluate(f"{MISFITS}; pageFaults()")) or time.monotonic() > deadline:
            return found
