import os
from contextlib import contextmanager

import pytest
from moves import choose_preset, open_tab, press, set_large, set_more
from playwright.sync_api import expect, sync_playwright
from servers import DASHBOARD, LOOPBACK_ONLY, READY, find_chromium, serving

from explorer.checks.warm_up import warm_up as warm_up_simulation
from explorer.core.warm_up import warm_up

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            reason = "no Chromium found: install it, or set CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        warm_up()  # compile once, not in each kernel
        warm_up_simulation()
        browser = playwright.chromium.launch(executable_path=path, args=[LOOPBACK_ONLY])
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def server(browser):
    with serving(DASHBOARD) as server:
        yield server
        assert "unexpected error" not in server.log


@contextmanager
def visitors(browser):
    """Open pages as new visitors. They must raise no error and ask no other host for anything."""
    contexts, faults = [], []

    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:")):
            faults.append(request.url)

    def open_page(url, ready=READY, width=1366, height=768, more=True, **device):
        size, permissions = (
            {"width": width, "height": height},
            ["clipboard-read", "clipboard-write"],
        )
        device = {"reduced_motion": "reduce"} | device  # a running tube would only heat the machine
        contexts.append(browser.new_context(viewport=size, permissions=permissions, **device))
        contexts[-1].on("request", check)
        contexts[-1].on("weberror", lambda event: faults.append(event.error.stack))
        if more:  # as an expert who has been here before
            contexts[-1].add_init_script(
                'try { localStorage["majda-explorer.more"] ??= true } catch {}'
            )
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.goto(url)
        page.wait_for_selector(ready)
        return page

    yield open_page
    assert not faults
    for context in contexts:
        for page in context.pages:
            page.close(run_before_unload=True)
        context.close()


@pytest.fixture
def visit(browser):
    with visitors(browser) as open_page:
        yield open_page


@pytest.fixture(scope="package")
def open_dashboard(browser, server):
    with visitors(browser) as open_page:
        yield open_page(server.url)


@pytest.fixture
def page(open_dashboard):
    """An open page, at the galloping preset, with every control. Loading one is slow."""
    page = open_dashboard
    if page.locator(".mx-card[popover]").count():
        page.keyboard.press("Escape")
    page.set_viewport_size({"width": 1366, "height": 768})
    for way_out in "Leave", "End the tour":
        if page.get_by_role("button", name=way_out, exact=True).count():
            press(page, way_out)
    set_more(page, True)
    set_large(page, False)
    open_tab(page, "wave")
    page.locator(".mx-tube [title=Pause]").evaluate_all("all => all.forEach(one => one.click())")
    choose_preset(page, "galloping")
    expect(page.locator(READY)).to_contain_text("λ = 0.0249 ± 0.07742i")
    return page
