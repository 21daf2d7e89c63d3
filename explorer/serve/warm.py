"""The warm process: it does once what is the same for all visitors, and forks their kernels.

forking.py runs it, with a socket as its standard input. It first writes there why it must not fork,
or an empty line. Then it answers each request, a line of JSON, with the id of a new process.
"""

import gc
import json
import os
import select
import signal
import socket
import sys
import threading
from typing import Any

import psutil

from explorer.serve import kernel_app


def _exit_with_server(server_pipe: int, *or_return: int) -> None:
    """Kill this process's group when `server_pipe` closes; or return when another pipe does."""
    if server_pipe in select.select([server_pipe, *or_return], [], [])[0]:
        os.killpg(0, signal.SIGKILL)


def _warm_up(server_pipe: int) -> None:
    """Prepare the dashboard. A thread watches the server meanwhile, and ends before any fork."""
    finished, finish = os.pipe()
    watcher = threading.Thread(target=_exit_with_server, args=[server_pipe, finished], daemon=True)
    watcher.start()
    from explorer.app.dashboard import prepare

    prepare()
    os.close(finish)
    watcher.join()
    os.close(finished)
    # The collector writes to each object that it visits, which would give a kernel its own copy.
    gc.collect()
    gc.freeze()


def _fork_on_request(server: socket.socket) -> dict[str, Any] | None:
    """Return its request in each new process, and None in this one once the server has gone."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that kernels leave no zombies
    with server, server.makefile() as requests:
        for line in requests:
            if not (pid := os.fork()):
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                os.setpgid(0, 0)
                return json.loads(line)
            os.setpgid(pid, pid)  # here too, so that the group exists before the server signals it
            server.sendall(b"%d\n" % pid)
    return None


def main(server_pipe: int) -> None:
    server = socket.socket(fileno=os.dup(0))
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    _warm_up(server_pipe)
    # A fork copies no other thread, so a lock that one of them held would stay locked.
    if psutil.Process().num_threads() > 1:
        return server.sendall(b"a library has started a thread\n")
    server.sendall(b"\n")
    if request := _fork_on_request(server):
        os.environ.update(request["env"])
        threading.Thread(target=_exit_with_server, args=[server_pipe], daemon=True).start()
        # With 1, the kernel does not end with its parent, which is this process and not the server.
        kernel_app.main([*request["options"], "--IPKernelApp.parent_handle=1"])


if __name__ == "__main__":
    main(int(sys.argv[1]))
