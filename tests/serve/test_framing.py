"""Which origins are accepted, and what a request that may be a frame's gets."""

import pytest
from tornado.httputil import HTTPHeaders, HTTPServerRequest, RequestStartLine

from explorer.cli import main
from explorer.serve.framing import check_origin, choose_reply

COURSE = "https://course.test"


@pytest.mark.parametrize("text", [COURSE, "HTTPS://Course.test/", "https://course.test:443"])
def test_an_origin_is_written_as_a_browser_would(text):
    assert check_origin(text) == COURSE


@pytest.mark.parametrize(
    "text",
    [
        *("", "*", "course.test", "https://*.course.test", "ftp://course.test", "null"),
        *("https://a.test https://b.test", "https://a.test;", "https://a.test\n"),
        *("https://me@a.test", "https://a.test:0", "https://a.test:70000", "http://[::1]"),
    ],
)
def test_a_bad_origin_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match=r"--embed-in .* such as https://course\.example\.edu"):
        check_origin(text)


def test_the_command_says_what_to_give_instead(capsys):
    assert main(["--embed-in", f"{COURSE}/week/3"]) == 2
    assert capsys.readouterr().err.endswith(f"give {COURSE}\n")
    assert main(["--embed-in", COURSE, "--token", "λ"]) == 2
    assert "only ASCII" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("destination", "site", "referrer", "query", "answer"),
    [
        ("document", "cross-site", "https://other.test/", "", "page"),
        ("iframe", "cross-site", f"{COURSE}/", "", "frame check"),
        ("iframe", "cross-site", None, "", "frame check"),
        ("iframe", "same-origin", None, "admitted=navigate", "page"),
        ("iframe", "cross-site", None, "admitted=navigate", "refusal"),
        ("iframe", "cross-site", f"{COURSE}.other.test/", "", "refusal"),
        ("embed", "same-site", f"{COURSE}:8443/", "", "refusal"),
        (None, None, None, "", "frame check"),
        (None, None, None, "admitted=reload", "page"),
    ],
)
def test_a_frame_gets_the_page_only_after_the_frame_check(
    destination, site, referrer, query, answer
):
    sent = {"Sec-Fetch-Dest": destination, "Sec-Fetch-Site": site, "Referer": referrer}
    headers = HTTPHeaders({name: value for name, value in sent.items() if value})
    headers.update(Accept="text/html", Host="127.0.0.1")
    line = RequestStartLine("GET", f"/?{query}", "HTTP/1.1")
    assert choose_reply(HTTPServerRequest(start_line=line, headers=headers), [COURSE]) == answer
