"""A class that arrives all at once, on loopback. Its visitors share the server's cores."""

import asyncio
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median, quantiles

from playwright.sync_api import Browser
from psutil import Process

from benchmarks.commit import compared, sources
from benchmarks.page import chromium, open_page
from tests.crowd import Visitor, crowd, in_thread
from tests.relays import Relay
from tests.servers import DASHBOARD, READY, Server, serving, wait_until

BROWSERS = 3  # of each crowd; the other visitors only speak the page's protocol
CLASS = 30
Row = tuple[str, str, str]


def _until_empty(server: Server) -> None:
    wait_until(lambda: not server.kernels(), 180)


def _arrive(browser: Browser, server: Server, count: int) -> tuple[float, float, float]:
    """Return when the last had its first bytes, its page and its verdict. None may reload."""

    async def others() -> list[tuple[float, float, float]]:
        async with crowd(server.url, [""] * (count - BROWSERS)) as visitors:
            return [(each.first_bytes, each.last_bytes, each.waited) for each in visitors]

    pages = [browser.new_page(reduced_motion="reduce") for _ in range(BROWSERS)]
    arriving = in_thread(others())
    for page in pages:
        page.evaluate("url => void setTimeout(() => location.assign(url))", server.url)
    times = []
    for page in pages:
        page.wait_for_selector(READY, timeout=300_000)
        load, *moments = page.evaluate("""() => {
            const [load] = performance.getEntriesByType("navigation");
            return [load.type, load.responseStart, load.responseEnd, performance.now()];
        }""")
        assert load == "navigate", "a page had to reload"
        times.append([milliseconds / 1000 for milliseconds in moments])
    times += arriving.result()
    for page in pages:
        page.goto("about:blank")
        page.close()
    _until_empty(server)
    first, whole, verdict = map(max, zip(*times, strict=True))
    return first, whole, verdict


def _replies(server: Server, count: int, slider: str) -> tuple[list[float], float]:
    """Have all move a slider twice a second.

    Returns:
        The seconds to each new frame, and the CPU seconds of a step: in its kernel, the server and
        its visitor together.
    """
    phases = random.Random(0)

    async def move(visitor: Visitor) -> list[float]:
        await asyncio.sleep(phases.random() / 2)
        times = []
        for _ in range(30):
            times.append(await visitor.step(slider, -1))
            await asyncio.sleep(0.5 - times[-1])
        return times

    async def together() -> tuple[list[float], float]:
        async with crowd(server.url, [""] * count) as visitors:
            await asyncio.gather(*(visitor.map_finished() for visitor in visitors))
            processes = [*server.kernels(), Process(server.process.pid), Process()]
            before = _cpu_time(processes)
            times = [step for each in await asyncio.gather(*map(move, visitors)) for step in each]
            return times, (_cpu_time(processes) - before) / len(times)

    result = in_thread(together()).result()
    _until_empty(server)
    return result


def _cpu_time(processes: list[Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _moving(server: Server) -> Iterator[Row]:
    for slider in "q", "k":  # k leaves the map's slice, and q does not
        alone = median(_replies(server, 1, slider)[0])
        times, cost = _replies(server, CLASS, slider)
        middle, most = median(times), quantiles(times, n=10)[-1]
        result = f"{1000 * middle:.0f} ms, 90% under {1000 * most:.0f}; "
        result += f"{middle / alone:.1f} times {1000 * alone:.0f} ms alone"
        yield f"a reply, with {CLASS} moving {slider}", result, "3 times"
        cores = 2 * CLASS * cost
        yield "  CPU time of a step", f"{1000 * cost:.0f} ms, so they need {cores:.2f} cores", ""


def _memory_after_use(browser: Browser, server: Server) -> float:
    """Return a kernel's unshared megabytes after 30 steps, a gallop and every tab."""
    page = open_page(browser, server.url)
    (kernel,) = server.kernels()
    for _ in range(30):
        page.get_by_role("slider", name="heat release").press("ArrowLeft")
        page.wait_for_timeout(500)
    page.get_by_role("button", name="See a wave gallop").click()
    page.wait_for_selector("[data-outcome=galloping]", state="attached")
    for tab in "Maps", "Eigenvalues", "Simulation", "Trail", "Help", "Wave":
        page.locator(".mx-tabs").get_by_role("button", name=tab).click()
        page.wait_for_timeout(3000)
    other = open_page(browser, server.url)  # libraries count as shared only if another has them
    megabytes = kernel.memory_full_info().uss / 1e6
    for each in page, other:
        each.goto("about:blank")
        each.context.close()
    _until_empty(server)
    return megabytes


def _breaks(browser: Browser, server: Server) -> Iterator[Row]:
    with Relay(server.port) as line:
        began = time.perf_counter()
        page, waits = open_page(browser, line.url), []
        fresh = time.perf_counter() - began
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


def measure(commit: str | None = None) -> Iterator[Row]:
    with ExitStack() as stack:
        folders = stack.enter_context(sources(commit))
        browser = stack.enter_context(chromium())
        command = [*DASHBOARD, "--max-visitors", "200"]
        servers = [stack.enter_context(serving(command, PYTHONPATH=path)) for path in folders]
        memory = [_memory_after_use(browser, server) for server in servers]  # it compiles too
        result = compared("{:.0f} MB", commit, *memory)
        yield "a visitor's unshared memory, after use", result, "60 MB"

        for count in CLASS, 100:
            arrivals = [_arrive(browser, server, count) for server in servers]
            names = f"{count} together: the last title", "  the last page", "  the last verdict"
            for name, *seconds in zip(names, *arrivals, strict=True):
                yield name, compared("{:.1f} s", commit, *seconds), ""

        yield from _moving(servers[0])
        yield from _breaks(browser, servers[0])
