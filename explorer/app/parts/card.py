"""A figure's decorations: title, legend, caption, and the buttons that enlarge and save it."""

from traitlets import Bool, Dict, Float, List, Unicode

from explorer.app.parts.assets import module
from explorer.app.parts.script_widget import ScriptWidget


class Decorations(ScriptWidget):
    """The values that static/card.js draws round a figure. The two together make a *card*.

    The script also fits the margins, ticks and labels to the card's size, which only it knows.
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
    progress = Unicode(help="Shown over a picture that is unfinished.").tag(sync=True)
    meanings = Dict(help="Of the words with which labels in the figure begin.").tag(sync=True)
    key: List = List(help="The legend: label, colour and style.").tag(sync=True)
    bar = Dict(help="The colour bar: label, colours, low and high.").tag(sync=True)
    square = Bool().tag(sync=True)
    right = Float(help="Room for labels on the right, in ems.").tag(sync=True)
    pointing = Unicode(help="What to report of the pointer; see `Plot.on_point`.").tag(sync=True)
    margin = Dict(help="The figure's, from a browser that cannot set it there.").tag(sync=True)
    size = List(default_value=[30, 20], help="Of the plotting area, in ems.").tag(sync=True)
