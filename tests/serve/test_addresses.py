"""Tokens in links, hosts behind a proxy, and the address that is printed."""

import re
import select
import socket
import subprocess
from contextlib import ExitStack
from http.cookies import SimpleCookie
from urllib.parse import parse_qs, quote

import pytest
import websocket
from hypothesis import given, settings
from hypothesis import strategies as st
from servers import DASHBOARD, free_port, serving, wait_until
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine

from explorer.cli import main
from explorer.serve.proxy import restore_request
from explorer.serve.tokens import check_token, encode_token

TOKEN = "a+b&c=%41 é/="
KEPT_BY_BROWSERS = "!$%&()*+,-./:;=?@[\\]^_`{|}~"


@pytest.fixture(scope="module")
def server():
    with serving(DASHBOARD, MAJDA_EXPLORER_TOKEN=f"{TOKEN}\r\n") as server:
        yield server


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("ab1+&%=/?; é2", min_size=1, max_size=8).map(str.strip).filter(bool))
def test_a_token_that_is_pasted_into_a_link_is_read_as_it_was_meant(token):
    pasted = f"q=0.2&token={quote(token, KEPT_BY_BROWSERS)}&phi=u%2B1"
    meant = {"q": ["0.2"], "token": [token], "phi": ["u+1"]}
    assert parse_qs(encode_token(pasted, token)) == meant
    assert encode_token(pasted, f"{token}x") == pasted


@pytest.mark.parametrize("token", ["\n", "  ", "two\nlines", "bell\a"])
def test_a_token_that_nobody_could_give_is_refused_at_the_start(token, capsys):
    assert main(["--token", token]) == 2
    assert "use letters, digits, punctuation and spaces" in capsys.readouterr().err
    assert check_token(None, framed=True) == ""


@pytest.mark.slow
def test_the_documented_link_works_with_any_token(server):
    encoded = f"token={quote(TOKEN, safe='')}"
    reply = server.fetch(f"?token={quote(TOKEN, KEPT_BY_BROWSERS)}&q=0.2", "HEAD")
    assert (reply.status, reply.headers["Location"]) == (302, f"/?{encoded}&q=0.2")
    assert server.fetch(f"?{encoded}&q=0.2", "HEAD").status == 200
    assert server.fetch(f"?token={quote(TOKEN)}", "HEAD").status == 200
    assert server.fetch("?token=a+b", "HEAD").headers["Location"].startswith("/login")


@pytest.mark.parametrize(
    ("headers", "host", "protocol"),
    [
        ({"Host": "a.test:443", "Origin": "https://a.test"}, "a.test", "https"),
        ({"Host": "A.test:80", "Origin": "http://a.test"}, "a.test", "http"),
        ({"Host": "[::1]:443", "Origin": "https://[::1]"}, "[::1]", "https"),
        ({"Host": "a.test:443", "Referer": "https://a.test/?q=1"}, "a.test", "https"),
        ({"X-Forwarded-Host": "a.test:443, b", "Origin": "https://a.test"}, "a.test", "https"),
        ({"Host": "a.test:8443", "Origin": "https://a.test:8443"}, "a.test:8443", "https"),
        ({"Host": "a.test:8443", "Origin": "https://a.test"}, "a.test:8443", "http"),
        ({"Host": "a.test:80", "Origin": "https://a.test"}, "a.test:80", "http"),
        ({"Host": "a.test:443", "Origin": "https://b.test"}, "a.test:443", "https"),
        ({"Host": "a.test", "Referer": "https://course.test/"}, "a.test", "http"),
        ({"Host": "a.test", "X-Forwarded-Proto": "https, http"}, "a.test", "https"),
        ({"Host": "a.test", "Forwarded": "for=b;proto=https"}, "a.test", "https"),
        ({"Host": "a.test:443", "X-Forwarded-Proto": "http"}, "a.test:443", "http"),
    ],
)
def test_a_default_port_is_the_same_origin_and_no_other_is(headers, host, protocol):
    line, headers = RequestStartLine("GET", "/", "HTTP/1.1"), HTTPHeaders({"Host": "b"} | headers)
    request = HTTPServerRequest(start_line=line, headers=headers)
    restore_request(request, "/")
    assert (request.headers["Host"], request.protocol) == (host, protocol)


def cookies(reply):
    return SimpleCookie("\n".join(reply.headers.get_all("Set-Cookie"))).values()


@pytest.mark.slow
def test_behind_tls_cookies_are_secure_and_the_websocket_opens(server):
    link = f"?token={quote(TOKEN)}"
    for path in link, "login":
        method = "HEAD" if path == link else "GET"
        plain, behind = (
            cookies(server.fetch(path, method, **{"X-Forwarded-Proto": scheme}))
            for scheme in ("http", "https")
        )
        assert {bool(cookie["secure"]) for cookie in plain} == {False}
        assert {bool(cookie["secure"]) for cookie in behind} == {True}

    page = server.fetch(link, Host="a.test:443")
    kernel = re.search(r'"kernelId": "(.*?)"', page.text)[1]
    login = "; ".join(f"{cookie.key}={cookie.coded_value}" for cookie in cookies(page))
    address = f"ws://127.0.0.1:{server.port}/api/kernels/{kernel}/channels"
    options = dict(host="a.test:443", cookie=login, http_no_proxy=["127.0.0.1"], timeout=60)
    websocket.create_connection(address, origin="https://a.test", **options).close()
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        websocket.create_connection(address, origin="https://b.test", **options)

    # A proxy that says nothing of TLS: the page's first request shows it.
    (login,) = cookies(server.fetch(link, "HEAD", Host="a.test"))
    asked = dict(Host="a.test", Referer="https://a.test/", Cookie=login.OutputString([]))
    (again,) = cookies(server.fetch(f"api/kernels/{kernel}", **asked))
    assert (again.key, login["secure"], again["secure"]) == (login.key, "", True)


@pytest.mark.slow
def test_a_port_that_is_taken_stops_the_server_and_its_holder_is_left_alone():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        with pytest.raises(AssertionError, match=f"{port} is already in use"):
            ExitStack().enter_context(serving(DASHBOARD, port=port))
        assert not select.select([holder], [], [], 0)[0]


@pytest.mark.slow
def test_an_ipv6_address_is_printed_in_brackets(tmp_path):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")
    port, log = free_port(), tmp_path / "log"
    command = [*DASHBOARD, "--host", "::1", "--port", str(port)]
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:
        try:
            wait_until(lambda: "http://" in log.read_text())
        finally:
            process.terminate()
    assert f"http://[::1]:{port}/" in log.read_text()
