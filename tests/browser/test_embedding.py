"""The dashboard in the frames of course pages, which are served here on loopback."""

import html
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import quote, unquote

import pytest
from page_errors import UNLOADING
from playwright.sync_api import expect
from servers import DASHBOARD, READY, serving, type_value, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("embedding")]  # one `site` for all

# A browser does not trust a name in .test, so it sends it what it sends to plain HTTP elsewhere.
NAMES = "MAP localhost 127.0.0.1, MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
TOKEN = "s3c+r%t&"
# Chromium then discards the frame with no "pagehide" event, as it may on a slow computer.
BUSY_WHILE_UNLOADING = """addEventListener("beforeunload", () => setTimeout(() => {
    const end = performance.now() + 5000;
    while (performance.now() < end);
}))"""


class Course(BaseHTTPRequestHandler):
    """/?ADDRESS frames that address, and /quiet?ADDRESS does so with no Referer."""

    def do_GET(self):
        path, _, address = self.path.partition("?")
        policy = "no-referrer" if path == "/quiet" else "origin"
        source = html.escape(unquote(address))
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        frame = f'<iframe src="{source}" referrerpolicy="{policy}" width=1200 height=700></iframe>'
        self.wfile.write(frame.encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(chromium):
    """Pages on localhost may frame the dashboard; those on other.test may not."""
    launcher, path = chromium
    flags = [f"--host-resolver-rules={NAMES}", "--test-third-party-cookie-phaseout"]
    with ThreadingHTTPServer(("127.0.0.1", 0), Course) as courses:
        threading.Thread(target=courses.serve_forever, daemon=True).start()
        port = courses.server_port
        allowed = ["--embed-in", f"http://localhost:{port}/", "--embed-in", "https://course.test"]
        with (
            serving([*DASHBOARD, *allowed, "--token", TOKEN, "--max-visitors", "1"]) as server,
            closing(launcher.launch(executable_path=path, args=flags)) as own,
        ):

            def framing(host, address, path=""):
                return f"http://{host}:{port}/{path}?{quote(address)}"

            yield SimpleNamespace(server=server, browser=own, framing=framing, allowed=allowed)
        courses.shutdown()


@pytest.fixture
def window(site, errors):
    with closing(site.browser.new_context(reduced_motion="reduce")) as context:
        with errors.listening(context):
            page = context.new_page()
            page.set_default_timeout(120_000)
            yield page
        page.goto("about:blank")
        wait_until(lambda: not site.server.kernels())


def has_room(server):
    return server.fetch(f"?token={quote(TOKEN)}", "HEAD").status == 200


@pytest.mark.parametrize("host", ["127.0.0.1", "majda.test"])
def test_a_refused_frame_takes_no_kernel_and_does_not_count_as_a_visitor(
    site, window, errors, host
):
    errors.expect("frame-ancestors", "status of 403")
    address = f"http://{host}:{site.server.port}/?token={quote(TOKEN)}"
    for course in (
        site.framing("other.test", address),
        site.framing("other.test", address, "quiet"),
        site.framing("127.0.0.1", address),
        site.framing("other.test", site.framing("localhost", address)),
    ):
        # The server counts a visitor before it replies, and the frame is refused after that.
        refusal = window.expect_event("framenavigated", lambda frame: "chrome-error:" in frame.url)
        with window.expect_request(address), refusal:
            window.goto(course)
        assert has_room(site.server) and not site.server.kernels()


@pytest.mark.parametrize("host", ["127.0.0.1", "majda.test"])
def test_a_course_on_another_site_frames_it_with_a_token(site, relay, window, errors, host):
    errors.expect("Blocked autofocusing", "status of 401 .*/login", *UNLOADING)
    # Voilà's own request to end the kernel lacks the token, and a reload waits for room.
    errors.expect("status of 403 .*/api/shutdown/", "status of 503")
    server, line = site.server, relay(site.server.port)
    address = line.url.replace("127.0.0.1", host)
    window.goto(site.framing("localhost", f"{address}?E_A=2"))
    frame = window.frames[1]
    for token in "wrong", TOKEN:
        assert not server.kernels()
        frame.get_by_label("Token").fill(token)
        frame.get_by_role("button", name="Log in").click()
        if token != TOKEN:
            expect(frame.get_by_role("alert")).to_contain_text("not the token")
    frame.wait_for_selector(READY)
    assert not window.context.cookies()
    type_value(frame, "q", "0.41")
    frame.wait_for_url(f"{address}?q=0.41&E_A=2&token={quote(TOKEN)}")

    (kernel,) = server.kernels()
    line.cut()
    frame.wait_for_selector(".mx-offline")
    line.mend()
    frame.wait_for_selector(".mx-offline", state="hidden")
    assert server.kernels() == [kernel]

    frame.evaluate("window.sameDocument = true; location.reload()")
    frame.wait_for_function("!window.sameDocument")
    frame.wait_for_selector(READY)
    assert set(server.kernels()) - {kernel}
    expect(frame.locator(".mx-value-q input")).to_have_value("0.41")
    assert server.fetch().status == 302
    frame.evaluate(BUSY_WHILE_UNLOADING)
    window.goto("about:blank")
    wait_until(lambda: has_room(server))  # sooner than the grace would end the kernel


def test_a_frame_with_neither_cookies_nor_a_token_ends_its_kernel_as_it_leaves(
    site, serve, window, errors
):
    errors.expect(*UNLOADING)
    server = serve([*DASHBOARD, *site.allowed])
    window.goto(site.framing("localhost", server.url))
    frame = window.frames[1]
    frame.wait_for_selector(READY)
    assert not window.context.cookies() and server.kernels()
    frame.evaluate(BUSY_WHILE_UNLOADING)
    window.goto("about:blank")
    wait_until(lambda: not server.kernels())  # sooner than the grace would end it
