"""What a tab stores, and how the kernel resumes from it."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from servers import ROOT

from explorer import Parameters, Trail
from explorer.app.browser.session import read_stored
from explorer.app.dashboard import dashboard
from explorer.trail import MAX_NOTE, MAX_POINTS
from explorer.trail.presets import PRESETS

SAMPLE = (ROOT / "tests/samples/session-v1.json").read_bytes()


class Tab:
    """A dashboard, and a record kept as session.js keeps it."""

    def __init__(self, query="", stored=b"", index=None):
        self.app, self.record, self.messages = dashboard(), {}, []
        self.state = self.app._state
        self.app._bridge.send = lambda message, *_: self._receive(message)
        self.send("arrive", stored, query=query, index=index)

    def send(self, kind, data=b"", **message):
        self.app._bridge._receive(None, {"type": kind} | message, [data])

    def _receive(self, message):
        self.messages.append(message)
        self.record |= {key: message[key] for key in ("version", "cursor")}
        for name, (at, gone, added) in message["splices"].items():
            self.record[name] = [] if message["full"] else self.record[name]
            self.record[name][at : at + gone] = added

    def reloaded(self):
        return self.messages[-1]["query"], json.dumps(self.record).encode(), self.record["cursor"]


@pytest.fixture
def tab():
    tabs = []
    yield lambda *args: tabs.append(Tab(*args)) or tabs[-1]
    for each in tabs:
        each.app.close()


def test_version_1_opens_whole():
    trail, replaced, cursor = read_stored(SAMPLE)
    assert [(point.parameters, point.note) for point in trail] == [
        (Parameters(), ""),
        (Parameters(0.45, 0.125), "the bench: û ≈ 0.68"),
        (Parameters(0.2, D=0, u_off=2.5), "two\nlines"),
        (Parameters(E_A=2, wave="znd"), "half typed"),
    ]
    assert (replaced[0].note, cursor) == ("an earlier trail", 1)


@settings(derandomize=True, max_examples=60, database=None)
@given(
    st.sampled_from(list(json.loads(SAMPLE))),
    st.recursive(
        st.none() | st.integers(-9, 9) | st.floats() | st.text(max_size=3),
        lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from(["index", "note"]), inner),
        max_leaves=4,
    ),
)
def test_any_damage_is_a_value_error_or_a_sound_trail(key, junk):
    try:
        stored = read_stored(json.dumps(json.loads(SAMPLE) | {key: junk}).encode())
    except ValueError:
        return
    assert 0 <= stored.cursor < len(stored.trail)


def test_a_bad_draft_does_not_cost_the_trail():
    for note, kept in ("x" * 20_000, "x" * MAX_NOTE), ("\ud83d", ""):
        record = json.loads(SAMPLE) | {"draft": {"index": 0, "note": note}}
        assert read_stored(json.dumps(record).encode()).trail[0].note == kept


def test_a_newer_record_is_refused_and_the_link_still_opens(tab):
    opened = tab("?q=0.2", SAMPLE.replace(b'"version":1', b'"version":2'))
    assert "it has version 2" in opened.state.notice[0]
    assert opened.app.trail == Trail([Parameters(0.2)])


def test_a_reload_resumes_and_only_changes_are_sent(tab):
    first = tab("?q=0.1&radius=5&front=1")
    for q in 0.2, 0.1, 0.4:
        first.app.parameters = Parameters(q)
    assert first.messages[-1]["splices"] == {
        "trail": [3, 0, [["q=0.4", ""]]],
        "replaced": [0, 0, []],
    }
    first.send("travel", index=2, point="q=0.1", navigation=1)
    first.state.history.annotate("again")
    assert first.messages[-1]["splices"]["trail"] == [2, 1, [["q=0.1", "again"]]]
    second = tab(*first.reloaded())
    assert (second.app.trail, second.state.link()) == (first.app.trail, first.state.link())
    assert (second.state.history.cursor, len(second.app.trail), second.state.radius) == (2, 4, 5)

    # Another link in the same tab adds to the trail, and so does a preset's, but only once.
    stored = second.reloaded()[1]
    assert tab("?q=0.45", stored).app.trail[:4] == first.app.trail
    preset = tab("?preset=small-k", stored)
    assert preset.app.trail == Trail([*first.app.trail, *PRESETS["small-k"].points])
    assert tab(*preset.reloaded()).app.trail == preset.app.trail


def test_a_step_of_the_tour_alone_is_taken_and_a_reload_does_not_repeat_it(tab):
    first = tab("?tour=wave&large=1")
    assert first.messages[-1]["query"] == "q=0.48&large=1&tour=wave"
    first.app.parameters = Parameters()
    assert tab(*first.reloaded()).app.trail == Trail([Parameters(0.48), Parameters()])


def test_a_full_trail_survives_and_the_address_still_follows(tab):
    points = [[f"q={0.1 + i % 2 / 10}", f"note {i}"] for i in range(MAX_POINTS)]
    record = dict(version=1, cursor=0, trail=points, replaced=[])
    opened = tab("?q=0.1", json.dumps(record).encode())
    opened.app.parameters = Parameters(0.4)
    assert opened.record == record
    assert opened.messages[-1]["query"] == "q=0.4"
