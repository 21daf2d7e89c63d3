"""The server, asked directly: its settings, its limit, and what visitors cannot do."""

import gzip
import json
import re
from contextlib import closing
from pathlib import Path

import psutil
import pytest
import websocket
from jupyter_client.session import Session
from jupyter_core.paths import jupyter_path
from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from servers import DASHBOARD, ROOT, free_port, serving, wait_until

from explorer.cli import main
from explorer.serve.server import check_base_url

LOGIN = {"Authorization": "token secret"}
V1 = "v1.kernel.websocket.jupyter.org"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The current folder and Jupyter's config folder, full of settings that are not ours."""
    folder = tmp_path_factory.mktemp("settings")
    settings = {
        "Voila": {"token": "", "port": free_port(), "ip": "127.0.0.2", "root_dir": str(folder)},
        "IdentityProvider": {"token": ""},
        "VoilaConfiguration": {"file_allowlist": [".*"], "template": "lab", "strip_sources": False},
        "MappingKernelManager": {"allowed_message_types": []},
        "VisitorKernels": {"limit": 100},
    }
    for name in "voila", "voila_config", "jupyter_config", "jupyter_server_config":
        (folder / f"{name}.json").write_text(json.dumps(settings))
        (folder / f"{name}.py").write_text("c.Voila.base_url = '/elsewhere/'")
    for name in "random", "numpy", "ipykernel":
        (folder / f"{name}.py").write_text("raise SystemExit('not a library')")
    (folder / "private.png").write_text("not for visitors")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    flags = ["--token", "secret", "--base-url", "/majda/", "--max-visitors", "1", "--grace", "5"]
    # Nothing can be written under a home that is a file, even by root.
    homeless = dict(HOME=str(folder / "private.png"), JUPYTER_DATA_DIR="", IPYTHONDIR="")
    with serving(
        [*DASHBOARD, *flags], folder, JUPYTER_CONFIG_DIR=str(folder), **homeless
    ) as server:
        yield server


def enter(server):
    """Fetch the page, and return its kernel's id."""
    wait_until(lambda: server.fetch("majda/", "HEAD", **LOGIN).status == 200)
    page = server.fetch("majda/?template=lab", **LOGIN).text
    assert '<html lang="en">' in page and 'name="viewport"' in page
    assert "cdn.jsdelivr" not in page and "import dashboard" not in page
    return re.search(r'"kernelId": "(.*?)"', page)[1]


class Visitor:
    """Talks to a kernel as the page does, in either of Jupyter's protocols."""

    def __init__(self, server, kernel, protocol):
        url = f"ws://127.0.0.1:{server.port}/majda/api/kernels/{kernel}/channels"
        self.session, self.protocol, self.seen = Session(), protocol, []
        self.socket = websocket.create_connection(
            f"{url}?session_id={self.session.session}",
            timeout=60,
            header=LOGIN,
            subprotocols=protocol and [protocol],
            http_no_proxy=["127.0.0.1"],
        )
        self.close = self.socket.close

    def send(self, kind, channel="shell", **content):
        message = self.session.msg(kind, content, metadata={"version": "1.0.0"})
        if self.protocol:
            self.socket.send_binary(serialize_msg_to_ws_v1(message, channel, self.session.pack))
        else:
            self.socket.send(json.dumps(message | {"channel": channel}, default=str))

    def await_(self, kind):
        while kind not in self.seen[-1:]:
            data = self.socket.recv()
            if self.protocol:
                header = json.loads(deserialize_msg_from_ws_v1(data)[1][0])
            else:
                read = json.loads if isinstance(data, str) else deserialize_binary_message
                header = read(data)["header"]
            self.seen.append(header["msg_type"])


@pytest.mark.slow
@pytest.mark.oldest
def test_flags_and_defaults_win_over_every_config_file(server):
    process = psutil.Process(server.process.pid)
    connections = getattr(process, "net_connections", None) or process.connections
    assert [tuple(c.laddr) for c in connections() if c.status == "LISTEN"] == [
        ("127.0.0.1", server.port)
    ]
    for path in "majda/?q=0.2", "?q=0.2", "majda?q=0.2", "majda/?q=0.2&token=wrong":
        reply = server.fetch(path)
        assert reply.status == 302
        assert reply.headers["Location"].startswith("/majda/login?next=%2Fmajda%2F%3Fq%3D0.2")
    assert "asks for a token" in server.fetch("majda/login").text
    for path in "private.png", "voila/files/private.png", "voila/files/dashboard.ipynb":
        assert server.fetch(f"majda/{path}", **LOGIN).status == 404
    assert not server.kernels()


