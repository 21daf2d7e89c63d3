"""The tube, judged by its pixels."""

import base64
import io
import re

import numpy as np
import pytest
from events import ticks
from matplotlib.image import imread
from moves import choose_preset, faults, resize, set_more
from playwright.sync_api import expect
from servers import READY, type_value, wait_until

pytestmark = pytest.mark.slow

CANVAS = ".mx-tube canvas"
# From now on, counts the times that the tube is painted, and the messages of its own that it sends.
COUNT = """canvas => {
    const pen = canvas.getContext("2d"), {send} = WebSocket.prototype;
    window.activity = {painted: 0, sent: 0};
    if (Object.hasOwn(pen, "drawImage")) return;
    pen.drawImage = (...image) => (activity.painted++, pen.__proto__.drawImage.apply(pen, image));
    WebSocket.prototype.send = function (data) {
        const text = typeof data === "string" ? data : new TextDecoder().decode(data);
        if (/"type":"(frames|playhead|nudge)"/.test(text)) activity.sent++;
        send.call(this, data);
    };
}"""
# A movie's size and duration, and how many of its frames differ from the one before.
INSPECT = """async encoded => {
    const bytes = Uint8Array.from(atob(encoded), letter => letter.charCodeAt());
    const src = URL.createObjectURL(new Blob([bytes]));
    const video = Object.assign(document.createElement("video"), {src, muted: true});
    const event = name => new Promise((done, fail) => {
        Object.assign(video, {[name]: done, onerror: fail});
    });
    await event("onloadeddata");
    const {videoWidth, videoHeight, duration} = video;
    const pen = document.createElement("canvas").getContext("2d");
    let [frames, before] = [0, null];
    for (let n = 0.5; n < Math.min(30 * duration, 400); n++) {
        let picture = before;
        // A seek can end before its frame is shown.
        for (let tries = 0; tries < 10 && picture === before; tries++) {
            video.currentTime = n / 30;
            await event("onseeked");
            pen.drawImage(video, 0, 0, 300, 150);
            picture = pen.canvas.toDataURL();
        }
        [frames, before] = [frames + (picture !== before), picture];
    }
    return {size: [videoWidth, videoHeight], duration, frames};
}"""
ONLY_PNG = """() => {
    const {toBlob} = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.toBlob = function (done) { toBlob.call(this, done) };
}"""
# As Firefox does, repeats the first byte of H.264's parameters.
MALFORM = """() => void (window.VideoEncoder = class extends VideoEncoder {
    constructor({output, error}) {
        super({error, output(chunk, {decoderConfig}) {
            if (decoderConfig) new Uint8Array(decoderConfig.description).copyWithin(9, 8);
            output(chunk, {decoderConfig});
        }});
    }
})"""
# As in a hidden tab: timers wait a second, and there are no animation frames.
THROTTLE = """() => {
    const start = setTimeout;
    window.setTimeout = (call, ms, ...more) => start(call, Math.max(ms || 0, 1000), ...more);
    window.requestAnimationFrame = () => 0;
}"""


def control(page, name, role="button"):
    return page.locator(".mx-tube").get_by_role(role, name=name, exact=True)


@pytest.fixture
def tube(page):
    """The shared page, with a stable wave playing."""
    page.locator(".mx-tube [title=Play]").evaluate_all("all => all.forEach(one => one.click())")
    choose_preset(page, "profile-b")
    expect(page.locator(READY)).to_have_attribute("data-verdict", "stable")
    return page


def pixels(page):
    """Return the picture at the browser's next frame, with colours from 0 to 1."""
    address = page.locator(CANVAS).evaluate(
        "canvas => new Promise(requestAnimationFrame).then(() => canvas.toDataURL())"
    )
    return imread(io.BytesIO(base64.b64decode(address.split(",")[1])))[..., :3]


