"""The ways in which the page is served."""

import json
import os
import re
import sys

import nbformat
import pytest
from events import copied_link
from moves import faults, press, resize, set_more
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from page_errors import CONNECTION_LOST, UNLOADING
from playwright.sync_api import expect
from servers import DASHBOARD, LOAD, READY, ROOT, VOILA, serving, type_value, wait_until

pytestmark = pytest.mark.slow

RUN_IT = re.compile("run this cell", re.I)
HEARTBEATS = "[...document.scripts].filter(({ text }) => text.startsWith('voila_heartbeat')).length"
# A file arrives, as they keep doing on a slow line, and the page's observers see it.
FETCH_A_FILE = """() => new Promise((seen) => {
    new PerformanceObserver((list) => list.getEntries().some(({ name }) => /index.css/.test(name))
        && seen()).observe({ type: "resource" });
    fetch("voila/static/index.css").then((reply) => reply.text());
})"""


def leave(page):
    with page.expect_event("close"):
        page.close(run_before_unload=True)


def test_a_full_class_with_a_token_and_preheated_kernels_of_which_one_has_died(visit, errors):
    errors.expect("status of 503", *UNLOADING)
    command = [*DASHBOARD, "--token", "secret", "--preheat", "1", "--max-visitors", "1"]
    with serving(command) as server:
        wait_until(lambda: "is filled" in server.log)
        server.kernels()[0].kill()
        wait_until(lambda: "died" in server.log)
        first = visit(server.url + "?q=0.1&token=secret")
        assert first.evaluate(LOAD) == "navigate" and "Using pre-heated kernel" not in server.log
        second = visit(server.url + "?q=0.2&token=secret", ready="text=room for 1 visitor")
        type_value(first, "E_A", "2")
        expect(first).to_have_url(server.url + "?q=0.1&E_A=2")
        first.reload()  # it keeps its place, though another is waiting
        expect(first.locator(READY)).to_contain_text("q = 0.1, EA = 2", timeout=120_000)
        assert "Using pre-heated kernel" in server.log
        assert second.wait_for_event("response").status == 503  # as it tries again
        first.goto("about:blank")
        expect(second.locator(READY)).to_contain_text("q = 0.2, EA = 1", timeout=120_000)
        second.close()
        wait_until(lambda: len(server.kernels()) == 1, seconds=30)  # well within the grace
        kernels = server.kernels()
        assert "Traceback" not in server.log
    wait_until(lambda: not any(k.is_running() and k.status() != "zombie" for k in kernels))


def test_logging_in_through_a_proxy_that_strips_the_path_and_changes_the_host(
    serve, relay, visit, errors
):
    def rewrite(request):
        if not re.match(rb"\w+ /class/majda/", request):
            strays.append(request[:60])
        request = request.replace(b" /class/majda/", b" /", 1)
        host = b"\r\nHost: 127.0.0.1:%d\r\nX-Forwarded-Host:" % server.port
        return request.replace(b"\r\nHost:", host, 1)

    errors.expect(r"status of 401 .*/login", *UNLOADING)
    strays = []
    server = serve([*DASHBOARD, "--token", "secret", "--base-url", "class/majda"])
    proxy = relay(server.port, rewrite)
    url = proxy.url + "class/majda/"
    page = visit(url + "?q=0.2&large=1", ready="#password_input")
    page.get_by_label("Token").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not the token")
    page.get_by_label("Token").fill("secret")
    page.keyboard.press("Enter")
    expect(page.locator(READY)).to_contain_text("q = 0.2,", timeout=120_000)
    proxy.cut()
    expect(page.locator(".mx-offline")).to_be_visible()
    proxy.mend()
    type_value(page, "q", "0.25")
    expect(page).to_have_url(url + "?q=0.25&large=1")
    assert copied_link(page) == page.url
    leave(page)
    wait_until(lambda: not server.kernels(), seconds=30)
    assert not strays


