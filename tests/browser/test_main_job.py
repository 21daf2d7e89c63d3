"""The dashboard's main job, from end to end. It is the one browser test that is not marked slow."""

from moves import choose_preset, drag
from playwright.sync_api import expect
from servers import READY, curves, wait_until


def new_curves(page, old):
    """Wait until both the wave and the Evans image are drawn, and differ from `old`."""

    def redrawn():
        new = [set(filter(None, curves(page, name))) for name in ("profile", "evans")]
        return all(now - before for now, before in zip(new, old, strict=True)) and new

    return wait_until(redrawn)


def test_the_wave_the_evans_image_and_the_verdict_follow_a_slider(server, visit):
    page = visit(server.url, more=False)
    verdict = page.locator(READY)
    expect(verdict).to_have_attribute("data-verdict", "stable")
    expect(verdict).to_contain_text("q = 0.3,")
    for name in "profile", "evans":
        expect(page.locator(f".mx-figure-{name}")).to_be_in_viewport(ratio=0.95)
    drawn = new_curves(page, [set(), set()])

    drag(page, "q", 1.05)
    expect(verdict).to_contain_text("q = 0.5,")
    drawn = new_curves(page, drawn)
    page.mouse.up()
    expect(page).to_have_url(server.url + "?q=0.5")

    drag(page, "E_A", -0.05)
    expect(verdict).to_have_attribute("data-verdict", "no-wave")
    page.mouse.up()
    expect(page.locator(".mx-figure-evans")).to_be_hidden()

    choose_preset(page, "galloping")
    expect(verdict).to_have_attribute("data-verdict", "unstable")
    expect(page.get_by_role("img", name="goes twice round 0")).to_be_visible()
    new_curves(page, drawn)
