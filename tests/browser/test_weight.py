"""How much crosses the wire, headers and websocket included."""

import pytest
from relays import Relay
from servers import READY


@pytest.mark.slow
def test_a_first_visit_is_light_and_a_second_uses_the_cache(server, visit):
    def carried(page):
        page.wait_for_selector(READY)
        page.wait_for_selector(".mx-figure-evans path.line[d]", state="attached")
        page.wait_for_timeout(2000)  # for fonts, and what is drawn at rest
        return sum(line.passed.values())

    with Relay(server.port) as line:
        page = visit(line.url)
        first = carried(page)
        page.goto("about:blank")
        page.goto(line.url)
        second = carried(page) - first
    assert 1e6 < first < 2.2e6
    assert second < 0.5e6