def test_released_files_in_plain_voila_with_slow_scripts_and_a_kernel_that_stops_answering(
    serve, visit, errors
):
    def connections():
        return json.loads(server.fetch(f"api/kernels/{kernel_id}").text)["connections"]

    server = serve(VOILA, ROOT / "tests/samples/served-v1")
    page, held = visit(), []
    page.clock.install()
    page.route("**/voila.js", lambda route: held.append(route), times=1)
    page.goto(server.url + "?preset=bench-c", wait_until="domcontentloaded")
    page.wait_for_function("window.majdaRecovery")  # its module runs a little later
    page.evaluate("window.sameDocument = true")
    kernel_id = re.search(r'"kernelId": "(.*?)"', page.content())[1]
    for _ in range(4):  # longer than a page waits with no progress
        page.evaluate(FETCH_A_FILE)
        page.clock.run_for(10_000)
    assert page.evaluate("majdaRecovery.state") == "loading"
    wait_until(lambda: connections() == 1, 30)  # so Jupyter does not cull the kernel as idle
    held[0].continue_()
    page.unroute_all()
    expect(page.locator(READY)).to_contain_text("q = 0.226125505", timeout=120_000)
    wait_until(lambda: connections() == 1)  # Voilà's own, in place of that one

    errors.expect(*CONNECTION_LOST)
    (kernel,) = server.kernels()
    kernel.suspend()
    try:
        page.get_by_role("slider", name="heat release").press("ArrowLeft")
        page.clock.run_for(5_000)
        expect(page.locator(".mx-root[data-offline] > .mx-offline")).to_be_visible()
    finally:
        kernel.resume()
    expect(page.locator("[data-verdict]")).to_contain_text("q = 0.225,")
    expect(page.locator(".mx-root[data-offline]")).to_have_count(0)
    assert page.evaluate("window.sameDocument")
    page.close()
    wait_until(lambda: not server.kernels(), seconds=30)


def test_the_first_run_says_that_it_is_compiling_and_loads_voila_meanwhile(first_run, serve, visit):
    server, page, requests = serve(DASHBOARD, **first_run.environment), visit(), []
    page.on("request", lambda request: requests.append(request.url.rpartition("/")[2]))
    page.clock.install()
    page.goto(server.url + "?tour=wave", wait_until="commit")
    expect(page.get_by_text("first run also compiles")).to_be_in_viewport()
    page.evaluate("window.sameDocument = true")
    for _ in range(2):  # longer than a page waits with no progress
        heartbeats = page.evaluate(HEARTBEATS)
        page.wait_for_function(f"{HEARTBEATS} > {heartbeats}")
        page.clock.run_for(16_000)
    assert page.evaluate("majdaRecovery.state") == "loading"
    assert "voila.js" in requests  # though the page has not ended
    first_run.finish()
    expect(page.locator("[data-verdict=stable]")).to_contain_text("q = 0.48,", timeout=180_000)
    assert page.evaluate("window.sameDocument") and any(first_run.cache.rglob("*.rate_law.*"))
    assert requests.count("voila.js") == 1