@pytest.mark.slow
@pytest.mark.oldest
def test_visitors_cannot_run_code(server, folder):
    kernel, trace = enter(server), folder / "trace"
    code = f"open({str(trace)!r}, 'w').close()"
    for protocol in V1, None:
        with closing(Visitor(server, kernel, protocol)) as visitor:
            for channel in "shell", "control":
                visitor.send("execute_request", channel, code=code, silent=False)
                visitor.send("complete_request", channel, code=f"{code}.", cursor_pos=len(code) + 1)
                visitor.send("debug_request", channel, type="request", seq=1, command="debugInfo")
                visitor.seen.append("asked")
                visitor.send("kernel_info_request", channel)  # answered after all before it
                visitor.await_("kernel_info_reply")
            assert not {"execute_reply", "complete_reply", "debug_reply"} & set(visitor.seen)
            # The widgets do answer. In the older protocol, their arrays hang a stock Voilà.
            visitor.send("comm_open", comm_id=str(protocol), target_name="jupyter.widget.control")
            visitor.send("comm_msg", comm_id=str(protocol), data={"method": "request_states"})
            visitor.await_("comm_msg")
    assert not trace.exists()
    for path in "api/kernels", "api/sessions", "api/terminals", "api/contents", "voila/render/x":
        assert server.fetch(f"majda/{path}", "POST", **LOGIN).status == 404
    assert server.fetch(f"majda/api/kernels/{kernel}").status == 403
    assert server.fetch(f"majda/voila/api/shutdown/{kernel}", "POST").status == 403
    assert server.fetch(f"majda/voila/api/shutdown/{kernel}", "POST", **LOGIN).status == 204


@pytest.mark.slow
@pytest.mark.oldest
@pytest.mark.parametrize(
    "path", ["static/voila.js", "templates/majda/static/index.css", "labextensions/bqplot/"]
)
def test_files_are_compressed_only_for_a_client_that_asks(server, path):
    if path.endswith("/"):
        folders = (Path(root, "bqplot") for root in jupyter_path("labextensions"))
        path += "static/" + next(f for d in folders for f in d.glob("static/remoteEntry*.js")).name

    def fetch(coding, **more):
        return server.fetch(f"majda/voila/{path}", **{"Accept-Encoding": coding}, **more)

    plain, refused, packed = map(fetch, ["identity", "br, gzip;q=0", "br, gzip;q=0.5"])
    assert plain.status == 200 and "Content-Encoding" not in plain.headers
    assert gzip.decompress(packed.body) == plain.body == refused.body
    assert packed.headers["Content-Encoding"] == "gzip"
    for name in "Content-Type", "Last-Modified", "Vary":
        assert packed.headers[name] == plain.headers[name] is not None
    assert fetch("gzip", **{"If-Modified-Since": packed.headers["Last-Modified"]}).status == 304


@pytest.mark.slow
def test_one_too_many_starts_no_kernel_and_a_page_that_never_runs_frees_its_place(server):
    enter(server)
    kernels = server.kernels()
    reply = server.fetch("majda/", **LOGIN)
    assert (reply.status, reply.headers["Retry-After"]) == (503, "5")
    assert "room for 1 visitor at a time" in reply.text
    assert server.kernels() == kernels and len(kernels) == 1
    wait_until(lambda: server.fetch("majda/", "HEAD", **LOGIN).status == 200, 20)
    assert not server.kernels()


@pytest.mark.parametrize("path", ["majda", "/majda", "majda/", "//majda//"])
def test_a_base_url_gets_its_slashes(path):
    assert check_base_url(path) == "/majda/"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--base-url /a/../b", "a path such as /majda/"),
        ("--base-url /a?b", "a path such as /majda/"),
        ("--grace 121", "from 5 to 120"),
    ],
)
def test_bad_flags_say_what_is_allowed(flags, message, capsys):
    assert main(flags.split()) == 2
    assert message in capsys.readouterr().err


def test_the_checkouts_voila_json_differs_from_the_released_one_only_in_timeouts():
    now, then = (
        json.loads((ROOT / folder / "voila.json").read_text())
        for folder in (".", "tests/samples/served-v1")
    )
    culling = now.pop("MappingKernelManager")
    assert culling["cull_idle_timeout"] + culling["cull_interval"] <= 120
    assert all(setting.endswith("_timeout") for setting in now.pop("VoilaExecutor"))
    assert now.items() < then.items()
