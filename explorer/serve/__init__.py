"""The dashboard's server."""

MAX_VISITORS = 40
GRACE = 90  # seconds for a page that has only lost its connection to come back
