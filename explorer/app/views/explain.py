"""The page, explained to someone who has not read the paper."""

import ipywidgets as w

from explorer.app.parts.assets import asset
from explorer.app.parts.boxes import styled
from explorer.app.views.panel import Panel


class ExplainView(Panel):
    def build(self) -> None:
        self.children = [styled(w.HTML(asset("explain.html")), "whole")]
