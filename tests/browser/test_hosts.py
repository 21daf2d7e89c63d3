"""The ways in which the page is served."""

import json
import os
import re
import sys
from contextlib import contextmanager

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from playwright.sync_api import expect
from relays import Relay
from servers import DASHBOARD, READY, ROOT, VOILA, serving, type_value, wait_until

RUN_IT = re.compile("run this cell", re.I)


def leave(page):
    with page.expect_event("close"):
        page.close(run_before_unload=True)


@pytest.mark.slow
def test_a_full_class_with_a_token_and_preheated_kernels(visit):
    command = [*DASHBOARD, "--token", "secret", "--preheat", "1", "--max-visitors", "2"]
    with serving(command) as server:
        first = visit(server.url + "?q=0.1&token=secret")
        second = visit(server.url + "?token=secret")
        assert "Using pre-heated kernel" in server.log
        third = visit(server.url + "?q=0.2&token=secret", ready="text=room for 2 visitors")
        type_value(first, "E_A", "2")
        expect(first).to_have_url(server.url + "?q=0.1&E_A=2")
        expect(second.locator("[data-verdict]")).to_contain_text("q = 0.3, EA = 1")
        first.reload()  # it keeps its seat, though another is waiting
        expect(first.locator(READY)).to_contain_text("q = 0.1, EA = 2")
        expect(third.get_by_role("heading")).to_contain_text("full")
        second.goto("about:blank")
        expect(third.locator(READY)).to_contain_text("q = 0.2,", timeout=60_000)
        leave(first)
        third.close()
        wait_until(lambda: len(server.kernels()) == 1, seconds=30)  # well within the grace
        kernels = server.kernels()
        assert "Traceback" not in server.log
    wait_until(lambda: not any(k.is_running() and k.status() != "zombie" for k in kernels))


@pytest.mark.slow
def test_logging_in_through_a_proxy_that_strips_the_path_and_changes_the_host(visit):
    def rewrite(request):
        if not re.match(rb"\w+ /class/majda/", request):
            strays.append(request[:60])
        request = request.replace(b" /class/majda/", b" /", 1)
        host = b"\r\nHost: 127.0.0.1:%d\r\nX-Forwarded-Host:" % server.port
        return request.replace(b"\r\nHost:", host, 1)

    strays = []
    command = [*DASHBOARD, "--token", "secret", "--base-url", "class/majda"]
    with serving(command) as server, Relay(server.port, rewrite) as proxy:
        url = proxy.url + "class/majda/"
        page = visit(url + "?q=0.2&large=1", ready="#password_input")
        page.get_by_label("Token").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not the token")
        page.get_by_label("Token").fill("secret")
        page.keyboard.press("Enter")
        expect(page.locator(READY)).to_contain_text("q = 0.2,", timeout=60_000)
        proxy.cut()
        expect(page.locator(".mx-offline")).to_be_visible()
        proxy.mend()
        type_value(page, "q", "0.25")
        expect(page).to_have_url(url + "?q=0.25&large=1")
        page.get_by_role("button", name="Copy link").click()
        wait_until(lambda: page.evaluate("navigator.clipboard.readText()") == page.url)
        leave(page)
        wait_until(lambda: not server.kernels(), seconds=30)
    assert not strays


@pytest.mark.slow
def test_released_files_in_plain_voila_and_a_kernel_that_stops_answering(visit):
    with serving(VOILA, ROOT / "tests/samples/served-v1") as server:
        page = visit(server.url + "?preset=bench-c")
        expect(page.locator("[data-verdict]")).to_contain_text("q = 0.226125505")
        (kernel,) = server.kernels()
        kernel.suspend()
        try:
            page.get_by_role("slider", name="heat release").press("ArrowLeft")
            expect(page.locator(".mx-root[data-offline] > .mx-offline")).to_be_visible()
        finally:
            kernel.resume()
        expect(page.locator("[data-verdict]")).to_contain_text("q = 0.225,")
        expect(page.locator(".mx-root[data-offline]")).to_have_count(0)
        page.close()
        wait_until(lambda: not server.kernels(), seconds=30)


@pytest.mark.slow
def test_the_first_run_says_that_it_is_compiling(visit, tmp_path):
    with serving(DASHBOARD, NUMBA_CACHE_DIR=str(tmp_path)) as server:
        page = visit("about:blank", ready="html")
        page.goto(server.url + "?tour=wave", wait_until="commit")
        expect(page.get_by_text("first run also compiles")).to_be_in_viewport()
        expect(page.locator("[data-verdict=stable]")).to_contain_text("q = 0.48,", timeout=180_000)
        assert page.evaluate("performance.getEntriesByType('navigation')[0].type") == "navigate"


@contextmanager
def jupyterlab(cells, tmp_path):
    """Serve a notebook of these cells, and yield its address."""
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
    with serving(command, tmp_path, JUPYTERLAB_SETTINGS_DIR=str(tmp_path / "settings")) as server:
        yield server.url + "lab/tree/lesson.ipynb?token=secret"


def run_all(visit, url):
    # Not the toolbar's indicator, which reads "idle" before there is a kernel to run the cells.
    page = visit(url, ready="#jp-main-statusbar :text('| Idle')")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    return page


@pytest.mark.slow
def test_an_explorer_shown_twice_then_not_at_all_in_jupyterlab(visit, tmp_path):
    cells = [
        "import pathlib, threading, time\nfrom ipywidgets import VBox\n"
        "from ipywidgets.widgets.widget import _instances\nfrom explorer import Explorer\n"
        "def count():\n    while not time.sleep(0.2):\n"
        "        pathlib.Path(f'count-{len(_instances)}').touch()\n"
        "app = Explorer(link='?q=0.2&tab=trail')\n"
        "threading.Thread(target=count, daemon=True).start()",
        "display(app, app)",
    ]
    with jupyterlab(cells, tmp_path) as url:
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


@pytest.mark.slow
def test_jupyterlab_while_the_kernel_runs_and_after_it(visit, tmp_path):
    cells = [
        "from explorer import *\none = Explorer()\none",
        "two = Explorer()\ntwo.parameters = Parameters(0.47, 0.125)\n"
        "print('at once:', two.analysis.verdict)\ntwo",
        "one.panel('verdict')",
    ]
    with jupyterlab(cells, tmp_path) as url:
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
        page = visit(url, ready="#jp-main-statusbar :text('| Idle')")
        page.wait_for_selector("text=model not found", state="attached")
        assert_tidy(page)


def assert_tidy(page, outputs=3):
    expect(page.get_by_text(RUN_IT).locator("visible=true")).to_have_count(outputs)
    assert not re.search("Error displaying|Loading widget", page.locator("body").inner_text())
    icons = "all => all.map(widget => getComputedStyle(widget, '::before').content)"
    assert set(page.locator(".jupyter-widgets-disconnected").evaluate_all(icons)) <= {"none"}


@pytest.mark.slow
def test_a_converted_notebook_says_what_to_do_where_its_widgets_cannot_load(browser):
    cell = nbformat.v4.new_code_cell("from explorer import Explorer\nExplorer()")
    notebook = NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(HTMLExporter().from_notebook_node(notebook)[0])
        assert_tidy(page, outputs=1)
