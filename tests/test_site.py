"""The manual as a site: built strictly, and read in Chromium at a phone's width."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec
from threading import Thread

import pytest
from playwright.sync_api import expect
from servers import ROOT
from test_docstrings import PUBLIC, name_of

import explorer

# What each page shows, once it is unfolded and its fonts and pictures have loaded.
SURVEY = """async () => {
    const article = document.querySelector("article"), all = s => [...article.querySelectorAll(s)];
    const wereOpen = all("details[open]");
    all("details").forEach(fold => fold.open = true);
    article.getBoundingClientRect();  // a font starts to load only when its text is laid out
    await document.fonts.ready;
    const prose = article.cloneNode(true);
    prose.querySelectorAll("code").forEach(code => code.remove());
    const edge = article.getBoundingClientRect().right + 1;
    return {
        prose: prose.textContent,
        outputs: all(".output").map(output => output.textContent).join(),
        formulas: all("math").length,
        mathFont: [...document.fonts].some(font => font.status === "loaded"),
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        cutFormulas: all(":is(p, li) math:not([display])")
            .filter(math => math.getBoundingClientRect().right > edge)
            .map(math => math.textContent),
        pictures: all("img").map(image => image.naturalWidth),
        folds: all("details").map(fold => ({
            title: fold.querySelector("summary").textContent,
            follows: fold.previousElementSibling.className,
            outputs: fold.querySelectorAll("img, .output, table").length,
            wasOpen: wereOpen.includes(fold),
        })),
        ids: all("[id]").map(element => element.id),
    };
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def serving_folder(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def check_page(path, shown):
    assert not re.findall(r"\$|\\[a-zA-Z(\[]|:::|```", shown["prose"]), path
    assert shown["overflow"] == 0 and shown["cutFormulas"] == [], path
    assert shown["mathFont"] or not shown["formulas"], path
    assert all(shown["pictures"]), path
    if re.match(r"lessons/\d", path):
        assert len(shown["pictures"]) >= 2 and "Live in the notebook" in shown["prose"], path
        assert not re.search(r"Explorer|<Figure|Run this cell", shown["outputs"]), path
        assert not any(fold["wasOpen"] for fold in shown["folds"]), path
        titles = [fold["title"] for fold in shown["folds"]]
        assert titles.count("Answer") == shown["prose"].count("Predict.") > 0, path
        assert titles.count("Solution") == len(re.findall(r"Exercise \d", shown["prose"])) > 0, path
        notebook = (ROOT / "notebooks" / path.removeprefix("lessons/")).with_suffix(".ipynb")
        assert titles.count("Output") == notebook.read_text("utf-8").count('"spoiler"'), path
        for fold in shown["folds"]:
            if fold["title"] != "Solution":  # it follows code, and holds that code's outputs
                assert fold["follows"] == "highlight" and fold["outputs"], path


@pytest.mark.slow
def test_the_site_builds_and_can_be_read(browser, tmp_path):
    """It is one test, so that two workers do not each build the site."""
    if not (find_spec("mkdocs") or os.environ.get("CI")):
        pytest.skip('the site needs the "docs" extra')
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "-d", tmp_path], cwd=ROOT, check=True)
    paths = [
        index.parent.relative_to(tmp_path).as_posix() for index in tmp_path.rglob("index.html")
    ]

    phone = {"width": 390, "height": 844}
    with serving_folder(tmp_path) as url, browser.new_context(viewport=phone) as context:
        requests, faults = [], []
        context.on("request", lambda request: requests.append(request.url))
        context.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
        context.on("weberror", lambda event: faults.append(event.error.stack))
        page, pages = context.new_page(), {}
        for path in paths:
            page.goto(f"{url}{path}/")
            pages[path] = page.evaluate(SURVEY)
            check_page(path, pages[path])

        page.locator(".md-header__button[for=__search]").click()
        page.get_by_role("textbox", name="Search").press_sequentially("Lopatinski")
        hit = page.locator(".md-search-result__link[href*='#the-znd-problem']")
        expect(hit).to_be_visible(timeout=60_000)

    assert [request for request in requests if not request.startswith((url, "data:"))] == []
    assert faults == []
    assert sum(path.startswith("lessons/") for path in pages) == 8
    assert all(pages[path]["formulas"] > 50 for path in ("model", "bounds", "method", "proof"))
    entries = pages["api"]["ids"]
    for name in [*map(name_of, PUBLIC), "dashboard", "MAX_BYTES", "MAX_NOTE", "MAX_POINTS"]:
        assert any(entry.endswith(f".{name}") for entry in entries), name
    assert {f"explorer.{name}" for name in explorer.__all__} <= set(entries)
