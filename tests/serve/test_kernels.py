"""The warm process and its kernels: crowds, deaths, and the route without forking."""

import asyncio
import signal
import sys
from contextlib import asynccontextmanager, suppress

import psutil
import pytest
from crowd import Visitor, crowd, in_thread
from jupyter_client.manager import start_new_kernel
from servers import DASHBOARD, serving, wait_until

from explorer.serve.server import dashboard_notebook

pytestmark = pytest.mark.slow
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

# Each is run at the start of every interpreter.
OBSTACLES = {
    "safe only on Linux": "import os\ndel os.fork",
    "a library has started a thread": "import threading\n"
    "threading.Thread(target=threading.Event().wait, daemon=True).start()",
    "dies as it starts": "import os, sys\nif 'explorer.serve.warm' in sys.orig_argv: os._exit(1)",
}
CTRL_C_WHILE_SENDING = """
import signal
from tornado.websocket import WebSocketProtocol13
write = WebSocketProtocol13.write_message
def interrupted(self, message, binary=False):
    if b"q = 0.201," in message:
        WebSocketProtocol13.write_message = write
        signal.raise_signal(signal.SIGINT)
    return write(self, message, binary)
WebSocketProtocol13.write_message = interrupted
"""


def run(coroutine):
    return in_thread(coroutine).result()


