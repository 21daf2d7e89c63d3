"""A page that cannot load says why, and what to do."""

import json
from contextlib import closing
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect
from servers import DASHBOARD, LOOPBACK_ONLY, READY, find_chromium, serving, wait_until

pytestmark = pytest.mark.slow


def test_a_kernel_that_dies_while_the_page_loads(browser):
    with (
        serving([*DASHBOARD, "--max-visitors", "1"]) as server,
        closing(browser.new_page()) as page,
    ):
        killed = set()

        def kill_the_next():
            page.wait_for_timeout(20)  # lets the browser's events through
            for kernel in set(server.kernels()) - killed:
                kernel.kill()
                killed.add(kernel)
                return True

        # Before it has answered. The page tries once more by itself, and then only offers to.
        page.goto(server.url, wait_until="commit")
        wait_until(kill_the_next)
        wait_until(lambda: page.wait_for_timeout(20) or set(server.kernels()) - killed)
        page.wait_for_selector("#jupyter-config-data", state="attached", timeout=60_000)
        wait_until(kill_the_next)  # this one was running the notebook
        expect(page.get_by_role("alert")).to_contain_text("kernel stopped while the page")
        page.wait_for_timeout(3000)
        assert not server.kernels()
        assert "--show_tracebacks" not in page.content()

        page.get_by_role("button", name="Try again").click()
        page.wait_for_selector(READY, timeout=120_000)
        expect(page.locator(".mx-not-loaded")).to_have_count(0)


def test_a_kernel_that_always_dies_before_its_first_verdict_starts_no_loop(browser, tmp_path):
    with (  # an empty cache keeps the page waiting for its solver
        serving(DASHBOARD, NUMBA_CACHE_DIR=str(tmp_path)) as server,
        closing(browser.new_page()) as page,
    ):
        page.goto(server.url, wait_until="commit")
        for load in "navigate", "reload":
            is_load = f"performance.getEntriesByType('navigation')[0].type == '{load}'"
            page.wait_for_function(is_load, timeout=60_000)
            page.wait_for_selector(".mx-root[data-ready] [data-verdict=busy]", timeout=120_000)
            for kernel in server.kernels():
                for process in kernel, *kernel.children():
                    process.kill()
        expect(page.get_by_role("button", name="Try again")).to_be_visible()
        page.wait_for_timeout(5000)
        assert not server.kernels()


def test_a_preheated_kernel_that_died_while_it_waited(browser):
    command = [*DASHBOARD, "--preheat", "1", "--max-visitors", "1"]
    with serving(command) as server, closing(browser.new_page()) as page:
        wait_until(lambda: "is filled" in server.log)
        server.kernels()[0].kill()
        wait_until(lambda: "died" in server.log)
        page.goto(server.url, wait_until="commit")
        page.wait_for_selector(f"{READY}, h1:text('could not start')", timeout=120_000)
        if not page.locator(READY).count():
            page.get_by_role("button", name="Try again").click()
            page.wait_for_selector(READY, timeout=120_000)


def test_a_token_with_cookies_blocked(browser, tmp_path):
    blocked = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (tmp_path / "Default").mkdir()
    (tmp_path / "Default" / "Preferences").write_text(json.dumps(blocked))
    chromium = browser.browser_type
    path = find_chromium(SimpleNamespace(chromium=chromium))
    context = chromium.launch_persistent_context(
        tmp_path, executable_path=path, args=[LOOPBACK_ONLY]
    )
    with closing(context), serving([*DASHBOARD, "--token", "secret"]) as server:
        page = context.new_page()
        page.goto(server.url)
        page.get_by_label("Token").fill("secret")
        page.get_by_role("button", name="Log in").click()
        expect(page.get_by_role("alert")).to_contain_text("Allow cookies for this site")
        page.goto(f"{server.url}?token=secret", wait_until="commit")
        expect(page.locator(".mx-not-loaded")).to_contain_text("Allow cookies", timeout=60_000)


def test_a_reload_whose_widget_is_not_found_gets_one_more(server, visit):
    page, loads = visit(server.url), []
    page.add_init_script("""addEventListener("DOMContentLoaded", () => {
        const output = document.querySelector("script[type*=cell-output]");
        if (output) output.text = output.text.replace('"model_id": "', "$&x");
    })""")
    page.on("domcontentloaded", lambda _: loads.append(page.url))
    page.reload()
    wait_until(lambda: page.wait_for_timeout(100) or len(loads) == 2)
    page.get_by_text("model not found").wait_for(state="attached")
    page.get_by_role("button", name="Try again").wait_for()
    page.wait_for_timeout(3000)
    assert len(loads) == 2
