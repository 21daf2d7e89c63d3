"""A page that cannot load says why, and what to do."""

import json
import re
from contextlib import closing
from types import SimpleNamespace

import nbformat
import pytest
from playwright.sync_api import expect
from servers import (
    DASHBOARD,
    LOOPBACK_ONLY,
    READY,
    ROOT,
    VOILA,
    find_chromium,
    serving,
    type_value,
    wait_until,
)

pytestmark = pytest.mark.slow

LOAD = "performance.getEntriesByType('navigation')[0].type"
DIES_WHILE_IT_EXISTS = """
import os
os.register_at_fork(after_in_child=lambda: os.path.exists({path!r}) and os._exit(1))
"""
DIES_ONCE = """
import os
os.path.exists("died") or (os.mkdir("died"), os._exit(1))
"""
# Files that keep arriving, as on a slow line.
TRICKLE = "setInterval(() => fetch('voila/static/index.css').then((reply) => reply.text()), 4000)"
MISSED = {
    "by ipywidgets": """output.text = output.text.replace('"model_id": "', "$&x")""",
    "by Voilà": "output.remove()",
}
# anywidget makes an address for a module just before it loads it. Once the browser is free, the
# module and anywidget's deadline would race, so the module waits until the deadline has won.
BUSY = """
const create = URL.createObjectURL;
URL.createObjectURL = (blob) => {
    if (blob.type === "text/javascript") {
        for (const end = performance.now() + 2200; performance.now() < end; );
        blob = new Blob(["await new Promise((go) => setTimeout(go, 50));", blob], blob);
    }
    return create(blob);
};
addEventListener("unhandledrejection", ({ reason }) => /initialize model/.test(reason) && late());
new MutationObserver(() => (window.wasOffline ||= !!document.querySelector(".mx-offline")))
    .observe(document, { childList: true, subtree: true });
"""


def test_a_kernel_that_always_dies_as_it_starts_gets_one_reload_and_no_loop(browser, tmp_path):
    fatal = tmp_path / "fatal"
    fatal.touch()
    (tmp_path / "sitecustomize.py").write_text(DIES_WHILE_IT_EXISTS.format(path=str(fatal)))
    with (
        serving([*DASHBOARD, "--max-visitors", "1"], PYTHONPATH=str(tmp_path)) as server,
        closing(browser.new_page()) as page,
    ):
        page.goto(server.url, wait_until="commit")
        expect(page.get_by_role("alert")).to_contain_text("kernel stopped while", timeout=90_000)
        assert page.evaluate("majdaRecovery.state") == "failed"
        assert server.log.count("could not build its dashboard") == 2 and not server.kernels()

        fatal.unlink()
        page.get_by_role("button", name="Try again").click()
        page.wait_for_selector(READY, timeout=120_000)
        expect(page.locator(".mx-loading")).to_have_count(0)


def test_under_plain_voila_a_kernel_that_dies_before_its_verdict_starts_no_loop(browser, tmp_path):
    with (  # an empty cache keeps the page waiting for its solver
        serving(VOILA, ROOT / "notebooks", NUMBA_CACHE_DIR=str(tmp_path)) as server,
        closing(browser.new_page()) as page,
    ):
        page.goto(server.url, wait_until="commit")
        for load in "navigate", "reload":
            page.wait_for_function(f"{LOAD} == '{load}'", timeout=60_000)
            page.wait_for_selector(".mx-root[data-ready] [data-verdict=busy]", timeout=120_000)
            expect(page.locator("[data-verdict]")).to_contain_text("first run also compiles")
            for kernel in server.kernels():
                for process in kernel, *kernel.children():
                    process.kill()
        expect(page.get_by_role("button", name="Try again")).to_be_visible()
        assert page.evaluate("majdaRecovery.state") == "failed"


