"""The dashboard's server: Voilà, with a limit on visitors and a forked kernel for each.

Start at server.py. A *visitor* is one open page, and its *kernel* is the Python process that
holds its dashboard.
"""

MAX_VISITORS = 40
GRACE = 90  # seconds for a page that has only lost its connection to come back
