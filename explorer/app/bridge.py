"""What only the browser can do: the address bar, the clipboard, downloads and choosing files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from anywidget import AnyWidget
from traitlets import Bool, Int, Unicode

from explorer.app.state import State

_FOLDER = Path(__file__).parent


class Bridge(AnyWidget):
    """An invisible widget. Text reaches the browser as data, never as code."""

    # Given as text: anywidget would watch a path for changes, with a thread of its own.
    _esm = (_FOLDER / "bridge.js").read_text(encoding="utf-8")
    _css = (_FOLDER / "style.css").read_text(encoding="utf-8")
    frame = Int().tag(sync=True)
    busy = Bool().tag(sync=True)

    def __init__(self, state: State) -> None:
        super().__init__(busy=bool(state.busy))
        self.add_class("mx-bridge")
        self._state = state
        self.on_ready: list[Callable[[str], None]] = []
        self.on_msg(self._receive)
        state.observe(lambda change: setattr(self, "frame", change.new), "frame")
        state.observe(lambda change: setattr(self, "busy", bool(change.new)), "busy")

    def _receive(self, _: object, message: dict[str, Any], buffers: object) -> None:
        state, kind = self._state, message.get("type")
        if kind == "drawn":
            state.drawn.set()
        elif kind == "hold":
            state.held = bool(message.get("down"))
        elif kind == "ping":
            self.send({"type": "pong"})
        elif kind == "ready":
            state.guarded(self._ready)(str(message.get("query", "")))
        elif kind == "gone":
            state.pages, state.held = max(state.pages - 1, 0), False

    def _ready(self, query: str) -> None:
        self._state.pages += 1
        self._state.drawn.set()
        self._state.jobs.page_loaded.set()
        for callback in list(self.on_ready):
            callback(query)
        self.send({"type": "pong"})

    def show_address(self, query: str) -> None:
        self.send({"type": "address", "query": query})

    def copy(self, text: str, as_link: bool = False) -> None:
        """Put text on the clipboard; `as_link` puts the dashboard's address before it."""
        self.send({"type": "copy", "text": text, "link": as_link})

    def download(self, name: str, text: str) -> None:
        self.send({"type": "download", "name": name}, [text.encode()])


class FilePicker(AnyWidget):
    """A button that opens a file. Its size is checked before it is sent.

    A large upload would silently drop the connection to the kernel.
    """

    _esm = (_FOLDER / "picker.js").read_text(encoding="utf-8")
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
