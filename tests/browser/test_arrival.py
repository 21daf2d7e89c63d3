"""A page that cannot load says why, and what to do.

A load is slow, so those that succeed also try each of the themes that a link can ask for.
"""

import json
import threading
from contextlib import closing

import nbformat
import psutil
import pytest
from events import map_finished
from page_errors import KERNEL_GONE
from playwright.sync_api import expect
from servers import DASHBOARD, LOAD, LOOPBACK_ONLY, READY, ROOT, VOILA, type_value

pytestmark = pytest.mark.slow

DIES_WHILE_IT_EXISTS = """
import os
os.register_at_fork(after_in_child=lambda: os.path.exists({path!r}) and os._exit(1))
"""
DIES_ONCE = """
import os
os.path.exists("died") or (os.mkdir("died"), os._exit(1))
"""
# A page that is 30 s old may always reload, and a busy machine takes that long to load one.
STAYS_YOUNG = "performance.now = () => Performance.prototype.now.call(performance) / 10"
MISSED = {
    "ipywidgets": """output.text = output.text.replace('"model_id": "', "$&x")""",
    "voila": "output.remove()",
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


def assert_theme(page, theme):
    ink = "rgb(255, 255, 255)" if "dark" in theme.lower() else "rgba(0, 0, 0, 0.87)"
    expect(page.locator(".mx-title h1")).to_have_css("color", ink)
    expect(page.locator(".jp-Dialog")).to_have_count(0)


def hold_up_network(page):
    """Stop Chromium's network process for a second. It then takes requests ahead of cookies."""
    session = page.context.browser.new_browser_cdp_session()
    processes = session.send("SystemInfo.getProcessInfo")["processInfo"]
    (network,) = (psutil.Process(each["id"]) for each in processes if "Network" in each["type"])
    network.suspend()
    threading.Timer(1, network.resume).start()
    page.evaluate("navigator.sendBeacon('/nothing')")  # so that requests are first in its queue


def test_a_kernel_that_always_dies_as_it_starts_gets_one_reload_and_no_loop(
    customized, serve, visit, errors, tmp_path
):
    errors.expect(*KERNEL_GONE)
    fatal = tmp_path / "fatal"
    fatal.touch()
    environment = customized(DIES_WHILE_IT_EXISTS.format(path=str(fatal)))
    server, page = serve([*DASHBOARD, "--max-visitors", "1"], **environment), visit()
    page.add_init_script(STAYS_YOUNG)
    page.goto(server.url + "?theme=dark", wait_until="commit")
    expect(page.get_by_role("alert")).to_contain_text("kernel stopped while", timeout=120_000)
    assert page.evaluate("majdaRecovery.state") == "failed"
    assert server.log.count("could not build its dashboard") == 2 and not server.kernels()

    fatal.unlink()
    hold_up_network(page)
    with page.expect_navigation(wait_until="commit") as reload:
        page.get_by_role("button", name="Try again").click()
    assert reload.value.status == 200, "the visitor lost its place to its own dead kernel"
    page.wait_for_selector(READY)
    expect(page.locator(".mx-loading")).to_have_count(0)
    assert_theme(page, "dark")


def test_under_plain_voila_a_kernel_that_dies_before_its_verdict_is_replaced_only_once(
    first_run, serve, visit, errors, tmp_path
):
    def kill_it_while_it_compiles():
        page.wait_for_selector(".mx-root[data-ready] [data-verdict=busy]", timeout=180_000)
        expect(page.locator("[data-verdict]")).to_contain_text("first run also compiles")
        for kernel in server.kernels():
            for process in kernel, *kernel.children():
                process.kill()

    errors.expect(*KERNEL_GONE)
    # Plain Voilà restarts a dead kernel, and jupyter_client raises if it is shut down just then.
    errors.expect("status of 500 .*/voila/api/shutdown/")
    notebook = nbformat.read(ROOT / "notebooks/dashboard.ipynb", 4)
    notebook.cells[0].source = DIES_ONCE + notebook.cells[0].source
    nbformat.write(notebook, tmp_path / "dashboard.ipynb")
    server, page = serve(VOILA, tmp_path, **first_run.environment), visit()
    page.add_init_script(STAYS_YOUNG)

    page.goto(server.url, wait_until="commit")  # the first kernel dies in the cell
    kill_it_while_it_compiles()
    expect(page.get_by_role("button", name="Try again")).to_be_visible()
    assert page.evaluate(f"[{LOAD}, majdaRecovery.state]") == ["reload", "failed"]

    page.goto(server.url + "?q=0.2", wait_until="commit")  # a new visit may reload again
    kill_it_while_it_compiles()
    page.wait_for_function(f"{LOAD} == 'reload'")


def test_a_token_with_cookies_blocked(chromium, serve, errors, tmp_path):
    errors.expect("status of 403", r"failed to activate\. \w+: Forbidden")
    blocked = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (tmp_path / "Default").mkdir()
    (tmp_path / "Default" / "Preferences").write_text(json.dumps(blocked))
    server, (launcher, path) = serve([*DASHBOARD, "--token", "secret"]), chromium
    context = launcher.launch_persistent_context(
        tmp_path, executable_path=path, args=[LOOPBACK_ONLY]
    )
    with closing(context), errors.listening(context):
        (page,) = context.pages
        page.goto(server.url)
        page.get_by_label("Token").fill("secret")
        page.get_by_role("button", name="Log in").click()
        expect(page.get_by_role("alert")).to_contain_text("Allow cookies for this site")
        page.goto(f"{server.url}?token=secret", wait_until="commit")
        expect(page.locator(".mx-not-loaded")).to_contain_text("Allow cookies", timeout=120_000)


@pytest.mark.parametrize(
    ("missed_by", "theme"), [("ipywidgets", "JupyterLab%20Dark"), ("voila", "unknown")]
)
def test_a_widget_that_is_missed_is_shown_all_the_same(server, visit, missed_by, theme):
    page = visit()
    page.add_init_script(f"""addEventListener("DOMContentLoaded", () => {{
        const output = document.querySelector("script[type*=cell-output]");
        {MISSED[missed_by]}
    }})""")
    page.goto(f"{server.url}?theme={theme}")
    page.wait_for_selector(READY)
    type_value(page, "q", "0.2")
    expect(page.locator(READY)).to_contain_text("q = 0.2,")
    assert page.locator(".mx-root").bounding_box() == dict(x=0, y=0, width=1366, height=768)
    assert page.evaluate(LOAD) == "navigate" and "not found" not in page.inner_text("body")
    assert_theme(page, theme)


def test_a_browser_that_is_busy_while_each_module_loads(server, visit):
    page, late, unbatched = visit(), [], []
    page.expose_function("late", lambda: late.append(None))
    page.add_init_script(BUSY)
    page.on("console", lambda message: "singly" in message.text and unbatched.append(message))
    page.goto(server.url + "?theme=JupyterLab%20Light")
    page.wait_for_selector(READY)
    map_finished(page)
    type_value(page, "q", "0.45")
    expect(page.locator(READY)).to_contain_text("q = 0.45,")
    page.get_by_role("button", name="Nudge").click()  # the tube asks for its frames, and gets them
    expect(page.locator("[data-outcome=recovered]")).to_be_attached(timeout=60_000)
    assert len(late) >= 3 and not unbatched
    assert page.evaluate(LOAD) == "navigate" and not page.evaluate("window.wasOffline")
    assert_theme(page, "light")