def have_ended(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


async def until(condition, seconds=60):
    """Wait without blocking the loop, on which the visitors answer their pings."""
    return await asyncio.to_thread(wait_until, condition, seconds)


@asynccontextmanager
async def each_with_its_own_wave(server, count):
    heats = [f"0.{110 + 10 * i + 1}" for i in range(count)]
    async with crowd(server.url, [f"?q={q}" for q in heats]) as visitors:
        assert len(server.kernels()) >= count
        await visitors[0].step("q", 1)
        heats[0] = "0.112"
        for visitor, q in zip(visitors, heats, strict=True):
            assert visitor.verdict.startswith(f"Stable: q = {q},")
        yield


async def nothing_outlives(server, ending):
    """End a server while it has visitors. A start is costly, so other tests end with this."""
    children = psutil.Process(server.process.pid).children(recursive=True)
    assert server.kernels()
    server.process.send_signal(ending)
    await until(lambda: have_ended(children), 10)
    await asyncio.to_thread(server.process.wait, 30)
    assert "Traceback" not in server.log and "never retrieved" not in server.log


def with_limit(option, *flags):
    return ["sh", "-c", f'{option} && exec "$@"', "sh", *DASHBOARD, *flags]


@linux_only
@pytest.mark.parametrize("reason", OBSTACLES)
def test_ordinary_kernels_serve_where_a_fork_would_not_be_safe(reason, customized):
    # Once the reason is known the route is the same, so only one reason gets a crowd and a pool.
    count, preheat = (3, "1") if reason == "safe only on Linux" else (1, "0")

    async def scenario():
        async with each_with_its_own_wave(server, count):
            assert reason in server.log and not server.warm_processes()
            kernels = server.kernels()
            assert {kernel.ppid() for kernel in kernels} == {server.process.pid}
            server.process.kill()
            await until(lambda: have_ended(kernels), 20)

    with serving([*DASHBOARD, "--preheat", preheat], **customized(OBSTACLES[reason])) as server:
        run(scenario())


async def a_waiting_page_says_so_and_frees_its_place_if_it_leaves(server):
    """The server must have room for this one page only, and no warm process ready."""
    reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
    writer.write(b"GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
    opening = await reader.readuntil(b"Loading the explorer")
    assert b"<title>Majda explorer" in opening and b"<h1>Detonations" in opening
    assert b"<script" not in opening and b"stylesheet" not in opening  # nothing holds it up
    await reader.readuntil(b'<script>voila_heartbeat("The server is starting')
    assert server.fetch("", "HEAD").status == 503
    writer.close()
    await until(lambda: server.fetch("", "HEAD").status == 200, 20)


@linux_only
def test_a_warm_process_that_dies_is_replaced_while_pages_wait_or_carry_on():
    async def scenario():
        early = Visitor(server.url, "?q=0.2")
        arriving = asyncio.ensure_future(early.arrive())
        await a_waiting_page_says_so_and_frees_its_place_if_it_leaves(server)
        second.resume()
        await arriving
        (orphan,) = server.kernels()

        second.kill()
        async with crowd(server.url, ["?q=0.4"]) as (late,):
            await early.step("q", 1)
            assert "q = 0.201," in early.verdict and "q = 0.4," in late.verdict
            (third,), (kernel,) = server.warm_processes(), server.kernels()
            assert kernel.ppid() == third.pid != second.pid
            early.leave()
            await until(lambda: have_ended([orphan]), 20)

            third.kill()  # this time with no page asking for a kernel
            await until(lambda: set(server.warm_processes()) - {third})
        await until(lambda: have_ended([kernel]), 20)

    with serving([*DASHBOARD, "--max-visitors", "2"]) as server:
        (first,) = server.warm_processes()
        first.kill()  # the next is caught before it can be ready
        (second,) = wait_until(lambda: set(server.warm_processes()) - {first})
        second.suspend()
        run(scenario())


@linux_only
def test_nothing_outlives_a_server_that_is_killed_while_it_compiles(tmp_path):
    with serving(DASHBOARD, NUMBA_CACHE_DIR=str(tmp_path)) as server:
        (warm,) = server.warm_processes()
        children = [warm, *wait_until(warm.children)]
        server.process.kill()
        wait_until(lambda: have_ended(children), 5)


@linux_only
def test_a_crowd_fits_under_a_low_soft_limit_on_open_files_and_nothing_outlives_a_sigterm():
    async def scenario():
        async with each_with_its_own_wave(server, 10):
            assert "Warning" not in server.log
            await nothing_outlives(server, signal.SIGTERM)

    with serving(with_limit("ulimit -Sn 100", "--max-visitors", "10", "--preheat", "1")) as server:
        run(scenario())


@linux_only
def test_under_a_low_hard_limit_the_start_says_how_many_fit_and_nothing_outlives_a_sigint():
    async def scenario():
        async with crowd(server.url, [""] * 7):
            assert server.fetch().status == 503
            await nothing_outlives(server, signal.SIGINT)

    with serving(with_limit("ulimit -n 256", "--max-visitors", "30")) as server:
        assert "only 7 visitors fit" in server.log and "At most 7 pages" in server.log
        run(scenario())


def test_ctrl_c_does_not_cut_into_a_message_that_is_being_sent():
    """One that was compressed but not sent would garble all that follow."""

    async def scenario():
        async with crowd(server.url, ["?q=0.2"]) as (visitor,):
            await visitor.step("q", 1)
            assert "q = 0.201," in visitor.verdict

    main = "from explorer.cli import main\nraise SystemExit(main())"
    with serving([sys.executable, "-c", CTRL_C_WHILE_SENDING + main, "--no-browser"]) as server:
        run(scenario())
        assert server.process.wait(30) == 0 and "Traceback" not in server.log, server.log


def test_a_page_that_loads_or_answers_pings_keeps_its_kernel_until_the_server_is_killed():
    def fetch_a_page():
        return server.fetch().text.split('"kernelId": "')[1][:36]

    async def outlast_the_grace(loading):
        """Go on asking for one kernel, until the server has ended that of a later page."""
        before = set(server.kernels())
        await asyncio.to_thread(fetch_a_page)
        (abandoned,) = set(server.kernels()) - before
        await until(lambda: keeps(loading) and have_ended([abandoned]), 30)

    def keeps(kernel):
        assert server.fetch(f"api/kernels/{kernel}").status == 200
        return True

    async def scenario():
        async with crowd(server.url, [""]) as (visitor,):
            loading = await asyncio.to_thread(fetch_a_page)
            await outlast_the_grace(loading)  # which is twice as long as missing two pings takes
            await visitor.step("q", 1)
            assert keeps(loading) and len(server.kernels()) == 2
            assert "ping_timeout" not in server.log and "fallen silent" not in server.log
            await until(lambda: len(server.kernels()) == 1, 20)  # it has stopped asking
            await nothing_outlives(server, getattr(signal, "SIGKILL", signal.SIGTERM))

    with serving([*DASHBOARD, "--grace", "5"]) as server:
        run(scenario())


def test_under_voila_the_widget_is_not_queued_behind_hundreds_of_messages():
    def kinds(setup):
        seen = []
        source = f"import os\n{setup}\n{dashboard_notebook().cells[0].source}"
        client.execute_interactive(source, output_hook=lambda m: seen.append(m["msg_type"]))
        return seen

    manager, client = start_new_kernel()
    try:
        under_voila = kinds("os.environ['VOILA_KERNEL_ID'] = 'any'")
        in_jupyterlab = kinds("del os.environ['VOILA_KERNEL_ID']")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert under_voila == ["status", "execute_input", "display_data", "status"]
    assert in_jupyterlab.count("comm_open") > 100  # there nobody would ask for them
