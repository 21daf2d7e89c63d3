"""The page, explained to someone who has not read the paper."""

import ipywidgets as w

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.state import State
from explorer.app.parts.assets import asset
from explorer.app.parts.boxes import styled
from explorer.app.views.panel import Panel


class ExplainView(Panel):
    def __init__(self, state: State, bridge: Bridge) -> None:
        super().__init__(state, bridge)
        self.children = [styled(w.HTML(asset("explain.html")), "whole")]
