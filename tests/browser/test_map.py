"""The map under a real pointer."""

from misfits import MISFITS
from playwright.sync_api import expect


def test_a_tap_on_a_regions_name_goes_into_that_region(server, visit):
    page = visit(server.url + "?preset=zero-energy&tab=maps", width=390, height=844, has_touch=True)
    page.get_by_text("Click to go there").wait_for()
    assert page.evaluate(f"{MISFITS}; pageFaults()") == []
    box = page.locator(".mx-figure-map text.label", has_text="no wave").bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("[data-verdict=no-wave]")).to_be_visible()
    page.get_by_label("up", exact=True).select_option(label="k")
    expect(page.locator(".mx-card-map")).to_contain_text("the paper’s k")
    page.wait_for_url("**up=k**")
