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


def test_voilas_script_is_asked_for_once_and_before_the_page_has_ended(page):
    early = page.evaluate("""() => {
        const [{ responseEnd }] = performance.getEntriesByType("navigation");
        return performance.getEntriesByType("resource")
            .filter(({ name }) => name.endsWith("/voila.js"))
            .map(({ startTime }) => startTime < responseEnd);
    }""")
    assert early == [True]
