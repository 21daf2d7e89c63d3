"""Voilà, with no settings but ours and no routes but those that the page needs."""

import asyncio
import re
import signal
import threading
import webbrowser
from pathlib import Path
from typing import Any

from jupyter_core.utils import run_sync
from tornado.ioloop import IOLoop
from traitlets import Instance, List, Unicode
from voila.app import Voila

from explorer.serve.compression import GzipCache, with_gzip
from explorer.serve.forking import WarmProcess
from explorer.serve.framing import policy
from explorer.serve.handlers import KernelStatusHandler, LoginHandler, PageHandler, ShutdownHandler
from explorer.serve.internals import needed_routes
from explorer.serve.page_html import render
from explorer.serve.proxy import restore_request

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
    """The methods without an underscore override Voilà's; internals.py lists them."""

    embed_in = List(Unicode(), help="The origins that may frame the page.").tag(config=True)
    gzip_cache = Instance(GzipCache)
    warm = Instance(WarmProcess)

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Read none. Voilà lets a voila.json or voila.py override the token, the host and all."""

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        # Voilà sets the same list today, but a later release might not.
        settings["kernel_manager"].allowed_message_types = _WIDGET_MESSAGES
        self._fill_gzip_cache()
        return settings | {
            "config": self.config,
            "embed_in": self.embed_in,
            "grace": self.config.Connection.grace,
            "headers": {"Content-Security-Policy": policy(self.embed_in)},
            "gzip_cache": self.gzip_cache,
            "websocket_compression_options": {"compression_level": 1},
        }

    def _fill_gzip_cache(self) -> None:
        extensions = [Path(root, name) for root in self.labextensions_path for name in EXTENSIONS]
        folders = [*self.static_paths, *extensions]
        threading.Thread(target=self.gzip_cache.fill, args=folders, daemon=True).start()

    def init_handlers(self) -> list[tuple]:
        base, stock = self.base_url, super().init_handlers()
        exact = re.escape(base)
        return [
            (exact, PageHandler, {"html": run_sync(render)(self)}),
            (f"{exact}login", LoginHandler),
            (f"{exact}api/kernels/([\\w-]+)", KernelStatusHandler),
            (f"{exact}voila/api/shutdown/(.*)", ShutdownHandler),
            *map(with_gzip, needed_routes(stock, base)),
        ]

    def listen(self) -> None:
        """Undo a proxy's changes to each request before it is routed, and start kernels."""
        route, base = self.app.find_handler, self.base_url
        self.app.find_handler = lambda request, **kw: route(restore_request(request, base), **kw)
        IOLoop.current().add_callback(self._prepare_kernels)
        IOLoop.current().add_callback(self._handle_ctrl_c)
        super().listen()

    def _handle_ctrl_c(self) -> None:
        """Stop between callbacks. A KeyboardInterrupt in one could garble a websocket's stream."""
        loop = asyncio.get_running_loop()

        def stop(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)  # a second one need not wait
            loop.call_soon_threadsafe(self.log.info, "Stopping...")
            loop.call_soon_threadsafe(loop.stop)

        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # as in a shell's background job
            signal.signal(signal.SIGINT, stop)

    def _prepare_kernels(self) -> None:
        self._supervising = asyncio.create_task(self.warm.supervise(self.log))
        self.kernel_manager.warm = self.warm
        self.kernel_manager.fill_pool()

    def stop(self) -> None:
        self._supervising.cancel()
        super().stop()

    @property
    def connection_url(self) -> str:
        return self._bracketed(super().connection_url)

    @property
    def display_url(self) -> str:
        return self._bracketed(super().display_url)

    def _bracketed(self, url: str) -> str:
        """Put an IPv6 address in brackets, which Voilà leaves out."""
        return url.replace(f"//{self.ip}:", f"//[{self.ip}]:") if ":" in self.ip else url

    def launch_browser(self) -> None:
        """Voilà's own would put the base URL in twice."""
        threading.Thread(target=webbrowser.open, args=[self.connection_url], daemon=True).start()
