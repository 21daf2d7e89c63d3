"""The server with parts of Voilà and Jupyter Server taken away."""

import re
import sys
from pkgutil import resolve_name

import pytest
from servers import serving, wait_until
from voila.app import Voila

from explorer.cli import main
from explorer.serve import internals

# A Voilà that no longer filters the messages to its kernels.
CHANGED = """
import sys, voila.app
from explorer.cli import main
from explorer.serve import application
settings, listen = voila.app.Voila.init_settings, application.Application.listen
def unfiltered(self):
    made = settings(self)
    made["kernel_manager"].allowed_message_types = []
    return made
def report(self):
    print("allowed:", *self.kernel_manager.allowed_message_types, flush=True)
    listen(self)
voila.app.Voila.init_settings, application.Application.listen = unfiltered, report
sys.exit(main())
"""


@pytest.fixture(autouse=True)
def never_serving(monkeypatch):
    monkeypatch.setattr(Voila, "launch_instance", lambda *_, **__: pytest.fail("it started"))
    monkeypatch.setattr("explorer.serve.server._isolate", lambda scratch: None)


@pytest.mark.parametrize("name", internals.REQUIRED)
def test_a_missing_name_stops_the_server_from_starting(monkeypatch, name):
    owner, attribute = re.fullmatch(r"(.*)[.:](\w+)", name).groups()
    monkeypatch.delattr(resolve_name(owner), attribute)
    with pytest.raises(SystemExit, match=f"lack {name}.*pip install"):
        main(["--no-browser"])


@pytest.mark.parametrize("setting", ["token", "ip", "kernel_websocket_connection_class"])
def test_a_setting_that_would_be_ignored_stops_it_too(monkeypatch, setting):
    others = set(Voila.class_trait_names(config=True)) - {setting}
    monkeypatch.setattr(Voila, "class_trait_names", lambda config: others)
    with pytest.raises(SystemExit, match=f"lack the setting Voila.{setting}"):
        main(["--no-browser"])


def test_a_missing_route_stops_it_too():
    routes = [("/(.*)", object), ("/api/kernels/(.*)", object)]
    with pytest.raises(SystemExit, match="lack the route voila/templates/"):
        internals.needed_routes(routes, "/")


@pytest.mark.slow
def test_the_guards_hold_without_voilas_help():
    with serving([sys.executable, "-c", CHANGED, "--no-browser", "--max-visitors", "1"]) as server:
        allowed = re.search("allowed:(.*)", server.log)[1].split()
        assert "comm_msg" in allowed and "execute_request" not in allowed
        kernel = re.search(r'"kernelId": "(.*?)"', server.fetch().text)[1]
        assert server.fetch().status == 503
        shutdown = f"voila/api/shutdown/{kernel}"
        assert server.fetch(shutdown, "POST", Origin="http://other.test").status == 404
        server.fetch("voila/api/shutdown/another-id", "POST")
        assert server.kernels()
        assert server.fetch(shutdown, "POST", Origin=server.url.rstrip("/")).status == 204
        wait_until(lambda: server.fetch("", "HEAD").status == 200, 20)
        assert not server.kernels()
