"""The server's own answers: the page or the wait for a seat, the login, and the farewell."""

import asyncio
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import APIHandler
from tornado.iostream import StreamClosedError
from tornado.template import Loader
from tornado.web import authenticated
from voila.handler import VoilaHandler

from explorer.serve.framing import reception
from explorer.serve.internals import Usher
from explorer.serve.lifetime import await_page
from explorer.serve.seats import Seat

_LEFT = "majda-left-"  # with a kernel's id, the cookie that a page sets as it unloads
_THEMES = ("light", "dark", "JupyterLab Light", "JupyterLab Dark")
_PAGES = Loader(str(Path(__file__).parent / "pages"))


def _page(name: str, **values: Any) -> str:
    return _PAGES.load(name).generate(**values).decode()


class Page(VoilaHandler):
    """The dashboard. HEAD asks whether there is room, and starts no kernel."""

    _usher: Usher | None = None
    _begun = False

    @property
    def kernel_manager(self) -> Any:
        return self._usher or super().kernel_manager

    def _left(self) -> list[str]:
        return [name.removeprefix(_LEFT) for name in self.cookies if name.startswith(_LEFT)]

    def _admits(self) -> bool:
        if not (room := self.kernel_manager.has_room(self._left())):
            self.set_status(503)
            self.set_header("Retry-After", "5")
        return room

    @authenticated
    def head(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self._admits()

    @authenticated
    async def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        match reception(self.request, self.settings["embed_in"]):
            case "page":
                await self._enter()
            case "door":
                self.write(_page("door.html"))
            case "refusal":
                self.set_status(403)
                self.write(_page("refused.html"))

    async def _enter(self) -> None:
        kernels = self.kernel_manager
        if not self._admits():
            self.write(_page("full.html", limit=kernels.limit))
            return
        # Voilà would put any other name into the page, and pass over the preheated kernels.
        self.request.arguments.pop("template", None)
        if self.get_argument("theme", None) not in _THEMES:
            self.request.arguments.pop("theme", None)
        seat = await kernels.take_seat(self._left())
        wanted = False
        try:
            if await self._show(seat):
                with suppress(StreamClosedError):
                    await self.flush()
                    wanted = True
            elif not self._begun:  # otherwise arrival.js is there to notice
                self.set_status(500)
                self.write(_page("failed.html"))
        finally:
            seat.rendered.set()
            if seat.kernel_id in kernels:
                await_page(kernels, seat.kernel_id, self.config.Connection.grace if wanted else 0)
            elif seat.kernel_id or not wanted:
                seat.release()
            else:
                self.log.error("Voilà did not name a page's kernel, so its seat stays taken.")

    async def _show(self, seat: Seat) -> bool:
        """Send the page, and return whether all of it was made."""
        kernels = self.kernel_manager
        self._usher = Usher(kernels, seat)
        sending = asyncio.ensure_future(self._send(self._usher))
        # Voilà would wait for ever on a kernel that dies as it starts.
        while not sending.done():
            await asyncio.wait([sending], timeout=0.5)
            if seat.kernel_id and seat.kernel_id not in kernels:
                self.log.error("Kernel %s died while its page was loading.", seat.kernel_id)
                sending.cancel()
                return False
        if error := sending.exception():
            self.log.error("The page could not be made.", exc_info=error)
        return error is None

    async def _send(self, usher: Usher) -> None:
        async for html in self.get_generator():
            usher.read(html)
            self._begun = True
            self.write(html)
            self.flush()


class Login(LoginFormHandler):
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
        await self.settings["kernel_manager"].farewell(kernel_id)
        self.set_status(204)
