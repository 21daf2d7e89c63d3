"""What surrounds a figure: title, legend, caption, and the buttons that enlarge and save it."""

from ipywidgets import VBox, Widget
from traitlets import Bool, Dict, Float, List, Unicode

from explorer.app.parts.assets import module
from explorer.app.parts.scripted import Scripted


class Card(VBox):
    """A figure with its surround. `picture` is the name by which a lecture asks for it."""

    def __init__(self, picture: str, children: list[Widget]) -> None:
        super().__init__(children)
        self.picture = picture


class Surround(Scripted):
    """It also fits the figure's margins, ticks and labels to its size, which only a browser knows.

    `title` and `caption` are HTML. All other text is set as text.
    """

    _esm = module("card.js")
    name = Unicode().tag(sync=True)
    figure = Unicode(help="The figure's model id.").tag(sync=True)
    title = Unicode().tag(sync=True)
    caption = Unicode().tag(sync=True)
    facts = Unicode(help="What a saved plot states, if not the present wave.").tag(sync=True)
    description = Unicode(help="The picture in words, if the caption is not.").tag(sync=True)
    message = Unicode(help="Shown in place of curves.").tag(sync=True)
    key: List = List(help="The legend: label, colour and style.").tag(sync=True)
    bar = Dict(help="The colour bar: label, colours, low and high.").tag(sync=True)
    square = Bool().tag(sync=True)
    right = Float(help="Room for labels on the right, in ems.").tag(sync=True)
    pointing = Unicode(help='"click" or "hover", if the pointer is to be reported.').tag(sync=True)
    margin = Dict(help="The figure's, from a browser that cannot set it there.").tag(sync=True)
    size = List(default_value=[30, 20], help="Of the plotting area, in ems.").tag(sync=True)
