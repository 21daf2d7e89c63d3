"""Typing an ignition function, or a flux."""

import pytest
from events import ticks
from moves import faults, resize, set_more
from playwright.sync_api import expect
from servers import READY
from test_access import violations

pytestmark = pytest.mark.slow


def test_the_wave_follows_good_text_and_outlasts_bad(page):
    resize(page, 390, 844)
    page.get_by_label("ignition", exact=True).select_option(label="Your own…")
    box, banner = page.get_by_label("ignition formula"), page.locator(READY)
    expect(box).to_have_value("exp(-E_A/(u - u_ig))")
    for part in box, page.locator(".mx-formula .mx-figure"):
        expect(part).to_be_in_viewport(ratio=0.95)
    box.fill("")
    ticks(page, 2)  # people type long after the focus has scrolled the box into view
    box.press_sequentially("1e-9 (u/2)^E_A + <b>")
    alert = page.locator(".mx-formula [role=alert]")
    expect(alert).to_contain_text("at character 18")
    expect(alert).to_be_in_viewport(ratio=0.95)
    expect(box).to_have_value("1e-9 (u/2)^E_A + <b>")
    expect(banner).to_contain_text("earlier formula")
    assert violations(page) == []
    box.fill(r"$10^{-9}\, e^{-E/u}$")
    note = page.locator(".mx-capital-e")
    expect(note).to_contain_text("2.718")
    expect(note).to_be_in_viewport(ratio=1)
    note.get_by_role("button").click()
    expect(banner).to_contain_text(r"φ = $10^{-9}\, e^{-E_A/u}$")
    expect(note).to_be_hidden()
    longest = "1e-10*(u/2)^E_A" + "+1e-20*u_ig" * 16
    box.fill(longest)
    expect(banner).to_contain_text(longest)
    set_more(page, False)
    expect(page.locator(".mx-unusual .mx-phi")).to_have_text(f"φ = {longest}")
    assert faults(page) == []


@pytest.mark.parametrize("size", [(390, 844), (1280, 585)])
def test_a_flux_and_a_model_are_chosen_in_view(page, size):
    resize(page, *size)
    banner, model = page.locator(READY), page.get_by_label("model", exact=True)
    model.focus()
    model.select_option(label="Larrouturou")
    expect(banner).to_contain_text("Larrouturou’s model")
    expect(page.locator(".mx-equations")).to_be_in_viewport(ratio=0.95)
    page.get_by_label("flux", exact=True).select_option(label="Your own…")
    box = page.get_by_label("flux formula")
    expect(box).to_be_in_viewport(ratio=0.95)
    box.fill("u^2/2 - u^4/20")
    ticks(page, 2)
    box.press("Enter")
    alert = page.locator(".mx-own-flux [role=alert]")
    expect(alert).to_contain_text("not convex at u = 1.29")
    expect(alert).to_be_in_viewport(ratio=0.95)
    assert violations(page) == []
    box.fill("u^3/3 + u^2/9")
    box.press("Enter")
    expect(banner).to_contain_text("f = u^3/3 + u^2/9")
    page.wait_for_url("**flux=u%5E3%2F3%20%2B%20u%5E2%2F9*")
    set_more(page, False)
    assert faults(page) == []
