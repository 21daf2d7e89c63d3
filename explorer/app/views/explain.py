"""The page, explained to someone who has not read the paper."""

from pathlib import Path

import ipywidgets as w

from explorer.app.bridge import Bridge
from explorer.app.panel import Panel
from explorer.app.state import State


class ExplainView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge, "explain")
        self.children = [
            w.HTMLMath(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
        ]
