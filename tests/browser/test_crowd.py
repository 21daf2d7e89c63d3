"""A class arrives at the same moment, and each gets a verdict with no reload."""

import os

import pytest
from crowd import crowd, in_thread
from playwright.sync_api import expect
from servers import DASHBOARD, LOAD, READY, ROOT, VOILA

pytestmark = pytest.mark.slow

# With TCP, one kernel of a crowd now and then takes a port that Jupyter has chosen for another.
UNIX_SOCKETS = ["--KernelManager.transport=ipc"] if os.name == "posix" else []


@pytest.mark.parametrize(
    ("command", "size"),
    [
        pytest.param(DASHBOARD, 17, marks=pytest.mark.oldest),
        ([*DASHBOARD, "--preheat", "6"], 13),
        ([*VOILA, *UNIX_SOCKETS], 9),
    ],
    ids=["forked", "preheated", "plain"],
)
def test_all_arrive_together(serve, visit, command, size):
    async def verdicts():
        async with crowd(server.url, [f"?q={q}" for q in heats]) as visitors:
            return [visitor.verdict for visitor in visitors]

    heats = [f"0.{101 + 10 * i}" for i in range(size)]
    # The released voila.json has none of today's longer timeouts.
    server = serve(command, ROOT / "tests/samples/served-v1")
    page, console = visit(), []
    page.on("console", lambda message: console.append(message.text))
    others = in_thread(verdicts())
    page.goto(f"{server.url}?q=0.45", wait_until="commit")
    expect(page.get_by_role("heading")).to_contain_text("Detonations")
    expect(page.locator(READY)).to_contain_text("q = 0.45,", timeout=240_000)
    expect(page.locator(".mx-loading")).to_have_count(0)
    assert page.evaluate(LOAD) == "navigate", "\n".join([*console, server.log])
    for verdict, q in zip(others.result(), heats, strict=True):
        assert verdict.startswith(f"Stable: q = {q},")
    assert "Timeout waiting for IOPub" not in server.log
