"""Faults that a reader would see in a matplotlib figure."""

from itertools import pairwise

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text


def clipped_texts(figure):
    """Return the titles, labels and legends that run off the figure."""
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    page = figure.bbox.padded(0.5)
    found = []
    for ax in figure.axes:
        legend = ax.get_legend().get_texts() if ax.get_legend() else []
        for text in ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts, *legend:
            box = Text.get_window_extent(text)
            if text.get_text() and not (page.contains(*box.min) and page.contains(*box.max)):
                found.append(text.get_text())
    return found


def crowded_ticks(figure):
    """Return the labels along x that run into the next. Call it after the figure has been drawn."""
    found = []
    for ax in figure.axes:
        low, high = ax.get_xlim()
        shown = [label for label in ax.get_xticklabels() if low <= label.get_position()[0] <= high]
        for label, other in pairwise(shown):
            if label.get_window_extent().overlaps(other.get_window_extent()):
                found.append(label.get_text())
    return found


def facets(figure):
    """Count the places where a curve bends twice running between straight, visible stretches.

    One bend alone may be a true corner. Call it after the figure has been drawn.
    """
    count = 0
    for ax in figure.axes:
        for line in ax.lines:
            xy = line.get_transform().transform(line.get_xydata())
            steps = np.diff(xy @ [1, 1j]) * 72 / figure.dpi
            seen = ((ax.bbox.min <= xy[1:-1]) & (xy[1:-1] <= ax.bbox.max)).all(axis=1)
            long = np.minimum(abs(steps[1:]), abs(steps[:-1])) > 2
            bent = seen & long & (abs(np.angle(steps[1:] * steps[:-1].conj(), deg=True)) > 4)
            count += int((bent[1:] & bent[:-1]).sum()) * (line.get_linestyle() != "None")
    return count
