"""Which pages may show the dashboard in a frame.

The browser enforces that, but only once it has the reply, by when a kernel would have started. So a
request that may be a frame's first gets the *frame check*: a small page under the same policy,
whose script repeats the request. In a frame that the browser refuses, it never runs.
"""

import re
from collections.abc import Collection
from typing import Literal

from tornado.httputil import HTTPServerRequest

ADMITTED = "admitted"  # the key that the frame check adds to the address
_FRAMES = ("iframe", "frame", "embed", "object", "fencedframe")
_ORIGIN = re.compile(r"(https?)://([a-z0-9-]+(?:\.[a-z0-9-]+)*)(?::([0-9]{1,5}))?(?=\Z|[/?#])")
DEFAULT_PORTS = {"http": 80, "https": 443}


def _origin_of(address: str) -> str | None:
    """Return it as a browser would write it."""
    if not (found := _ORIGIN.match(address.lower())):
        return None
    scheme, host, port = found.groups()
    if port is None or int(port) == DEFAULT_PORTS[scheme]:
        return f"{scheme}://{host}"
    return f"{scheme}://{host}:{int(port)}" if 1 <= int(port) <= 65535 else None


def check_origin(text: str) -> str:
    """Return an origin as a browser would write it, or raise a ValueError."""
    if not (origin := _origin_of(text)):
        raise ValueError(
            f"--embed-in {text!r} is not an origin such as https://course.example.edu: give "
            "http:// or https://, one host's name in ASCII or its IPv4 address, and a port from "
            "1 to 65535 if it needs one"
        )
    if _ORIGIN.sub("", text.lower(), count=1) not in ("", "/"):
        raise ValueError(
            f"--embed-in {text!r} names a page, but browsers can only allow a whole origin: "
            f"give {origin}"
        )
    return origin


def policy(origins: Collection[str]) -> str:
    """Return the Content-Security-Policy."""
    return " ".join(["frame-ancestors 'self'", *origins])


def choose_reply(
    request: HTTPServerRequest, origins: Collection[str]
) -> Literal["page", "frame check", "refusal"]:
    """Say what a request for the dashboard gets."""
    headers, admitted = request.headers, ADMITTED in request.arguments
    destination = headers.get("Sec-Fetch-Dest")
    if destination is None:
        # Over plain HTTP beyond loopback, a browser does not say whether it is filling a frame.
        is_browser = "text/html" in headers.get("Accept", "")
        return "frame check" if is_browser and not admitted else "page"
    if destination not in _FRAMES:
        return "page"
    if headers.get("Sec-Fetch-Site") == "same-origin":
        return "page" if admitted else "frame check"
    referrer = headers.get("Referer")
    from_other_origin = referrer and _origin_of(referrer) not in origins
    # The frame check's own request is same-origin, so here the key was not added by it.
    return "refusal" if admitted or from_other_origin else "frame check"