def gas(page):
    """Return the colour along the tube, without its specks and lines."""
    picture = pixels(page)
    return np.median(picture[len(picture) // 3 : -len(picture) // 3], axis=0)


def front(page):
    """Return the fraction of the width at which the gas turns from red to blue."""
    red, _, blue = gas(page).T
    return np.flatnonzero(red > blue + 0.1)[-1] / len(red)


def saved_movie(page):
    with page.expect_download() as download:
        control(page, "Save movie").dispatch_event("click")
    encoded = base64.b64encode(download.value.path().read_bytes()).decode()
    return page.evaluate(INSPECT, encoded) | {"name": download.value.suggested_filename}


def is_still(page):
    """Whether the tube goes unpainted from one tick to the next. In motion it has 15 frames."""
    page.locator(CANVAS).evaluate(COUNT)
    ticks(page, 2)
    return page.evaluate("activity.painted") == 0


def moves(page):
    before = pixels(page)
    return wait_until(lambda: (pixels(page) != before).any(), 20)


def test_a_steady_wave_moves_in_silence_and_rests_when_paused_or_hidden(tube):
    assert moves(tube)
    tube.locator(CANVAS).evaluate(COUNT)
    ticks(tube, 2)
    tube.wait_for_function("activity.painted >= 20")
    assert tube.evaluate("activity.sent") == 0
    control(tube, "Pause").press("Enter")
    still = pixels(tube)
    assert is_still(tube)
    assert (pixels(tube) == still).all()
    control(tube, "Play").press("Enter")
    assert moves(tube)
    tube.locator(CANVAS).evaluate("canvas => canvas.hidden = true")
    wait_until(lambda: is_still(tube), 20)
    tube.locator(CANVAS).evaluate("canvas => canvas.hidden = false")
    tube.wait_for_function("activity.painted > 0")


def test_it_follows_the_parameters_and_shows_no_wave_where_there_is_none(tube):
    def fire():
        return (gas(tube)[:, 1] > 0.7).mean()

    wait_until(lambda: 0.02 < fire() < 0.12, 20)
    type_value(tube, "k", "0.05")
    wait_until(lambda: fire() > 0.15, 20)
    type_value(tube, "k", "1")
    type_value(tube, "E_A", "0")
    expect(tube.locator(CANVAS)).to_have_accessible_name("No wave exists")
    assert gas(tube)[:, 0].mean() < 0.2
    expect(control(tube, "Save movie")).to_be_disabled()


def test_a_tapped_wave_recovers(tube):
    tube.locator(CANVAS).evaluate(COUNT)
    tube.locator(CANVAS).click()
    assert tube.evaluate("activity.sent") > 0
    expect(tube.locator("[data-outcome]")).to_have_attribute("data-outcome", "recovered")
    time = control(tube, "time", "slider")
    time.fill("0")
    start = front(tube)
    time.press("End")
    assert front(tube) > start + 0.01
    expect(time).to_have_attribute("aria-valuetext", re.compile(r"speed 1\.00"))
    type_value(tube, "q", "0.3")
    expect(tube.locator("[data-outcome]")).to_have_count(0)


def test_a_gallop_surges_repeats_and_saves_as_a_movie(page):
    control(page, "Nudge").click()
    expect(page.locator("[data-outcome=galloping]")).to_contain_text("period")
    time = control(page, "time", "slider")
    time.fill("99")
    control(page, "Play").click()
    wait_until(lambda: float(time.input_value()) < 98, 20)
    assert float(time.input_value()) > 50  # back by a period, not to the start
    places = []
    wait_until(lambda: places.append(front(page)) or np.ptp(places) > 0.05, 20)

    movie = saved_movie(page)
    assert movie["size"] == [1280, 360]
    assert movie["frames"] == round(30 * movie["duration"]) >= 90


@pytest.mark.parametrize("tab", ["simulation"])
def test_chaos_is_told_and_plotted_on_a_laptop_and_on_the_smallest_phone(page):
    set_more(page, False)
    choose_preset(page, "chaos")
    status = page.locator("[data-outcome=galloping][data-brief='never repeats']")
    expect(status).to_contain_text("it never repeats", timeout=120_000)
    plot = page.locator(".mx-figure-surges")
    expect(plot).to_be_in_viewport(ratio=0.95)
    wait_until(lambda: plot.locator(".dot").count() > 80, 20)
    assert faults(page) == []
    resize(page, 320, 568)
    for seen in status, control(page, "Save movie"):
        expect(seen).to_be_in_viewport(ratio=0.95)
    resize(page, 1366, 768)
    choose_preset(page, "majda")
    expect(page.locator("[data-outcome=recovered]")).to_be_visible()
    expect(plot).to_be_hidden()


def test_a_movie_is_whole_in_a_hidden_tab_with_any_encoder_or_says_why_there_is_none(server, visit):
    page = visit(server.url)
    expect(control(page, "Save movie")).to_be_enabled()
    has_h264 = page.evaluate(
        "VideoEncoder.isConfigSupported({codec: 'avc1.42001f', width: 1280, height: 360})"
    )["supported"]
    page.evaluate(THROTTLE)
    whole = {"size": [1280, 360], "duration": 3, "frames": 90}
    assert saved_movie(page) == whole | {"name": f"detonation.{'mp4' if has_h264 else 'webm'}"}
    page.evaluate(MALFORM)
    assert saved_movie(page) == whole | {"name": "detonation.webm"}
    page.evaluate("delete window.VideoEncoder")  # as at an http address
    assert saved_movie(page) == whole | {"name": "detonation.webm"}

    page.evaluate(ONLY_PNG)
    control(page, "Save movie").dispatch_event("click")
    expect(page.locator(".mx-notice")).to_contain_text("this browser cannot record")


def test_the_front_is_marked_on_the_shock_behind_a_bench(tube):
    def marks_the_shock():
        picture = pixels(tube)
        wall = np.flatnonzero((picture[:, 2] != picture[0, 2]).any(axis=1))[0]
        pointer = np.flatnonzero(picture[wall].min(axis=1) > 0.85)  # the only white just below it
        return len(pointer) and abs(pointer.mean() / picture.shape[1] - front_at) < 0.03

    choose_preset(tube, "step-unstable")
    expect(tube.locator(CANVAS)).to_have_accessible_name(re.compile("ahead of the front"))
    wait_until(lambda: gas(tube)[:, 1].max() > 0.5 and (gas(tube)[:, 0] > 0.5).mean() < 0.45, 20)
    front_at = (gas(tube)[:, 0] > 0.5).argmin() / len(gas(tube))
    assert marks_the_shock()
    control(tube, "Nudge").click()
    expect(tube.locator("[data-outcome]")).to_have_attribute("data-outcome", "unresolved")
    control(tube, "time", "slider").fill("50")
    assert marks_the_shock()


def test_it_is_redrawn_for_each_screens_density(server, visit):
    page = visit(server.url, width=800, height=600, more=False)
    screen = page.context.new_cdp_session(page)
    for density in 2, 1, 3:
        metrics = {"width": 800, "height": 600, "mobile": False, "deviceScaleFactor": density}
        screen.send("Emulation.setDeviceMetricsOverride", metrics)
        page.wait_for_function(
            "([canvas, density]) => Math.abs(canvas.width / canvas.clientWidth - density) < 0.01",
            arg=[page.locator(CANVAS).element_handle(), density],
            timeout=30_000,
        )
