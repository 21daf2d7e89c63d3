import os
import shutil
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest
from events import copied_link
from moves import choose_preset, open_tab, press, set_large, set_more
from page_errors import CONNECTION_LOST, PageErrors
from playwright.sync_api import expect
from relays import Relay
from servers import DASHBOARD, READY, ROOT, serving

from explorer.trail.presets import PRESETS

expect.set_options(timeout=30_000)

HOLD_COMPILER = """
import os, sys, time
while sys.orig_argv[-1].endswith(".warm_up") and os.path.exists({path!r}):
    time.sleep(0.1)
"""


@pytest.fixture(scope="session")
def server(chromium):
    with serving(DASHBOARD) as server:
        yield server
        assert "unexpected error" not in server.log


@pytest.fixture(scope="session")
def session_errors():
    return PageErrors()


@pytest.fixture
def errors(session_errors):
    """Fails the test on any error in a page that it has not named with `errors.expect`."""
    yield session_errors
    if unexpected := session_errors.take_unexpected():
        pytest.fail("\n".join(["Unexpected errors in the page:", *unexpected]), pytrace=False)


@pytest.fixture
def stack(errors):
    """Closes what a test has opened, last first, so that no page outlives its server."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def serve(chromium, stack):
    """Starts a server for this test alone. It takes the arguments of `serving`."""
    return lambda *args, **options: stack.enter_context(serving(*args, **options))


@pytest.fixture
def relay(stack, errors):
    """Starts a `Relay`, and expects the errors that come of cutting it."""
    errors.expect(*CONNECTION_LOST)
    return lambda *args: stack.enter_context(Relay(*args))


@contextmanager
def visiting(browser, errors, url, ready=READY, width=1366, height=768, more=True, **device):
    """Open a page as a new visitor. It must ask no other host for anything."""

    def check(request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:")):
            errors.add(f"Request to another host: {request.url}")

    context = browser.new_context(
        viewport={"width": width, "height": height},
        permissions=["clipboard-read", "clipboard-write"],
        reduced_motion="reduce",  # a running tube would only heat the machine
        **device,
    )
    with closing(context):
        with errors.listening(context):
            context.on("request", check)
            context.set_default_timeout(120_000)
            if more:  # as an expert who has been here before
                context.add_init_script(
                    'try { localStorage["majda-explorer.more"] ??= true } catch {}'
                )
            page = context.new_page()
            if url:
                page.goto(url, wait_until="commit")
                page.wait_for_selector(ready)
            yield page
        for page in context.pages:
            page.close(run_before_unload=True)


@pytest.fixture
def visit(browser, errors, stack):
    """Opens a page as `visiting` does, and waits for `ready`. With no address it stays blank."""
    return lambda url=None, **options: stack.enter_context(
        visiting(browser, errors, url, **options)
    )


@pytest.fixture(scope="session")
def open_dashboard(browser, session_errors, server):
    with visiting(browser, session_errors, server.url) as page:
        yield page


@pytest.fixture
def tab():
    """The tab that `page` shows. A test may take it as a parameter instead."""
    return "wave"


@pytest.fixture
def page(open_dashboard, errors, tab):
    """An open page, at the galloping preset, with every control. Loading one is slow."""
    page = open_dashboard
    copied_link(page)  # the kernel may still be answering the last test
    if page.locator(".mx-card[popover]").count():
        page.keyboard.press("Escape")
    page.set_viewport_size({"width": 1366, "height": 768})
    for way_out in "Leave", "End the tour":
        if page.get_by_role("button", name=way_out, exact=True).count():
            press(page, way_out)
    if page.locator(".mx-asking").count():
        press(page, "Why?")
    set_more(page, True)
    set_large(page, False)
    open_tab(page, tab)
    page.locator(".mx-tube [title=Pause]").evaluate_all("all => all.forEach(one => one.click())")
    choose_preset(page, "galloping")
    # The address and the verdict may have been right already, but the notice was about the link.
    expect(page.locator(".mx-notice")).to_contain_text(PRESETS["galloping"].title)
    expect(page.locator(READY)).to_contain_text("λ = 0.0249 ± 0.07742i")
    yield page
    page.title()  # Playwright delivers events only during a call


@pytest.fixture
def first_run(customized, tmp_path):
    """An `environment` with an empty cache, where compiling goes on until `finish` is called.

    That copies in the compiled code, except one small module's, to save half a minute.
    """
    hold, cache = tmp_path / "hold", tmp_path / "cache"
    hold.touch()

    def finish():
        compiled = Path(os.environ.get("NUMBA_CACHE_DIR", ROOT / "explorer/__pycache__"))
        for folder in cache.glob("majda-explorer-*"):
            for entry in compiled.rglob("*.nbc"):
                if ".rate_law." not in entry.name:
                    shutil.copy(entry, folder)
        hold.unlink(missing_ok=True)

    environment = customized(HOLD_COMPILER.format(path=str(hold))) | {"NUMBA_CACHE_DIR": str(cache)}
    yield SimpleNamespace(environment=environment, cache=cache, finish=finish)
    finish()
