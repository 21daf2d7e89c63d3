"""What only the browser can do: watching the connection, copying, and moving files."""

from collections.abc import Callable
from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Bool, Int, Unicode

from explorer.app.engine.state import State
from explorer.app.parts.assets import asset
from explorer.app.parts.words import describe_wave
from explorer.output.palette import VERDICTS


class Bridge(AnyWidget):
    """An invisible widget. Text reaches the browser as data, never as code."""

    _esm = asset("relay.js", "page.js", "connection.js", "session.js", "bridge.js")
    _css = asset("layout.css", "controls.css", "cards.css", "connection.css")
    key = Unicode(help="Names the line that stands in for the widget in a notebook.").tag(sync=True)
    summary = Unicode(help="For a plot that is seen without the banner.").tag(sync=True)
    arrivals = Int(help="Rises when a page's link has been opened.").tag(sync=True)
    frame = Int().tag(sync=True)
    busy = Bool().tag(sync=True)

    def __init__(self, state: State) -> None:
        super().__init__(busy=bool(state.busy), key=uuid4().hex)
        self.add_class("mx-bridge")
        self._state = state
        self._views: set[object] = set()
        self.on_ready: list[Callable[[str], None]] = []
        self.handlers: dict[str, Callable[[dict[str, Any], bytes], None]] = {}
        self.on_msg(self._receive)
        state.observe(lambda change: setattr(self, "frame", change.new), "frame")
        state.observe(lambda change: setattr(self, "busy", bool(change.new)), "busy")
        state.observe(self._summarise, ["scene", "busy"])
        self._summarise(None)

    def _summarise(self, _: object) -> None:
        if (scene := self._state.scene) is None or self._state.busy:
            self.summary = "Working: this plot is out of date."
        else:
            words = VERDICTS[scene.analysis.verdict].words
            self.summary = f"{words}: {describe_wave(scene.analysis)}"

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        state, kind = self._state, message.get("type")
        if kind == "drawn":
            state.drawn.set()
        elif kind == "hold":
            state.held = bool(message.get("down"))
        elif kind == "ping":
            self.send({"type": "pong"})
        elif kind == "ready":
            state.guarded(self._ready)(message)
            if "drops" in message:  # after the lock has sent its batch
                self.send({"type": "caught-up", "drops": message["drops"]})
        elif kind == "gone":
            self._count(self._views - {message.get("view")})
            state.held = False
        elif kind in self.handlers:
            state.guarded(self.handlers[kind])(message, b"".join(buffers))

    def _count(self, views: set[object]) -> None:
        self._state.pages += len(views) - len(self._views)
        self._views = views

    def _ready(self, message: dict[str, Any]) -> None:
        """A view has loaded, or is back after a drop. Either way it may have missed updates."""
        relay, known = self._state.jobs.lock, message.get("view") in self._views
        relay.outlet = relay.outlet or self.send
        if relay.outlet == self.send or known:
            relay.resend()
        self._count(self._views | {message.get("view")})
        self._state.drawn.set()
        self._state.jobs.page_loaded.set()
        if not known:
            for callback in list(self.on_ready):
                callback(str(message.get("query", "")))
        self.arrivals += 1

    def copy(self, text: str, as_link: bool = False) -> None:
        """Put text on the clipboard; `as_link` puts the dashboard's address before it."""
        self.send({"type": "copy", "text": text, "link": as_link})

    def download(self, name: str, text: str) -> None:
        self.send({"type": "download", "name": name}, [text.encode()])


class FilePicker(AnyWidget):
    """A button that opens a file. Its size is checked before it is sent.

    A large upload would silently drop the connection to the kernel.
    """

    _esm = asset("picker.js")
    label = Unicode().tag(sync=True)
    limit = Int().tag(sync=True)

    def __init__(self, label: str, limit: int, state: State, opened: Callable[[str, bytes], None]):
        super().__init__(label=label, limit=limit)

        def receive(_: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
            name = str(message["name"])
            if not buffers:
                raise ValueError(
                    f"{name} was not opened: it has {message['size'] / 1e6:.1f} MB, "
                    f"and the limit is {limit / 1e6:g} MB."
                )
            opened(name, bytes(buffers[0]))

        self.on_msg(state.guarded(receive))