def test_under_plain_voila_a_kernel_that_dies_in_the_cell_is_replaced(browser, tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/dashboard.ipynb", 4)
    notebook.cells[0].source = DIES_ONCE + notebook.cells[0].source
    nbformat.write(notebook, tmp_path / "dashboard.ipynb")
    with serving(VOILA, tmp_path) as server, closing(browser.new_page()) as page:
        page.goto(server.url, wait_until="commit")
        page.wait_for_selector(READY, timeout=180_000)
        assert page.evaluate(LOAD) == "reload"


def test_under_plain_voila_a_page_whose_scripts_are_slow_keeps_its_kernel(visit):
    culler = "--MappingKernelManager.cull_idle_timeout=40", "--MappingKernelManager.cull_interval=1"
    with serving([*VOILA, *culler], ROOT / "tests/samples/served-v1") as server:
        page, held = visit("about:blank", ready="html"), []
        page.route("**/voila.js", lambda route: held.append(route), times=1)
        page.goto(server.url, wait_until="domcontentloaded", timeout=180_000)
        trickle = page.evaluate(TRICKLE)
        # A kernel that fell idle later than the page's shows when the culler has had its chance.
        unused = re.search(r'"kernelId": "(.*?)"', server.fetch().text)[1]
        wait_until(lambda: re.search(f"Culling 'idle' kernel.*{unused}", server.log), 120)
        page.evaluate(f"clearInterval({trickle})")
        held[0].continue_()
        page.wait_for_selector(READY, timeout=180_000)
        kernel = "api/kernels/" + page.evaluate("jupyterapp.widgetManager.kernel.id")
        wait_until(lambda: json.loads(server.fetch(kernel).text)["connections"] == 1)
        type_value(page, "q", "0.2")
        expect(page.locator(READY)).to_contain_text("q = 0.2,")
        assert page.evaluate(LOAD) == "navigate"


def test_a_preheated_kernel_that_died_while_it_waited(browser):
    command = [*DASHBOARD, "--preheat", "1", "--max-visitors", "1"]
    with serving(command) as server, closing(browser.new_page()) as page:
        wait_until(lambda: "is filled" in server.log)
        server.kernels()[0].kill()
        wait_until(lambda: "died" in server.log)
        page.goto(server.url, wait_until="commit")
        page.wait_for_selector(READY, timeout=120_000)
        assert page.evaluate(LOAD) == "navigate"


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


def test_a_token_with_a_hash_sign_works_as_it_is_pasted(visit):
    with serving([*DASHBOARD, "--token", "a#b+c#"]) as server:
        page = visit(f"{server.url}?token=a#b+c#&q=0.2")
        expect(page.locator(READY)).to_contain_text("q = 0.2,")


@pytest.mark.parametrize("theme", ["dark", "JupyterLab%20Dark", "JupyterLab%20Light", "unknown"])
def test_a_link_chooses_the_theme(server, visit, theme):
    page = visit(f"{server.url}?theme={theme}")
    ink = "rgb(255, 255, 255)" if "dark" in theme.lower() else "rgba(0, 0, 0, 0.87)"
    expect(page.locator(".mx-title h1")).to_have_css("color", ink)
    expect(page.locator(".jp-Dialog")).to_have_count(0)


@pytest.mark.parametrize("fault", MISSED)
def test_a_widget_that_is_missed_is_shown_all_the_same(server, visit, fault):
    page = visit("about:blank", ready="html")
    page.add_init_script(f"""addEventListener("DOMContentLoaded", () => {{
        const output = document.querySelector("script[type*=cell-output]");
        {MISSED[fault]}
    }})""")
    page.goto(server.url)
    page.wait_for_selector(READY)
    type_value(page, "q", "0.2")
    expect(page.locator(READY)).to_contain_text("q = 0.2,")
    assert page.locator(".mx-root").bounding_box() == dict(x=0, y=0, width=1366, height=768)
    assert page.evaluate(LOAD) == "navigate" and "not found" not in page.inner_text("body")


def test_a_browser_that_is_busy_while_each_module_loads(server, visit):
    page, late, unbatched = visit("about:blank", ready="html"), [], []
    page.expose_function("late", lambda: late.append(None))
    page.add_init_script(BUSY)
    page.on("console", lambda message: "singly" in message.text and unbatched.append(message))
    page.goto(server.url)
    page.wait_for_selector(READY, timeout=120_000)
    expect(page.locator(".mx-figure-trail-map")).to_have_attribute(
        "aria-label", re.compile("Click to go there"), timeout=120_000
    )
    type_value(page, "q", "0.45")
    expect(page.locator(READY)).to_contain_text("q = 0.45,")
    page.get_by_role("button", name="Nudge").click()  # the tube asks for its frames, and hears
    expect(page.locator("[data-outcome=recovered]")).to_be_attached(timeout=60_000)
    assert len(late) >= 3 and not unbatched
    assert page.evaluate(LOAD) == "navigate" and not page.evaluate("window.wasOffline")
