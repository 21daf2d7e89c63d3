"""Nothing is lost: dropped connections, reloads, restarts, several tabs, and the Back button."""

import re

import pytest
from moves import choose_preset, press
from page_errors import KERNEL_GONE, UNLOADING
from playwright.sync_api import expect
from servers import DASHBOARD, READY, ROOT, serving, type_value, wait_until

from explorer.trail.presets import PRESETS

pytestmark = pytest.mark.slow

KEY = "majda-explorer.session:/"
NOTE = 'λ = 1 </script> "it\'s" 😀\nsecond line'
SOON = 10_000  # ms; Jupyter's own second attempt would take at least this
SEEN = """() => [document.querySelector('[data-verdict]').textContent, ...['profile', 'evans'].map(
    name => [...document.querySelectorAll(`.mx-figure-${name} path.line`)]
        .map(line => line.getAttribute('d')).join())]"""


def shows(page, text, **options):
    expect(page.locator(READY)).to_contain_text(text, **options)


def go(page, q):
    type_value(page, "q", q)
    page.wait_for_url(lambda url: f"q={q}&" in f"{url}&")


def box(page):
    return page.locator(".mx-root[data-offline] > .mx-offline")


def healed(page):
    expect(box(page)).to_have_count(0, timeout=SOON)


def listed(page):
    return page.locator(".mx-points option")


def test_a_short_drop_heals_whatever_was_lost_in_it_even_behind_a_hub(server, relay, visit):
    def hub(request):
        """It wants the XSRF header with every request, and leaves the websocket uncompressed."""
        is_question = re.match(rb"GET /api/kernels/[\w-]+[ ?]", request)
        if is_question and b"xsrftoken" not in request.lower():
            without_header.append(request)
        return re.sub(rb"Sec-WebSocket-Extensions:.*\n", b"", request)

    without_header = []
    line = relay(server.port, hub)
    page = visit(line.url)
    page.evaluate("window.sameDocument = true")
    slider = page.get_by_role("slider", name="heat release")
    go(page, "0.2")

    line.cut()
    expect(box(page)).to_contain_text("No connection")
    expect(box(page)).to_be_in_viewport()
    slider.press("ArrowRight")
    refused = line.refused
    wait_until(lambda: line.refused > refused + 1)  # the page has tried again, in vain
    line.mend()
    healed(page)
    shows(page, "q = 0.201,")

    # The change never reaches the kernel, and nothing closes: only silence gives the drop away.
    line.swallowing = {"up", "down"}
    slider.press("ArrowRight")
    slider.press("ArrowRight")
    expect(box(page)).to_be_visible(timeout=SOON)
    line.mend()
    healed(page)
    shows(page, "q = 0.203,")
    slider.press("ArrowRight")
    expect(page).to_have_url(line.url + "?q=0.204")

    # The kernel acts, and its answers are lost: a tab's new widgets, new plots and a new address.
    line.swallowing = {"down"}
    before = page.evaluate(SEEN)
    press(page, "Trail")
    press(page, "Wave")
    type_value(page, "q", "0.45")
    wait_until(lambda: b"q=0.45" in line.swallowed)  # the new address comes last
    line.cut()
    expect(box(page)).to_be_visible()
    assert page.evaluate(SEEN) == before
    line.mend()
    page.wait_for_selector(".mx-root:not([data-offline])", timeout=SOON)
    after = page.evaluate(SEEN)
    assert "q = 0.45," in after[0]
    assert all(new != old for new, old in zip(after, before, strict=True))
    press(page, "Trail")
    expect(listed(page).last).to_contain_text("q = 0.45")
    expect(page).to_have_url(line.url + "?q=0.45&tab=trail")
    assert page.evaluate("window.sameDocument") and not without_header


def test_the_page_restores_itself_after_any_long_break(serve, relay, visit, errors):
    token = "a#b+c#"  # the link has it as it is pasted, with no escapes
    command = [*DASHBOARD, "--token", token, "--grace", "8", "--max-visitors", "1"]

    def restored(page, *notes):
        page.wait_for_function("!window.sameDocument")
        shows(page, "q = 0.2,", timeout=120_000)
        expect(page).to_have_url(line.url + "?q=0.2&tab=trail&normalisation=balanced&large=1")
        expect(listed(page)).to_have_count(3)
        expect(page.get_by_placeholder("A note")).to_have_value("".join(notes))
        expect(page.locator(".mx-root.mx-large")).to_be_visible()
        page.evaluate("window.sameDocument = true")

    errors.expect(*KERNEL_GONE)
    with serving(command) as server:
        line = relay(server.port)
        page = visit(f"{line.url}?token={token}&normalisation=balanced")
        page.evaluate("window.sameDocument = true")
        go(page, "0.2")
        go(page, "0.4")
        press(page, "Back")
        press(page, "Large type")
        press(page, "Trail")
        expect(listed(page)).to_have_count(3)
        page.get_by_placeholder("A note").fill(NOTE)
        page.get_by_placeholder("A note").blur()
        expect(listed(page).nth(1)).to_contain_text("λ = 1 </script>")
        server.kernels()[0].kill()
        restored(page, NOTE)

        line.swallowing = {"up", "down"}  # a closed lid
        page.get_by_placeholder("A note").fill(NOTE + ", typed offline")
        wait_until(lambda: not server.kernels(), 40)
        line.mend()
        restored(page, NOTE, ", typed offline")
    expect(box(page)).to_be_visible()
    serve(command, port=server.port)
    restored(page, NOTE, ", typed offline")
    page.go_back()
    shows(page, "q = 0.3,")


