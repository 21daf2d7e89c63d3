"""A class of ten on loopback. The browsers share the machine with the server."""

import time
from collections.abc import Iterator
from statistics import median, quantiles

from playwright.sync_api import Browser

from benchmarks.page import STEPS, chromium, open_page
from tests.relays import Relay
from tests.servers import DASHBOARD, READY, Server, serving, wait_until

VISITORS = 10


def _breaks(browser: Browser, server: Server, fresh: float) -> Iterator[tuple[str, str, str]]:
    wait_until(lambda: not server.kernels())
    with Relay(server.port) as line:
        page, waits = open_page(browser, line.url), []
        for _ in range(5):
            line.cut()
            page.wait_for_timeout(1000)
            line.mend()
            began = time.perf_counter()
            page.wait_for_selector(".mx-root:not([data-offline])")
            waits.append(time.perf_counter() - began)
        wait = median(waits)
        yield "healed after a short drop", f"{wait:.1f} s; {wait / fresh:.2f} times a load", ""

        began = time.perf_counter()
        with page.expect_event("load"):
            server.kernels()[0].kill()
        page.wait_for_selector(READY)
        wait = time.perf_counter() - began
        yield "restored after a killed kernel", f"{wait:.1f} s; {wait / fresh:.1f} times a load", ""

        line.swallowing, began = {"up", "down"}, time.perf_counter()
        wait_until(lambda: not server.kernels(), 300)
        yield "a kernel outlives a silent page by", f"{time.perf_counter() - began:.0f} s", "180 s"
        page.close()


def measure() -> Iterator[tuple[str, str, str]]:
    with chromium() as browser:
        with serving(DASHBOARD) as server:
            open_page(browser, server.url).close()
            began = time.perf_counter()
            open_page(browser, server.url).close()
            fresh = time.perf_counter() - began
            yield "first figure, new kernel", f"{fresh:.1f} s", ""
            yield from _breaks(browser, server, fresh)

        with serving([*DASHBOARD, "--preheat", VISITORS]) as server:
            wait_until(lambda: "is filled" in server.log, 300)
            pages, waits = [], []
            for _ in range(VISITORS):
                time.sleep(3 if pages else 30)  # the server is warm, and people trickle in
                began = time.perf_counter()
                pages.append(open_page(browser, server.url))
                waits.append(time.perf_counter() - began)
                # A class draws its tubes on its own computers, not on the server's cores.
                pages[-1].get_by_role("button", name="Pause").click()
            result = f"first {waits[0]:.1f} s, median {median(waits):.1f}, worst {max(waits):.1f}"
            yield "first figure, preheated", result, "5 s"
            time.sleep(10)

            alone = median(pages[0].evaluate(STEPS, ["ArrowRight", 30, 100]))
            for page in pages:
                page.evaluate(f"() => {{ window.times = ({STEPS})(['ArrowRight', 30, 100]); }}")
            times = [step for page in pages for step in page.evaluate("window.times")]
            result = (
                f"{median(times):.0f} ms, 90% under {quantiles(times, n=10)[-1]:.0f}; "
                f"{median(times) / alone:.1f} times one alone"
            )
            yield f"slider latency, {VISITORS} dragging at once", result, ""

            memory = [kernel.memory_full_info() for kernel in server.kernels()]
            resident, own = (max(getattr(m, kind) for m in memory) / 1e6 for kind in ("rss", "uss"))
            yield "memory a visitor", f"{resident:.0f} MB resident, {own:.0f} MB of it unshared", ""
            for page in pages:
                page.close(run_before_unload=True)
            time.sleep(15)
            yield (
                "kernels left, beyond the waiting pool",
                f"{len(server.kernels()) - VISITORS}",
                "0",
            )
