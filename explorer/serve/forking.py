"""Starting kernels as forks of the warm process, or in the ordinary way where that cannot be done.

The *warm process*, warm.py, has imported the libraries and built a dashboard, so a fork of it is
ready at once.

multiprocessing has a fork server too. But it runs the caller's main script again in each child,
and if it dies it reports all its children dead.
"""

import asyncio
import json
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Instance

from explorer.checks.warm_up import warm_up as warm_up_simulation
from explorer.core.warm_up import warm_up as warm_up_solver

KERNEL_COMMAND = [sys.executable, "-P", "-m", "explorer.serve.kernel_app"]
ATTEMPTS = 3  # at warming up, or at one fork, before ordinary kernels take over
FORK_TIMEOUT = 30  # seconds


class WarmProcess:
    """The server's end of warm.py. It starts that process at once, in `folder`.

    Attributes:
        ready: set while kernels can be started without a wait, in one way or the other.
    """

    def __init__(self, folder: Path) -> None:
        self.ready = asyncio.Event()
        # macOS's own libraries crash after a fork.
        can_fork = sys.platform == "linux" and hasattr(os, "fork")
        self._folder, self._why_no_fork = folder, "" if can_fork else "that is safe only on Linux"
        self._one_request = asyncio.Lock()
        self._server_pipe = os.pipe()  # never written to: its closing shows that the server ended
        self._process: subprocess.Popen[bytes] | None = None
        if not self._why_no_fork:
            self._launch()

    def _launch(self) -> None:
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "explorer.serve.warm", str(self._server_pipe[0])],
                stdin=theirs.fileno(),
                cwd=self._folder,
                pass_fds=self._server_pipe[:1],
                start_new_session=True,  # Ctrl-C is for the server alone
            )

    def _kill(self) -> None:
        """Kill the process's group, with any compiler that it runs. Kernels are in other groups."""
        self.ready.clear()
        if process := self._process:
            self._process = None
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    async def supervise(self, log: logging.Logger) -> None:
        """Replace the process whenever it dies. Return if kernels cannot be forked."""
        failures = 0
        while not self._why_no_fork:
            self._reader, self._writer = await asyncio.open_connection(sock=self._socket)
            first_line = await self._reader.readline()
            failures = 0 if first_line else failures + 1
            if first_line == b"\n":
                log.info("The warm process is ready.")
                self.ready.set()
                while self._process and self._process.poll() is None:
                    await asyncio.sleep(0.1)
            self._kill()
            self._writer.close()
            self._why_no_fork = first_line.decode().strip()
            if failures == ATTEMPTS:
                self._why_no_fork = "the warm process dies as it starts"
            if not self._why_no_fork:
                log.warning("The warm process has died. Starting another.")
                self._launch()
        log.warning("Kernels will not be forked, as %s. They start more slowly.", self._why_no_fork)
        await _compile_once()
        self.ready.set()

    async def fork(self, options: list[str], env: dict[str, str]) -> int | None:
        """Return the id of a new kernel's process, or None if it cannot be forked."""
        request = json.dumps({"options": options, "env": env}).encode() + b"\n"
        async with self._one_request:
            for _ in range(ATTEMPTS):
                await self.ready.wait()
                if self._why_no_fork:
                    break
                with suppress(OSError):  # it has died or hangs, as the missing reply also shows
                    self._writer.write(request)
                    if reply := await asyncio.wait_for(self._reader.readline(), FORK_TIMEOUT):
                        return int(reply)
                if self.ready.is_set():
                    self._kill()
        return None

    def close(self) -> None:
        """End the process, and every kernel that it has forked."""
        self._kill()
        for end in self._server_pipe:
            os.close(end)


async def _compile_once() -> None:
    """Fill the cache of compiled code, or each kernel of a crowd would compile for itself."""

    def compile_both() -> None:
        warm_up_solver()
        warm_up_simulation()

    compiling = threading.Thread(target=compile_both, daemon=True)  # an exit does not wait for it
    compiling.start()
    while compiling.is_alive():
        await asyncio.sleep(0.1)


class _Forked:
    """What a provisioner uses of a Popen, for a process that is not the server's child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # it is called only once `poll` has seen the end

    def send_signal(self, signum: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(signum)


class ForkingProvisioner(LocalProvisioner):
    """What jupyter_client calls to start a kernel's process."""

    warm = Instance(WarmProcess)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        pid = await self.warm.fork(cmd[len(KERNEL_COMMAND) :], kwargs["env"])
        if pid is None:
            return await super().launch_kernel(cmd, **kwargs)
        self.process = _Forked(pid)  # type: ignore[assignment]
        self.pid = self.pgid = pid
        return self.connection_info
