"""The server's own answers: the page or the wait for a seat, the login, and the farewell."""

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

from explorer.serve.dashboards import Dashboard
from explorer.serve.framing import reception
from explorer.serve.lifetime import await_page
from explorer.serve.markup import Html
from explorer.serve.tokens import encode_token

HEARTBEAT = 2  # seconds between the notes to a page that waits for its kernel
_LEFT = "majda-left-"  # with a kernel's id, the cookie that a page sets as it unloads
_PAGES = Loader(str(Path(__file__).parent / "pages"))


def _page(name: str, **values: Any) -> str:
    return _PAGES.load(name).generate(**values).decode()


class Page(JupyterHandler):
    """The dashboard. HEAD asks whether there is room, and starts no kernel."""

    def initialize(self, html: dict[str, Html]) -> None:
        self._html, self._kernels = html, self.settings["kernel_manager"]

    async def prepare(self, **options: Any) -> None:  # type: ignore[override]
        query = self.request.query
        misread = self.token and self.get_argument("token", "") != self.token
        if misread and (encoded := encode_token(query, str(self.token))) != query:
            return self.redirect(f"{self.base_url}?{encoded}")
        self.set_header("Cache-Control", "no-store")
        await super().prepare(**options)

    def _left(self) -> list[str]:
        return [name.removeprefix(_LEFT) for name in self.cookies if name.startswith(_LEFT)]

    def _admits(self) -> bool:
        if not (room := self._kernels.has_room(self._left())):
            self.set_status(503)
            self.set_header("Retry-After", "5")
        return room

    @authenticated
    def head(self) -> None:
        self._admits()

    @authenticated
    async def get(self) -> None:
        match reception(self.request, self.settings["embed_in"]):
            case "page":
                await self._enter()
            case "door":
                self.write(_page("door.html"))
            case "refusal":
                self.set_status(403)
                self.write(_page("refused.html"))

    async def _enter(self) -> None:
        kernels = self._kernels
        if not self._admits():
            self.write(_page("full.html", limit=kernels.limit))
            return
        dashboard, sent = await kernels.take_seat(self._left()), False
        try:
            with suppress(StreamClosedError):  # the visitor has not waited
                sent = await self._send(dashboard)
        finally:
            if sent:
                await_page(kernels, dashboard.kernel_id, self.settings["grace"])
            else:
                await kernels.vacate(dashboard.kernel_id)

    async def _send(self, dashboard: Dashboard) -> bool:
        """Send the page, and return whether it has its widget. If not, its script says so."""
        dark = self.get_argument("theme", "") in ("dark", "JupyterLab Dark")
        html = self._html["dark" if dark else "light"]
        self.set_header("X-Accel-Buffering", "no")  # nginx would hold the first bytes back
        self.write(html.opening(dashboard.kernel_id))
        await self.flush()
        building = dashboard.model_id
        while not (await asyncio.wait([building], timeout=HEARTBEAT))[0]:
            self.write(f"<script>voila_heartbeat({json.dumps(self._why_wait(dashboard))})</script>")
            await self.flush()
        if building.cancelled() or not (model_id := building.result()):
            return False
        self.write(html.ending(model_id))
        await self.flush()
        return True

    def _why_wait(self, dashboard: Dashboard) -> str:
        if not self._kernels.warm.ready.is_set():
            return (
                "The server is starting. Its first run also compiles the solver, in half a minute."
            )
        ahead = self._kernels.ahead_of(dashboard.kernel_id)
        return f"Waiting for a turn, behind {ahead} more." if ahead else ""


class Kernel(KernelHandler):
    """Describes a kernel. A page keeps asking for that while it loads."""

    @authenticated
    async def get(self, kernel_id: str) -> None:
        # If the proxy says nothing of TLS, this request's Referer is the first sign of it.
        if self.request.protocol == "https":
            self.identity_provider.set_login_cookie(self, self.current_user)
        await super().get(kernel_id)  # type: ignore[misc]
        # On a slow network the scripts may take longer than the grace.
        await_page(self.kernel_manager, kernel_id, self.settings["grace"])


class Login(LoginFormHandler):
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


class Farewell(APIHandler):
    @authenticated
    async def post(self, kernel_id: str) -> None:
        await self.settings["kernel_manager"].vacate(kernel_id)
        self.set_status(204)
