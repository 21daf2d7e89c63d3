"""What the page says and draws, read from an explorer's widgets."""

import html
import re


def text(markup):
    return html.unescape(re.sub("<.*?>", "", markup)).replace("\xa0", " ").strip()


def notice(app):
    return text(app._page.notice.remark.value)


def curve(mark):
    return mark.x + 1j * mark.y


def key(view):
    return [label for label, *_ in view.plot.decorations.key]


def on_show(app):
    """The names of the panels in the page's grid, and the tube, that are not hidden."""
    page = app._page
    return {
        name
        for name, panel in page.panels.items()
        if panel.shown and (panel in page._cells.children or name == "tube")
    }
