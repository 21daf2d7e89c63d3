"""The warm process and its kernels: crowds, deaths, and the route without forking."""

import asyncio
import os
import signal
import sys
from contextlib import suppress

import psutil
import pytest
from crowd import Visitor, crowd, fetch_page, in_thread
from jupyter_client.manager import start_new_kernel
from servers import DASHBOARD, serving, wait_until

from explorer.serve.server import dashboard_notebook

pytestmark = pytest.mark.slow
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

WARM_READY = "The warm process is ready"
# Each is run at the start of every interpreter.
OBSTACLES = {
    "safe only on Linux": "import os\ndel os.fork",
    "a library has started a thread": "import threading\n"
    "threading.Thread(target=threading.Event().wait, daemon=True).start()",
    "dies as it starts": "import os, sys\nif 'explorer.serve.warm' in sys.orig_argv: os._exit(1)",
}


def run(coroutine):
    return in_thread(coroutine).result()


def have_ended(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


async def each_has_its_own_wave(server, count):
    heats = [f"0.{110 + 10 * i + 1}" for i in range(count)]
    async with crowd(server.url, [f"?q={q}" for q in heats]) as visitors:
        assert len(server.kernels()) >= count
        await visitors[0].step("q", 1)
        heats[0] = "0.112"
        for visitor, q in zip(visitors, heats, strict=True):
            assert visitor.verdict.startswith(f"Stable: q = {q},")


@linux_only
@pytest.mark.parametrize("reason", OBSTACLES)
def test_ordinary_kernels_serve_where_a_fork_would_not_be_safe(reason, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(OBSTACLES[reason])
    with serving([*DASHBOARD, "--preheat", "1"], PYTHONPATH=str(tmp_path)) as server:
        run(each_has_its_own_wave(server, 3))
        assert reason in server.log and not server.warm_processes()
        kernels = server.kernels()
        assert {kernel.ppid() for kernel in kernels} == {server.process.pid}
        server.process.kill()
        wait_until(lambda: have_ended(kernels), 20)


@linux_only
def test_a_warm_process_that_dies_is_replaced_and_takes_no_visitor_with_it():
    async def scenario():
        async with crowd(server.url, ["?q=0.2"]) as (early,):
            (first,), (orphan,) = server.warm_processes(), server.kernels()
            first.kill()
            async with crowd(server.url, ["?q=0.4"]) as (late,):
                await early.step("q", 1)
                assert "q = 0.201," in early.verdict and "q = 0.4," in late.verdict
                (second,), (kernel,) = server.warm_processes(), server.kernels()
                assert kernel.ppid() == second.pid != first.pid
        await asyncio.to_thread(wait_until, lambda: have_ended([orphan, kernel]), 20)

    with serving(DASHBOARD) as server:
        run(scenario())
        server.warm_processes()[0].kill()  # with nobody asking
        wait_until(lambda: server.log.count(WARM_READY) == 3)


@linux_only
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, 9], ids=["int", "term", "kill"])
def test_nothing_outlives_the_server(ending):
    async def scenario():
        async with crowd(server.url, ["", ""]):
            family = psutil.Process(server.process.pid).children(recursive=True)
            assert len(family) >= 3
            server.process.send_signal(ending)
            await asyncio.to_thread(wait_until, lambda: have_ended(family), 10)

    with serving([*DASHBOARD, "--preheat", "1"]) as server:
        run(scenario())
        server.process.wait(30)
        assert "Traceback" not in server.log and "never retrieved" not in server.log


@linux_only
def test_nothing_outlives_a_server_that_is_killed_while_it_compiles(tmp_path):
    with serving(DASHBOARD, NUMBA_CACHE_DIR=str(tmp_path)) as server:
        (warm,) = server.warm_processes()
        family = [warm, *wait_until(warm.children)]
        server.process.kill()
        wait_until(lambda: have_ended(family), 5)


@linux_only
def test_a_waiting_page_says_so_and_one_that_leaves_frees_its_place():
    async def scenario():
        waiting = asyncio.ensure_future(fetch_page(server.url))
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        writer.write(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        opening = await reader.readuntil(b"Loading the explorer")
        assert b"<title>Majda explorer" in opening and b"<h1>Detonations" in opening
        assert b"<script" not in opening and b"stylesheet" not in opening  # nothing holds it up
        await reader.readuntil(b'<script>voila_heartbeat("The server is starting')
        assert server.fetch("", "HEAD").status == 503
        writer.close()
        await asyncio.to_thread(wait_until, lambda: server.fetch("", "HEAD").status == 200, 20)
        warm.resume()
        assert "widget-view" in (await waiting)[0]
        assert len(server.kernels()) == 1

    with serving([*DASHBOARD, "--max-visitors", "2"]) as server:
        (warm,) = server.warm_processes()
        warm.kill()  # the next is caught before it can be ready
        (warm,) = wait_until(lambda: set(server.warm_processes()) - {warm})
        warm.suspend()
        run(scenario())


@linux_only
def test_a_crowd_fits_under_a_low_soft_limit_on_open_files():
    limited = ["sh", "-c", 'ulimit -Sn 100 && exec "$@"', "sh"]
    with serving([*limited, *DASHBOARD, "--max-visitors", "10"]) as server:
        run(each_has_its_own_wave(server, 10))
        assert "Warning" not in server.log


@linux_only
def test_under_a_low_hard_limit_the_start_says_how_many_fit():
    async def scenario():
        async with crowd(server.url, [""] * 7):
            assert server.fetch().status == 503

    limited = ["sh", "-c", 'ulimit -n 256 && exec "$@"', "sh"]
    with serving([*limited, *DASHBOARD, "--max-visitors", "30"]) as server:
        assert "only 7 visitors fit" in server.log and "At most 7 pages" in server.log
        run(scenario())


def test_a_page_that_is_still_loading_or_that_answers_pings_keeps_its_kernel():
    async def scenario():
        visitor = Visitor(server.url)
        await visitor.arrive()
        await asyncio.sleep(6)  # it answers pings, for longer than it takes to miss them
        await visitor.step("q", 1)
        visitor.leave()
        await asyncio.sleep(0.1)

    with serving([*DASHBOARD, "--grace", "5"]) as server:
        kernel = server.fetch().text.split('"kernelId": "')[1][:36]
        for _ in range(4):
            run(asyncio.sleep(2))
            assert server.fetch(f"api/kernels/{kernel}").status == 200
        run(scenario())
        wait_until(lambda: not server.kernels(), 20)
        assert "ping_timeout" not in server.log and "fallen silent" not in server.log


def test_under_voila_the_widget_is_not_queued_behind_hundreds_of_messages():
    def kinds(**env):
        manager, client = start_new_kernel(env=os.environ | env)
        seen = []
        try:
            source = dashboard_notebook().cells[0].source
            client.execute_interactive(source, output_hook=lambda m: seen.append(m["msg_type"]))
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)
        return seen

    assert kinds(VOILA_KERNEL_ID="any") == ["status", "execute_input", "display_data", "status"]
    assert kinds().count("comm_open") > 100  # in JupyterLab nobody would ask for them
