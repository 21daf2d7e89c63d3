"""Undoing what a reverse proxy does to a request: its host, its path and its TLS."""

import re

from tornado.httputil import HTTPServerRequest

from explorer.serve.framing import DEFAULT_PORTS


def restore_request(request: HTTPServerRequest, base_url: str) -> HTTPServerRequest:
    """Change the request to the one that the browser made."""
    headers = request.headers
    if host := headers.get("X-Forwarded-Host"):
        request.host = headers["Host"] = host.split(",")[0].strip()
    if not request.path.startswith(base_url):
        bare = f"{request.path}/" == base_url
        request.path = base_url + ("" if bare else request.path[1:])
        request.uri = f"{request.path}?{request.query}".removesuffix("?")
    if _says_tls(request):
        request.protocol = "https"
    # Jupyter compares the host with the origin as text, and a browser leaves out a default port.
    page = headers.get("Origin") or headers.get("Referer", "")
    if origin := re.match(r"(https?)://([^/?#]+)", page):
        scheme, host = origin.groups()
        if request.host.lower() in (host, f"{host}:{DEFAULT_PORTS[scheme]}"):
            headers["Host"] = host  # not request.host, after which the login's cookie is named
            if scheme == "https":
                request.protocol = scheme
    return request


def _says_tls(request: HTTPServerRequest) -> bool:
    """Whether the proxy nearest to the browser says that it was reached over TLS."""
    scheme, forwarded = (
        request.headers.get(name, "").split(",")[0].strip().lower()
        for name in ("X-Forwarded-Proto", "Forwarded")
    )
    if found := re.search(r'\bproto="?(\w+)', forwarded):
        scheme = scheme or found[1]
    return scheme == "https" if scheme else request.host.endswith(":443")
