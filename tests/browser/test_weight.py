"""A first visit and a second, and how much crosses the wire, headers and websocket included."""

import pytest
from events import copied_link, map_finished
from moves import press
from page_errors import UNLOADING
from playwright.sync_api import expect
from relays import Relay
from servers import READY, wait_until
from test_tube import control, gas, is_still

pytestmark = pytest.mark.slow


def test_a_newcomers_visit_is_light_and_the_next_is_cached_and_opens_as_it_was_left(
    server, visit, stack, errors
):
    def carried():
        """Return the bytes so far, once the page has all that it will draw."""
        page.wait_for_selector(READY)
        page.wait_for_selector(".mx-figure-evans path.line[d]", state="attached")
        map_finished(page)
        page.evaluate("document.fonts.ready.then(() => {})")
        copied_link(page)
        return sum(line.passed.values())

    errors.expect(*UNLOADING)
    line = stack.enter_context(Relay(server.port))
    page = visit(line.url, more=False)
    expect(page.get_by_text("A detonation is a shock")).to_be_in_viewport()
    assert 1e6 < carried() < 2.2e6

    # The browser asks for reduced motion, so the tube is drawn but paused.
    expect(control(page, "Play")).to_be_visible()
    wait_until(lambda: gas(page)[:, 1].max() > 0.7, 20)
    assert is_still(page)

    press(page, "See a wave gallop")
    expect(page.locator("[data-outcome]")).to_have_attribute("data-outcome", "galloping")
    expect(page.locator(".mx-tube")).to_be_in_viewport(ratio=0.95)
    press(page, "More")
    page.locator(".mx-navigation abbr", has_text="bench").click()
    expect(page.get_by_role("tooltip")).to_contain_text("flat shelf")
    press(page, "Map the galloping")
    expect(page.locator(".mx-card-map h2")).to_have_text("Map: k against EA")

    page.goto("about:blank")
    first = sum(line.passed.values())
    page.goto(line.url + "?q=0.2&<img src>=1")  # a bad link opens the defaults
    page.wait_for_selector(READY)
    expect(page.get_by_role("alert")).to_contain_text("'<img src>' is unknown")
    expect(page.locator(READY)).to_contain_text("q = 0.3,")
    expect(page.get_by_role("slider", name="ignition threshold")).to_be_visible()
    assert carried() - first < 0.5e6
