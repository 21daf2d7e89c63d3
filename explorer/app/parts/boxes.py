"""Rows, columns and text, with the classes that the style sheets know."""

from typing import Any

import ipywidgets as w

from explorer.app.parts.words import explained, markup


def styled(widget: Any, *classes: str) -> Any:
    """Give a widget the CSS classes mx-…"""
    for name in classes:
        widget.add_class(f"mx-{name}")
    return widget


def set_style(widget: Any, name: str, on: object) -> None:
    """Give a widget the CSS class mx-…, or take it away."""
    (widget.add_class if on else widget.remove_class)(f"mx-{name}")


def box(name: str, *children: w.Widget) -> w.Box:
    return styled(w.Box(children), name)


def row(*children: w.Widget) -> w.HBox:
    return styled(w.HBox(children), "row")


def side_column(*children: w.Widget) -> w.VBox:
    return styled(w.VBox(children), "column", "side")


def heading(text: str) -> w.HTML:
    return styled(w.HTML(markup(text)), "heading")


def caption(text: str = "") -> w.HTML:
    return styled(w.HTML(explained(text)), "caption")


def label(text: str) -> str:
    """A control's description may not hold <sub>, so the style sheet lowers <span> instead."""
    return markup(text).replace("sub>", "span>")


def check_box(text: str) -> w.Checkbox:
    return w.Checkbox(description=label(text), description_allow_html=True, indent=False)