def jupyterlab(serve, cells, tmp_path):
    """Serve a notebook of these cells, and return its address."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python",
        "language": "python",
    }
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    settings = {
        "apputils-extension/themes": {"theme": "JupyterLab Dark"},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }
    for name, content in settings.items():
        path = tmp_path / "settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(content))
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1"),
        *("--IdentityProvider.token=secret", "--LabApp.extension_manager=readonly"),
        *["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
    ]
    server = serve(command, tmp_path, JUPYTERLAB_SETTINGS_DIR=str(tmp_path / "settings"))
    return server.url + "lab/tree/lesson.ipynb?token=secret"


def run_all(visit, url):
    # Not the toolbar's indicator, which reads "idle" before there is a kernel to run the cells.
    page = visit(url, ready="#jp-main-statusbar :text('| Idle')")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    return page


def test_an_explorer_shown_twice_then_not_at_all_in_jupyterlab(serve, visit, tmp_path):
    cells = [
        "import pathlib, threading, time\nfrom ipywidgets import VBox\n"
        "from ipywidgets.widgets.widget import _instances\nfrom explorer import Explorer\n"
        "def count():\n    while not time.sleep(0.2):\n"
        "        pathlib.Path(f'count-{len(_instances)}').touch()\n"
        "app = Explorer(link='?q=0.2&tab=trail')\n"
        "threading.Thread(target=count, daemon=True).start()",
        "display(app, app)",
    ]
    url = jupyterlab(serve, cells, tmp_path)
    page, downloads = run_all(visit, url), []
    page.on("download", lambda download: downloads.append(download.suggested_filename))
    expect(page.locator(READY)).to_have_count(2, timeout=60_000)
    first, second = page.locator(".mx-root").all()
    for view, button in (first, "Save trail as JSON"), (second, "Save trail as CSV"):
        with page.expect_download():
            view.get_by_role("button", name=button).click()
    second.get_by_role("button", name="Copy link").click()
    clipboard = "navigator.clipboard.readText()"
    wait_until(lambda: "Explorer(link='?q=0.2&tab=trail')" in page.evaluate(clipboard))
    assert downloads == ["trail.json", "trail.csv"]

    slider = second.get_by_role("slider", name="heat release")
    for key in "x", "ArrowUp", "ArrowUp", "ArrowDown", "ArrowRight":
        slider.press(key)
    expect(first.locator("[data-verdict]")).to_contain_text("q = 0.202,")
    expect(page.locator(".jp-CodeCell")).to_have_count(2)

    slider.press("Control+s")
    wait_until(lambda: "widget-view" in (tmp_path / "lesson.ipynb").read_text("utf-8"))
    missed = page.get_by_text("model not found")  # ipywidgets' own race, on a busy machine
    for _ in range(4):
        page.reload()  # its views take no leave
        expect(page.locator(READY).or_(missed)).to_have_count(2, timeout=60_000)
        if not missed.count():
            break
    expect(page.locator(READY)).to_have_count(2)

    def run_instead(code):
        page.locator(".jp-CodeCell .cm-content").nth(1).fill(code)
        page.keyboard.press("Control+Enter")

    run_instead("None")
    wait_until(lambda: any(int(path.name[6:]) < 10 for path in tmp_path.glob("count-*")))
    run_instead("VBox([app])")  # which never asks the explorer to display itself
    expect(page.locator(READY)).to_contain_text("q = 0.202,")
    page.get_by_role("slider", name="heat release").press("ArrowRight")
    expect(page.locator(".mx-points option").last).to_contain_text("q = 0.203")


def test_jupyterlab_while_the_kernel_runs_and_after_it(serve, visit, errors, tmp_path):
    errors.expect("Comm not found for comm id")  # as the kernel restarts
    cells = [
        "from explorer import *\none = Explorer()\none",
        "two = Explorer()\ntwo.parameters = Parameters(0.47, 0.125)\n"
        "print('at once:', two.analysis.verdict)\ntwo",
        "one.panel('verdict')",
    ]
    url = jupyterlab(serve, cells, tmp_path)
    page = run_all(visit, url)
    expect(page.locator(".jp-OutputArea").nth(1)).to_contain_text("at once: no-wave")
    one, two, alone = (page.locator(".mx-root").nth(i) for i in range(3))
    one.get_by_role("slider", name="heat release").press("ArrowRight")
    for view in one, alone:
        expect(view.locator("[data-verdict=stable]")).to_contain_text("q = 0.301,")
    expect(two.locator("[data-verdict=no-wave]")).to_contain_text("q = 0.47,")
    one.get_by_role("button", name="Maps", exact=True).click()
    expect(one.locator(".mx-figure-map")).to_contain_text("stable")
    expect(one).to_have_css("background-color", "rgb(17, 17, 17)")
    assert "q=" not in page.url
    expect(page.get_by_text(RUN_IT).locator("visible=true")).to_have_count(0)

    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu [data-command='kernelmenu:restart']").click()
    page.locator(".jp-Dialog .jp-mod-accept").click()
    expect(one).to_contain_text("kernel has stopped")
    page.wait_for_selector("#jp-main-statusbar :text('| Idle')")
    assert_tidy(page)
    page.keyboard.press("Control+s")
    wait_until(lambda: "widget-view" in (tmp_path / "lesson.ipynb").read_text("utf-8"))
    page.reload()
    page.wait_for_selector("#jp-main-statusbar :text('| Idle')")
    page.wait_for_selector("text=model not found", state="attached")
    assert_tidy(page)


def test_a_notebooks_cell_can_be_read_at_every_width(serve, visit, tmp_path):
    url = jupyterlab(serve, ["from explorer import Explorer\nExplorer()"], tmp_path)
    page = run_all(visit, url)
    expect(page.locator("#filebrowser")).to_be_visible()
    set_more(page, False)
    page.locator(".jp-Cell").evaluate("cell => cell.scrollIntoView()")
    page.locator(".jp-Cell .cm-content").press("Home")
    page.get_by_role("button", name="Walk to CJ").focus()
    expect(page.locator(READY)).to_be_in_viewport(ratio=1)
    for preset in "", "galloping":
        if preset:
            press(page, "See a wave gallop")
            expect(page.locator("[data-verdict=unstable]")).to_be_visible()
        for size in (1920, 1080), (1536, 864), (1366, 768), (1280, 720), (1024, 768), (820, 1180):
            resize(page, *size)
            page.locator(".mx-root").evaluate("root => root.scrollIntoView({ block: 'center' })")
            assert faults(page) == [], (preset, size)


def assert_tidy(page, outputs=3):
    expect(page.get_by_text(RUN_IT).locator("visible=true")).to_have_count(outputs)
    assert not re.search("Error displaying|Loading widget", page.locator("body").inner_text())
    icons = "all => all.map(widget => getComputedStyle(widget, '::before').content)"
    assert set(page.locator(".jupyter-widgets-disconnected").evaluate_all(icons)) <= {"none"}


def test_a_converted_notebook_says_what_to_do_where_its_widgets_cannot_load(browser, errors):
    errors.expect("net::ERR_INTERNET_DISCONNECTED")
    cell = nbformat.v4.new_code_cell("from explorer import Explorer\nExplorer()")
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    with browser.new_context(offline=True) as context, errors.listening(context):
        page = context.new_page()
        page.set_content(HTMLExporter().from_notebook_node(notebook)[0])
        assert_tidy(page, outputs=1)
