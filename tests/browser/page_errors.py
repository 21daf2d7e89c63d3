"""Uncaught errors and console errors, from every page and frame of a browser context."""

import re
from contextlib import contextmanager

# Each pattern is searched for in "MESSAGE (ADDRESS)".
ALWAYS_EXPECTED = (
    "widget model not found",  # ipywidgets waits only 2 s for it; the page then shows it itself
    r"\[anywidget\] Failed to initialize model",  # likewise; jupyter.js then repairs the widget
    # bqplot may lay out a figure just as it is hidden, when its margins exceed its size.
    r"<rect> attribute (width|height): A negative value .*/bqplot/",
    r"status of 404 .*/(nothing|favicon\.ico)\)$",  # a page that tests open for its origin alone
)
# Voilà closes its connection as a page unloads, whatever is still being sent or awaited.
UNLOADING = (
    "Could not send widget sync message Error: Cannot send",
    "Uncaught Error: Kernel connection disconnected",
)
KERNEL_GONE = (
    r"status of 404 .*/api/kernels/",
    r"failed to activate\. Error: The model for kernel id \S+ does not exist",
    r"WebSocket connection to .*/api/kernels/.* failed",
    *UNLOADING,
)
CONNECTION_LOST = (
    r"net::ERR_\w+ \(.*/api/kernel",
    r"WebSocket connection to .*/api/kernels/.* failed",
    "Pending messages < 0",  # a change that was sent again may be acknowledged twice
)


class PageErrors:
    def __init__(self):
        self._heard, self._expected = [], []

    def expect(self, *patterns):
        """Allow errors that match these patterns, until the end of the test."""
        self._expected += patterns

    def add(self, text):
        self._heard.append(text)

    @contextmanager
    def listening(self, context):
        """Enter this before the context opens a page."""

        def logged(message):
            if message.type == "error":
                self.add(f"{message.text} ({message.location['url']})")

        def uncaught(event):
            self.add(f"Uncaught {event.error.stack or event.error.message}")

        context.on("console", logged)
        context.on("weberror", uncaught)
        yield context
        context.cookies()  # Playwright delivers events only during a call
        context.remove_listener("console", logged)
        context.remove_listener("weberror", uncaught)

    def take_unexpected(self):
        """Return the errors that were not expected, and start afresh."""
        expected = re.compile("|".join((*ALWAYS_EXPECTED, *self._expected)))
        found = [text for text in self._heard if not expected.search(text)]
        self._heard, self._expected = [], []
        return found
