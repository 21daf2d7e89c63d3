"""The ways in which the page is served."""

import json
import os
import sys
import urllib.request

import nbformat
from playwright.sync_api import expect
from servers import DASHBOARD, ROOT, serving, type_value, wait_until


def test_a_class_with_a_token_and_preheated_kernels(visit):
    with serving([*DASHBOARD, "--token", "secret", "--preheat", "1"]) as server:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.url) as reply:
            assert "/login" in reply.url
        first = visit(server.url + "?q=0.1&token=secret")
        second = visit(server.url + "?token=secret")
        assert "Using pre-heated kernel" in server.log
        type_value(first, "E_A", "2")
        expect(first).to_have_url(server.url + "?q=0.1&E_A=2")
        expect(second.locator("[data-verdict]")).to_contain_text("q = 0.3, EA = 1")
        wait_until(lambda: len(server.kernels()) == 3)
        first.close(run_before_unload=True)
        second.goto("about:blank")
        wait_until(lambda: len(server.kernels()) == 1, seconds=30)  # sooner than any is culled
        kernels = server.kernels()
    wait_until(lambda: not any(k.is_running() and k.status() != "zombie" for k in kernels))


def test_plain_voila_and_a_kernel_that_stops_answering(visit):
    command = [sys.executable, "-m", "voila", "notebooks/dashboard.ipynb", "--no-browser"]
    with serving([*command, "--Voila.ip=127.0.0.1"], cwd=ROOT) as server:
        page = visit(server.url + "?preset=bench-c")
        expect(page.locator("[data-verdict]")).to_contain_text("q = 0.226125505")
        (kernel,) = server.kernels()
        kernel.suspend()
        try:
            page.get_by_role("slider", name="heat release").press("ArrowLeft")
            expect(page.locator(".mx-root[data-offline]")).to_be_visible()
        finally:
            kernel.resume()
        expect(page.locator("[data-verdict]")).to_contain_text("q = 0.225,")
        expect(page.locator(".mx-root[data-offline]")).to_have_count(0)
        page.close()
        wait_until(lambda: not server.kernels(), seconds=30)


def test_the_first_run_says_that_it_is_compiling(visit, tmp_path):
    with serving(DASHBOARD, NUMBA_CACHE_DIR=str(tmp_path)) as server:
        page = visit(server.url + "?q=0.2", ready=".mx-root[data-ready]")
        expect(page.locator("[data-verdict]")).to_contain_text("first run also compiles")
        expect(page.locator("[data-verdict=stable]")).to_contain_text("q = 0.2,", timeout=120_000)


def test_two_explorers_and_a_panel_in_jupyterlab(visit, tmp_path):
    cells = [
        "from explorer import *\none = Explorer()\none",
        "two = Explorer()\ntwo.parameters = Parameters(0.47, 0.125)\n"
        "print('at once:', two.analysis.verdict)\ntwo",
        "one.panel('verdict')",
    ]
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
        url = server.url + "lab/tree/lesson.ipynb?token=secret"
        # Not the toolbar's indicator, which reads "idle" before there is a kernel to run the cells.
        page = visit(url, ready="#jp-main-statusbar :text('| Idle')")
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        expect(page.locator(".jp-OutputArea").nth(1)).to_contain_text("at once: no-wave")
        one, two, alone = (page.locator(".mx-root").nth(i) for i in range(3))
        one.get_by_role("slider", name="heat release").press("ArrowRight")
        for view in one, alone:
            expect(view.locator("[data-verdict=stable]")).to_contain_text("q = 0.301,")
        expect(two.locator("[data-verdict=no-wave]")).to_contain_text("q = 0.47,")
        expect(one.locator(".mx-figure-map-E_A")).to_contain_text("stable")
        expect(one).to_have_css("background-color", "rgb(17, 17, 17)")
        assert "q=" not in page.url
