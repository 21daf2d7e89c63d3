"""The page, explained to someone who has not read the paper."""

import ipywidgets as w

from explorer.app.assets import asset
from explorer.app.bridge import Bridge
from explorer.app.panel import Panel, styled
from explorer.app.state import State


class ExplainView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge)
        self.children = [styled(w.HTML(asset("explain.html")), "whole")]
