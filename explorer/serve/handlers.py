"""The server's own request handlers: the page, a kernel's status and shutdown, and the login."""

import asyncio
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.iostream import StreamClosedError
from tornado.template import Loader
from tornado.web import authenticated

from explorer.serve.framing import choose_reply
from explorer.serve.kernel_manager import Dashboard
from explorer.serve.lifetime import end_unless_connected
from explorer.serve.page_html import KERNEL_ID, MODEL_ID, Html
from explorer.serve.tokens import encode_token

HEARTBEAT = 2  # seconds between the notes to a page that waits for its kernel
_LEFT_COOKIE = "majda-left-"  # and a kernel's id: a page sets this cookie as it unloads
_STARTING = "The server is starting. Its first run also compiles the solver, in half a minute."
_PAGES = Loader(str(Path(__file__).parent / "pages"))


def _page(name: str, **values: Any) -> str:
    return _PAGES.load(name).generate(**values).decode()


class PageHandler(JupyterHandler):
    """The dashboard. HEAD asks whether there is room, and starts no kernel."""

    def initialize(self, html: dict[str, Html]) -> None:
        self._html, self._kernels = html, self.settings["kernel_manager"]

    async def prepare(self, **options: Any) -> None:  # type: ignore[override]
        """Redirect a link whose token was pasted in without percent-encoding."""
        query = self.request.query
        token_differs = self.token and self.get_argument("token", "") != self.token
        if token_differs and (encoded := encode_token(query, str(self.token))) != query:
            return self.redirect(f"{self.base_url}?{encoded}")
        self.set_header("Cache-Control", "no-store")
        await super().prepare(**options)

    def _kernels_left(self) -> list[str]:
        """Return the ids of the kernels whose pages this browser has closed or reloaded."""
        return [c.removeprefix(_LEFT_COOKIE) for c in self.cookies if c.startswith(_LEFT_COOKIE)]

    def _check_room(self) -> bool:
        """Return whether there is room for this visitor. If not, set the status 503."""
        if not (room := self._kernels.has_room(self._kernels_left())):
            self.set_status(503)
            self.set_header("Retry-After", "5")
        return room

    @authenticated
    def head(self) -> None:
        self._check_room()

    @authenticated
    async def get(self) -> None:
        match choose_reply(self.request, self.settings["embed_in"]):
            case "page":
                await self._start_visit()
            case "frame check":
                self.write(_page("frame_check.html"))
            case "refusal":
                self.set_status(403)
                self.write(_page("refused.html"))

    async def _start_visit(self) -> None:
        kernels = self._kernels
        if not self._check_room():
            self.write(_page("full.html", limit=kernels.limit))
            return
        dashboard, sent = await kernels.admit(self._kernels_left()), False
        try:
            with suppress(StreamClosedError):  # the visitor left before the kernel was ready
                sent = await self._send(dashboard)
        finally:
            if sent:
                end_unless_connected(kernels, dashboard.kernel_id, self.settings["grace"])
            else:
                await kernels.end_visit(dashboard.kernel_id)

    async def _send(self, dashboard: Dashboard) -> bool:
        """Send the page, and return whether it has its widget. If not, its script says so."""
        dark = self.get_argument("theme", "") in ("dark", "JupyterLab Dark")
        html = self._html["dark" if dark else "light"]
        self.set_header("X-Accel-Buffering", "no")  # nginx would hold the first bytes back
        self.write(html.before.replace(KERNEL_ID, dashboard.kernel_id))
        await self.flush()
        building = dashboard.model_id
        while not (await asyncio.wait([building], timeout=HEARTBEAT))[0]:
            self.write(f"<script>voila_heartbeat({json.dumps(self._why_wait(dashboard))})</script>")
            await self.flush()
        if building.cancelled() or not (model_id := building.result()):
            return False
        self.write(html.after.replace(MODEL_ID, model_id))
        await self.flush()
        return True

    def _why_wait(self, dashboard: Dashboard) -> str:
        if not self._kernels.warm.ready.is_set():
            return _STARTING
        ahead = self._kernels.ahead_of(dashboard.kernel_id)
        return f"Waiting for a turn, behind {ahead} more." if ahead else ""


class KernelStatusHandler(KernelHandler):
    """Describes a kernel. A page keeps asking for that while it loads."""

    @authenticated
    async def get(self, kernel_id: str) -> None:
        # If the proxy says nothing of TLS, this request's Referer is the first sign of it.
        if self.request.protocol == "https":
            self.identity_provider.set_login_cookie(self, self.current_user)
        await super().get(kernel_id)  # type: ignore[misc]
        # On a slow network the scripts may take longer than the grace.
        end_unless_connected(self.kernel_manager, kernel_id, self.settings["grace"])


class LoginHandler(LoginFormHandler):
    """Jupyter's login, with our own form."""

    def set_cookie(self, *args: Any, **options: Any) -> None:
        """Jupyter marks its own cookie Secure behind TLS, but Tornado does not mark `_xsrf`."""
        options["secure"] = self.request.protocol == "https"
        super().set_cookie(*args, **options)

    def render_template(self, name: str, **values: Any) -> str:
        tried = values.get("message") or re.search("[?&]token=", self.get_argument("next", ""))
        return self._form("token" if tried else None)

    def write_error(self, status_code: int, **details: Any) -> None:
        if status_code == 403:  # the form came without the cookie that was sent with it
            self.finish(self._form("cookie"))
        else:
            super().write_error(status_code, **details)

    def _form(self, fault: str | None) -> str:
        return _page("token.html", fault=fault, xsrf=self.xsrf_token.decode())


class ShutdownHandler(APIHandler):
    """Ends a visitor's kernel. A page posts here as it unloads."""

    def check_xsrf_cookie(self) -> None:
        """Ask for no cookie, as a frame in another site's page has none.

        Another site cannot forge the request: it does not know the kernel's random id, and
        APIHandler refuses its origin.
        """

    @authenticated
    async def post(self, kernel_id: str) -> None:
        await self.settings["kernel_manager"].end_visit(kernel_id)
        self.set_status(204)
