"""The server's own answers: the page or the wait for a seat, the login, and the farewell."""

from contextlib import suppress
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import APIHandler
from tornado.iostream import StreamClosedError
from tornado.web import authenticated
from voila.handler import VoilaHandler

from explorer.serve.lifetime import await_page
from explorer.serve.seats import Seat

_LEFT = "majda-left-"  # with a kernel's id, the cookie that a page sets as it unloads
_THEMES = ("light", "dark", "JupyterLab Light", "JupyterLab Dark")


class _Usher:
    """Stands in for the kernel manager, to learn which kernel Voilà gives to a seat."""

    def __init__(self, kernels: Any, seat: Seat) -> None:
        self._kernels, self._seat = kernels, seat

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kernels, name)

    async def start_kernel(self, **options: Any) -> str:
        self._seat.kernel_id = kernel_id = await self._kernels.start_kernel(**options)
        return kernel_id

    async def get_rendered_notebook(self, **options: Any) -> tuple[Any, Any, str]:
        task, html, kernel_id = await self._kernels.get_rendered_notebook(**options)
        self._seat.kernel_id = kernel_id
        return task, html, kernel_id


class Page(VoilaHandler):
    """The dashboard. HEAD asks whether there is room, and starts no kernel."""

    _usher: _Usher | None = None

    @property
    def kernel_manager(self) -> Any:
        return self._usher or super().kernel_manager

    def _left(self) -> list[str]:
        return [name.removeprefix(_LEFT) for name in self.cookies if name.startswith(_LEFT)]

    def _admits(self) -> bool:
        self.set_header("Cache-Control", "no-store")
        if not (room := self.kernel_manager.has_room(self._left())):
            self.set_status(503)
            self.set_header("Retry-After", "5")
        return room

    @authenticated
    def head(self) -> None:
        self._admits()

    @authenticated
    async def get(self) -> None:
        kernels = self.kernel_manager
        if not self._admits():
            self.write(self.get_template("full.html").render(limit=kernels.limit))
            return
        # Voilà would put any other name into the page, and pass over the preheated kernels.
        self.request.arguments.pop("template", None)
        if self.get_argument("theme", None) not in _THEMES:
            self.request.arguments.pop("theme", None)
        seat = await kernels.take_seat(self._left())
        self._usher, wanted = _Usher(kernels, seat), False
        try:
            async for html in self.get_generator():
                self.write(html)
                self.flush()
            with suppress(StreamClosedError):
                await self.flush()
                wanted = True
        finally:
            seat.rendered.set()
            if seat.kernel_id is None:
                seat.free_at = 0
            else:
                await_page(kernels, seat.kernel_id, self.config.Connection.grace * wanted)


class Login(LoginFormHandler):
    def render_template(self, name: str, **values: Any) -> str:
        template = self.settings["voila_jinja2_env"].get_template("token.html")
        return template.render(refused=bool(values.get("message")), xsrf=self.xsrf_token.decode())


class Farewell(APIHandler):
    @authenticated
    async def post(self, kernel_id: str) -> None:
        await self.settings["kernel_manager"].farewell(kernel_id)
        self.set_status(204)
