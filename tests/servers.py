"""Starting servers on loopback and driving the page. The benchmarks use this too."""

import os
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent
DASHBOARD = [sys.executable, "-m", "explorer", "--no-browser"]
VOILA = [sys.executable, "-m", "voila", "dashboard.ipynb", "--no-browser", "--Voila.ip=127.0.0.1"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
ORDINARY = {"ipykernel_launcher", "explorer.serve.kernel_app"}
WARM = "explorer.serve.warm"
READY = ".mx-root[data-ready] [data-verdict]:not([data-verdict=busy])"
LOAD = "performance.getEntriesByType('navigation')[0].type"  # "navigate", or "reload"


def find_chromium(playwright):
    """$CHROMIUM, one on the PATH, or Playwright's own; None if there is none."""
    names = os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    return next(
        filter(None, map(shutil.which, (*names, playwright.chromium.executable_path))), None
    )


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def free_port():
    """A port below those that the system hands out, or a kernel might get it before its server."""
    while True:
        port = random.SystemRandom().randrange(12_000, 32_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


class Server:
    def __init__(self, process, port, log):
        self.process, self.url, self._log = process, f"http://127.0.0.1:{port}/", log
        self.port = port

    def fetch(self, path="", method="GET", **headers):
        """Return the reply to one request, with its `body` and `text`. No redirect is followed."""
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, f"/{path}", headers=headers)
            reply = connection.getresponse()
            reply.body = reply.read()
            reply.text = reply.body.decode(errors="replace")
        return reply

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def is_listening(self):
        """Whether the server holds its port. Connecting would not show who answers."""
        name = "net_connections" if psutil.version_info >= (6,) else "connections"
        launched, sockets = psutil.Process(self.process.pid), []
        for process in launched, *launched.children():  # on Windows, a launcher starts Python
            with suppress(psutil.Error):
                sockets += getattr(process, name)("tcp")
        return any(s.status == psutil.CONN_LISTEN and s.laddr.port == self.port for s in sockets)

    def _descendants(self, wanted):
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                if wanted(child.cmdline(), child.ppid() == self.process.pid):
                    found.append(child)
        return found

    def kernels(self):
        """A fork has the warm process's command line, but is not the server's own child."""
        return self._descendants(
            lambda words, own: bool(ORDINARY & set(words)) or (WARM in words and not own)
        )

    def warm_processes(self):
        return self._descendants(lambda words, own: WARM in words and own)


@contextmanager
def serving(command, cwd=None, port=None, **environment):
    """Run `command --port N` with Jupyter settings of its own, until the block ends."""
    port = port or free_port()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        private = {
            f"JUPYTER_{kind}_DIR": f"{home}/{kind}" for kind in ("CONFIG", "DATA", "RUNTIME")
        }
        log = Path(home, "log")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*map(str, command), "--port", str(port)],
                cwd=cwd or home,
                env=os.environ | private | {"IPYTHONDIR": home} | environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        server = Server(process, port, log)

        def listening():
            assert process.poll() is None, server.log
            return server.is_listening()

        try:
            wait_until(listening)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                if "jupyterlab" not in command:  # how soon that one stops is not ours to test
                    raise
            finally:
                process.kill()


def type_value(page, name, text):
    box = page.locator(f".mx-value-{name} input")
    box.fill(text)
    box.press("Enter")


def curves(page, figure):
    """The path data of every line in a figure."""
    lines = page.locator(f".mx-figure-{figure} path.line")
    return lines.evaluate_all("lines => lines.map(line => line.getAttribute('d'))")
