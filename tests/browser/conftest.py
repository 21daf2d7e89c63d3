import os

import pytest
from playwright.sync_api import expect, sync_playwright
from servers import DASHBOARD, LOOPBACK_ONLY, READY, find_chromium, serving

from explorer import Parameters, analyze

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            reason = "no Chromium found: install it, or set CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        analyze(Parameters())  # compile once, not in each kernel
        browser = playwright.chromium.launch(executable_path=path, args=[LOOPBACK_ONLY])
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def server(browser):
    with serving(DASHBOARD) as server:
        yield server
        assert "unexpected error" not in server.log


@pytest.fixture
def visit(browser):
    """Open a page as a new visitor. It must raise no error and ask no other host for anything."""
    contexts, faults = [], []

    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:")):
            faults.append(request.url)

    def open_page(url, ready=READY, width=1366, height=768, **device):
        size, permissions = (
            {"width": width, "height": height},
            ["clipboard-read", "clipboard-write"],
        )
        contexts.append(browser.new_context(viewport=size, permissions=permissions, **device))
        contexts[-1].on("request", check)
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.goto(url)
        page.wait_for_selector(ready)
        page.on("pageerror", lambda error: faults.append(error.stack))
        return page

    yield open_page
    assert not faults
    for context in contexts:
        for page in context.pages:
            page.close(run_before_unload=True)
        context.close()
