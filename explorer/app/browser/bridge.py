"""The messages between the kernel and static/bridge.js, which does what only a browser can.

It watches the connection, unpacks batches, copies and downloads. A *view* here is ipywidgets'
word: one place in a browser where the widget is shown. Each view sends an id of its own.
"""

from collections.abc import Callable
from typing import Any

from traitlets import Bool, Int, Unicode

from explorer.app.engine.state import State
from explorer.app.parts.assets import asset, module
from explorer.app.parts.script_widget import ScriptWidget
from explorer.app.parts.words import describe_wave, meaning
from explorer.output.palette import VERDICTS


class Bridge(ScriptWidget):
    """An invisible widget. Text reaches the browser as data, never as code.

    `more`, `frame`, `paced` and `busy` are copies of the state's traits.

    Attributes:
        handlers: for each type of message, what is called with the lock held.
        on_view_closed: called when a view has gone. Any that are left will then send "ready".
    """

    _esm = module("bridge.js")
    _css = asset(
        *("layout.css", "small.css", "stage.css", "status.css", "controls.css", "sliders.css"),
        *("cards.css", "connection.css", "print.css"),
    )
    summary = Unicode(help="For a plot that is seen without the banner.").tag(sync=True)
    arrivals = Int(help="Rises when a page's link has been opened.").tag(sync=True)
    spoken = Unicode(help="The verdict, for a screen reader.").tag(sync=True)
    more = Bool().tag(sync=True)
    frame = Int().tag(sync=True)
    paced = Bool(True).tag(sync=True)
    busy = Bool().tag(sync=True)
    views_opened = Int(help="Rises when a new view has connected.")

    def __init__(self, state: State) -> None:
        super().__init__(busy=bool(state.busy))
        self.add_class("mx-bridge")
        self._state = state
        self._views: set[object] = set()
        self._active_view: object = None  # the last to be used, which gets copies and downloads
        self._has_address = False  # whether the page's own address opens a link
        self.on_view_closed: Callable[[], None] = lambda: None
        self.handlers: dict[str, Callable[[dict[str, Any], bytes], None]] = dict(
            ready=self._ready, gone=self._gone, seen=self._seen, unbatch=self._unbatch
        )
        self.on_msg(self._receive)
        state.observe(lambda c: setattr(self, c.name, c.new), ["frame", "paced", "more"])
        state.observe(lambda change: setattr(self, "busy", bool(change.new)), "busy")
        state.observe(self._summarise, ["scene", "busy", "typed"])
        self._summarise(None)

    def _summarise(self, _: object) -> None:
        if (scene := self._state.scene) is None or self._state.busy:
            self.summary = "Working: this plot is out of date."
        else:
            words = VERDICTS[scene.analysis.verdict].words
            self.summary = f"{words}: {describe_wave(scene.analysis)}"
            earlier = ", with the earlier formula" if self._state.is_typing else ""
            self.spoken = f"{words}{earlier}. {meaning(scene.analysis)}"

    def _receive(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        state, kind = self._state, message.get("type")
        if kind == "drawn":
            state.scheduler.drawn.set()
        elif kind == "hold":
            state.pointer_down = bool(message.get("down"))
        elif kind == "ping":
            self.send({"type": "pong"})
        elif kind == "used":
            self._active_view = message.get("view")
        elif kind in self.handlers:
            state.guarded(self.handlers[kind])(message, b"".join(buffers))
        if kind == "ready" and "drops" in message:  # here, so that it follows the handler's batch
            self.send({"type": "caught-up", "drops": message["drops"]})

    def _set_views(self, views: set[object]) -> None:
        self._state.open_views += len(views) - len(self._views)
        self._views = views

    def _ready(self, message: dict[str, Any], _: bytes) -> None:
        """A view has loaded, or is back after a drop. Either way it may have missed updates."""
        state, view = self._state, message.get("view")
        is_new = view not in self._views
        if message.get("batches"):
            state.batcher.enable(self.send)
        else:
            state.batcher.disable()
        another_bridge_batches = state.batcher.send not in (self.send, None)
        if not (is_new and another_bridge_batches):
            state.widgets.resend()
        self.busy = bool(state.busy)  # in case an "unbatch" was lost
        self._has_address = bool(message.get("dashboard"))
        self._set_views(self._views | {view})
        state.scheduler.drawn.set()
        state.jobs.page_loaded.set()
        if is_new:
            state.more = state.more or bool(message.get("more"))
            self._active_view = view
            self.views_opened += 1
        self.arrivals += 1

    def _gone(self, *_: object) -> None:
        """Count the views afresh, since those of a closed or reloaded page never send "gone"."""
        self._set_views(set())
        self._state.pointer_down = False
        self.send({"type": "report-views"})
        self.on_view_closed()

    def _seen(self, *_: object) -> None:
        self._state.has_shown_picture = True

    def _unbatch(self, *_: object) -> None:
        """The browser could not apply a batch, and has set `busy` until it has caught up."""
        self._state.batcher.disable()
        self._state.widgets.resend()
        self.busy = bool(self._state.busy)

    def copy(self, text: str) -> None:
        """Put text on the clipboard."""
        self.send({"type": "copy", "view": self._active_view, "text": text})

    def copy_link(self, query: str, what: str) -> None:
        """Copy a link to `what`, and say so. A notebook has no address for it, so gets Python."""
        link = f"?{query}" if query else ""
        if self._has_address:
            self.send({"type": "copy", "view": self._active_view, "text": link, "link": True})
            notice = f"A link to {what} is on the clipboard."
        else:
            self.copy(f"from explorer import Explorer\n\nExplorer(link={link!r})")
            notice = f"Python that opens {what} is on the clipboard. Paste it into a cell."
        self._state.notify(notice)

    def download(self, name: str, text: str) -> None:
        self.send({"type": "download", "view": self._active_view, "name": name}, [text.encode()])


class FilePicker(ScriptWidget):
    """A button that opens a file. Its size is checked before it is sent.

    A large upload would silently drop the connection to the kernel.
    """

    _esm = module("picker.js")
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
