"""Voilà, with no settings but ours and no routes but those that the page needs."""

import re
import threading
import webbrowser
from pathlib import Path
from typing import Any

from tornado.httputil import HTTPServerRequest
from traitlets import List, Unicode
from voila.app import Voila

from explorer.serve.framing import policy
from explorer.serve.handlers import Farewell, Login, Page
from explorer.serve.internals import needed_routes, page_options
from explorer.serve.packing import Packer, packed

# All that a visitor may send to a kernel. None of them runs code.
_WIDGET_MESSAGES = [
    *("comm_open", "comm_close", "comm_msg", "comm_info_request"),
    *("kernel_info_request", "shutdown_request"),
]
# The page would otherwise fetch every JupyterLab extension that is installed.
EXTENSIONS = [
    *("anywidget", "bqplot", "bqscales", "@jupyter-widgets/jupyterlab-manager"),
    *("@voila-dashboards/widgets-manager7", "@voila-dashboards/widgets-manager8"),
]


class Application(Voila):
    embed_in = List(Unicode(), help="The origins that may frame the page.").tag(config=True)
    packed_dir = Unicode(help="Where compressed copies of files are kept.").tag(config=True)

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Read none. Voilà lets a voila.json or voila.py override the token, the host and all."""

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        # Voilà does the same, but does not promise to.
        settings["kernel_manager"].allowed_message_types = _WIDGET_MESSAGES
        return settings | {
            "config": self.config,
            "embed_in": self.embed_in,
            "headers": {"Content-Security-Policy": policy(self.embed_in)},
            "packer": self._packer(),
            "websocket_compression_options": {"compression_level": 1},
        }

    def _packer(self) -> Packer:
        packer = Packer(self.packed_dir)
        extensions = [Path(root, name) for root in self.labextensions_path for name in EXTENSIONS]
        folders = [*self.static_paths, *extensions]
        threading.Thread(target=packer.prepare, args=[folders], daemon=True).start()
        return packer

    def init_handlers(self) -> list[tuple]:
        base, stock = self.base_url, super().init_handlers()
        exact = re.escape(base)
        return [
            (exact, Page, page_options(stock)),
            (f"{exact}login", Login),
            (f"{exact}voila/api/shutdown/(.*)", Farewell),
            *map(packed, needed_routes(stock, base)),
        ]

    def listen(self) -> None:
        route = self.app.find_handler
        self.app.find_handler = lambda request, **more: route(self._unproxied(request), **more)
        super().listen()

    def _unproxied(self, request: HTTPServerRequest) -> HTTPServerRequest:
        """Put back the host and the path that a proxy may have replaced or stripped."""
        if host := request.headers.get("X-Forwarded-Host"):
            request.host = request.headers["Host"] = host.split(",")[0].strip()
        if not request.path.startswith(self.base_url):
            bare = f"{request.path}/" == self.base_url
            request.path = self.base_url + ("" if bare else request.path[1:])
            request.uri = f"{request.path}?{request.query}".removesuffix("?")
        return request

    def launch_browser(self) -> None:
        """Voilà's own would put the base URL in twice."""
        threading.Thread(target=webbrowser.open, args=[self.connection_url], daemon=True).start()
