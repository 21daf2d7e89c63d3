import os
import signal
from contextlib import closing

import pytest
from playwright.sync_api import sync_playwright
from servers import LOOPBACK_ONLY, find_chromium

# The workers and their servers already fill the cores, where BLAS's idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A shell's background job ignores Ctrl-C, and so would the programs to which the tests send it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def chromium():
    """Playwright's Chromium, and the path of the program."""
    # Not at the top: NumPy must be imported after the setting above.
    from explorer.checks.warm_up import warm_up as warm_up_simulation
    from explorer.core.warm_up import warm_up

    with sync_playwright() as playwright:
        if not (path := find_chromium(playwright)):
            reason = "no Chromium found: install it, or set CHROMIUM to its path"
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        warm_up()  # compile once, not in each kernel
        warm_up_simulation()
        yield playwright.chromium, path


@pytest.fixture(scope="session")
def browser(chromium):
    launcher, path = chromium
    with closing(launcher.launch(executable_path=path, args=[LOOPBACK_ONLY])) as browser:
        yield browser


@pytest.fixture
def customized(tmp_path):
    """Returns the environment in which every Python process first runs some code."""

    def environment(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        paths = filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")])
        return {"PYTHONPATH": os.pathsep.join(paths)}

    return environment