def test_each_tab_keeps_its_own_trail_and_back_steps_along_it(server, visit, errors):
    errors.expect(*UNLOADING)
    page = visit(server.url)
    for q in "0.1", "0.2", "0.4":
        go(page, q)
    press(page, "Trail")
    expect(listed(page)).to_have_count(4)
    page.go_back()
    page.go_back()
    shows(page, "q = 0.1,")
    expect(page).to_have_url(server.url + "?q=0.1&tab=trail")
    press(page, "Forward")
    expect(page).to_have_url(server.url + "?q=0.2&tab=trail")
    page.go_forward()
    shows(page, "q = 0.4,")
    expect(listed(page)).to_have_count(4)

    with page.expect_popup() as opened:  # it gets a copy of the storage, as a duplicate does
        page.evaluate("window.open(location.href)")
    twin = opened.value
    twin.wait_for_selector(READY)
    expect(listed(twin)).to_have_count(4)
    go(twin, "0.45")
    page.get_by_label("Preset").select_option(index=1)
    page.wait_for_url("**/?preset=*")
    page.get_by_placeholder("A note").fill("on a preset")
    page.reload()
    page.wait_for_selector(READY)
    expect(page.get_by_placeholder("A note")).to_have_value("on a preset")
    assert "preset=" in page.url
    press(page, "Clear")
    expect(listed(page)).to_have_count(1)
    page.evaluate("history.go(-2)")  # past its start, to the earlier trail
    shows(page, "q = 0.4,")
    expect(listed(page)).to_have_count(5)
    assert '"q=0.45"' in twin.evaluate(f"sessionStorage['{KEY}']")
    assert '"q=0.45"' not in page.evaluate(f"sessionStorage['{KEY}']")
    page.evaluate("history.go(-3)")
    shows(page, "q = 0.3,")
    page.go_back()
    page.wait_for_url("about:blank")


def test_the_address_ends_up_right_under_safaris_limit(server, visit, errors):
    errors.expect(*UNLOADING)
    page = visit()
    page.add_init_script("""
        window.changes = 0;
        for (const name of ['pushState', 'replaceState']) {
            const change = history[name].bind(history);
            history[name] = (...what) => {
                if (++window.changes > 100) throw new DOMException('too many', 'SecurityError');
                change(...what);
            };
        }
        setInterval(() => (window.changes = window.changes > 1000 ? window.changes : 0), 30000);
    """)
    page.goto(server.url)
    longest = sorted(PRESETS, key=lambda name: len(PRESETS[name].points))[-4:]
    assert 2 * sum(min(len(PRESETS[name].points), 31) for name in longest) > 100
    for name in 2 * longest:
        choose_preset(page, name)
    assert page.evaluate("window.changes") < 100

    def refused(q):
        page.evaluate("window.changes = 1000")
        type_value(page, "q", q)
        page.wait_for_function("window.changes > 1000")
        assert f"q={q}" not in page.url

    refused("0.123")
    page.evaluate("window.changes = 0")
    page.wait_for_url("**q=0.123*")
    refused("0.234")
    page.reload()
    shows(page, "q = 0.234,", timeout=120_000)
    page.wait_for_url("**q=0.234*")


def test_stored_damaged_and_full_storage(server, visit, errors):
    errors.expect(*UNLOADING)
    sample = (ROOT / "tests/samples/session-v1.json").read_text(encoding="utf-8")
    page = visit()

    def arrive_with(text, query):
        page.goto(server.url + "nothing")
        page.evaluate(f"text => sessionStorage['{KEY}'] = text", text)
        page.goto(server.url + query)
        page.wait_for_selector(READY)

    arrive_with(sample, "?q=0.45&E_A=0.125&tab=trail")
    expect(listed(page)).to_have_count(4)
    expect(page.get_by_placeholder("A note")).to_have_value("the bench: û ≈ 0.68")
    arrive_with(sample[:90], "?q=0.2&tab=trail")
    expect(page.get_by_role("alert")).to_contain_text("could not be opened: it is damaged")
    shows(page, "q = 0.2,")
    page.evaluate("""() => {
        for (let size = 1 << 22, i = 0; size; ) {
            try { sessionStorage[i++] = 'x'.repeat(size) } catch { size >>= 1 }
        }
    }""")
    page.get_by_placeholder("A note").fill("too much to keep" * 9)
    expect(page.locator(".mx-notice")).to_contain_text("storage is full")
    go(page, "0.25")
    expect(listed(page).first).to_contain_text("too much to keep")
