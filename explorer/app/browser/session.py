"""A dashboard's session: the trail, address and history that its browser tab keeps.

The tab sends "arrive" with its address and stored record, and "travel" for Back or Forward. The
kernel sends "session" at each change. The tab sends "repeat" if it has missed one of those, and
"not-stored" if it cannot store it.
"""

import json
from contextlib import suppress
from typing import Any, NamedTuple

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.app.engine.tour import open_step
from explorer.core.parameters import Parameters
from explorer.trail import MAX_NOTE, Trail, TrailPoint
from explorer.trail.links import Link, from_query, names_a_place, to_query
from explorer.trail.presets import PRESETS

VERSION = 1
_TRAILS = ("trail", "replaced")


class Stored(NamedTuple):
    """A tab's record. `replaced` is the trail that the Restore button brings back."""

    trail: Trail
    replaced: Trail
    cursor: int


def read_stored(data: bytes) -> Stored:
    """Read a tab's record, or raise a ValueError."""
    try:
        record = json.loads(data)
        if (version := record["version"]) != VERSION:
            raise ValueError(f"it has version {version!r:.20}, and this release reads {VERSION}")
        trail, replaced = (
            Trail(TrailPoint(from_query(query).parameters, note) for query, note in record[name])
            for name in _TRAILS
        )
        cursor = range(len(trail))[record["cursor"]]
        if draft := record.get("draft"):
            with suppress(ValueError):  # a note that would have been refused
                trail.annotate(draft["index"], draft["note"][:MAX_NOTE])
    except (LookupError, TypeError, AttributeError, RecursionError, json.JSONDecodeError):
        raise ValueError("it is damaged") from None
    return Stored(trail, replaced, cursor)


def _splice(old: list[TrailPoint], new: list[TrailPoint]) -> list[Any]:
    """Return the arguments of JavaScript's `splice` that turn one list into the other."""
    shorter = min(len(old), len(new))
    head = next((i for i in range(shorter) if old[i] is not new[i]), shorter)
    tail = next((i for i in range(shorter - head) if old[~i] is not new[~i]), shorter - head)
    added = [[to_query(Link(p.parameters)), p.note] for p in new[head : len(new) - tail]]
    return [head, len(old) - head - tail, added]


def _has_at(trail: Trail, index: object, p: Parameters) -> bool:
    """Whether the point at this index is `p`. An index from the browser may be anything."""
    return isinstance(index, int) and 0 <= index < len(trail) and trail[index].parameters == p


class Session:
    """The kernel's half of session.js. Only changes are sent, since a trail can be megabytes."""

    def __init__(self, state: State, bridge: Bridge) -> None:
        self._state, self._bridge = state, bridge
        self._arrived = False
        self._navigation = 0  # the tab's number for the last Back or Forward that was followed
        self._serial = 0
        self._sent_trail: Trail | None = None
        self._sent_points: dict[str, list[TrailPoint]] = {}
        self._sent_place: dict[str, Any] = {}
        bridge.handlers |= {
            "arrive": self._arrive,
            "travel": self._go_back_or_forward,
            "repeat": self._send_all,
            "not-stored": self._warn_not_stored,
        }

    def _arrive(self, message: dict[str, Any], data: bytes) -> None:
        if self._arrived:
            return self._send_all(message, data)
        self._arrived, state, faults = True, self._state, []
        state.history.observe(self._send_changes, "version")
        state.observe(self._send_changes, ["view", "committed"])
        stored, query = Stored(Trail(), Trail(), -1), str(message["query"])
        try:
            stored = read_stored(data) if data else stored
        except ValueError as error:
            faults.append(f"The trail that this tab kept could not be opened: {error}.")
        try:
            link = from_query(query)
        except ValueError as error:
            link, query = Link(), ""
            faults.append(f"The link was not understood, so these are the defaults: {error}.")
        state.history.replace(stored.trail)
        state.history.replaced, state.history.cursor = stored.replaced, stored.cursor
        self._open(link, names_a_place(query), message.get("index"))
        if not (state.busy or state.walking):  # so that the defaults are never shown in its place
            state.scheduler.solve_now()
        if faults:
            state.notify(" ".join(faults), error=True)

    def _open(self, link: Link, has_place: bool, index: Any) -> None:
        """Resume at the link's point of the trail, or add it. `index` is the history entry's."""
        state, trail = self._state, self._state.history.trail
        if not _has_at(trail, index, link.parameters):
            if "tour" in link.view and not has_place:
                return self._open_step(link)
            index = state.history.cursor
        points = PRESETS[link.preset].points if link.preset else ()
        has_preset = {point.parameters for point in trail}.issuperset(points)
        if not (has_preset and _has_at(trail, index, link.parameters)):
            return state.open_link(link)
        state.radius, state.preset = link.radius, link.preset
        state.revisit(index)
        state.view = dict(link.view)

    def _open_step(self, link: Link) -> None:
        state, loading = self._state, self._state.scheduler.loading

        def open_later(job: Job) -> None:
            loading.join()
            with job.publishing():
                open_step(state, link)

        if loading.is_alive():  # a wait for the compiler here would leave the page blank
            state.jobs.start(self, open_later)
        else:
            open_step(state, link)

    def _go_back_or_forward(self, message: dict[str, Any], _: bytes) -> None:
        """The browser's history entry may belong to the trail before the present one."""
        state, history, index = self._state, self._state.history, message["index"]
        self._navigation = message["navigation"]
        p = from_query(message["point"]).parameters
        if not _has_at(history.trail, index, p) and _has_at(history.replaced, index, p):
            earlier, history.replaced, state.preset = history.replaced, Trail(), None
            state.walker.leave()
            history.replace(earlier)
        if _has_at(history.trail, index, p):
            state.revisit(index)
        else:
            state.go(p)

    def _send_all(self, *_: object) -> None:
        self._sent_points, self._sent_place = {}, {}
        self._send_changes(None)

    def _warn_not_stored(self, *_: object) -> None:
        self._state.notify(
            "This browser's storage is full or switched off, so a reload would lose the newest "
            "part of the trail. To keep it, save it from the Trail tab."
        )

    def _send_changes(self, _: object) -> None:
        state, history = self._state, self._state.history
        on_cursor = _has_at(history.trail, history.cursor, state.parameters)
        # A full trail refuses a committed point, but the address still follows it.
        committed = state.committed and state.committed.parameters == state.parameters
        if not (on_cursor or (committed and 0 <= history.cursor < len(history.trail))):
            return
        trails = {name: list(getattr(history, name)) for name in _TRAILS}
        query, view = to_query(state.link()), dict(state.view)
        place = dict(query=query, view=view, cursor=history.cursor, navigation=self._navigation)
        same_trail = history.trail is self._sent_trail
        if same_trail and (trails, place) == (self._sent_points, self._sent_place):
            return
        self._serial += 1
        changes = {
            "full": not self._sent_points,
            "is_new_trail": self._sent_trail is not None and not same_trail,
            "splices": {n: _splice(self._sent_points.get(n, []), trails[n]) for n in _TRAILS},
        }
        header = {"type": "session", "version": VERSION, "serial": self._serial}
        self._bridge.send(header | place | changes)
        self._sent_trail, self._sent_points, self._sent_place = history.trail, trails, place
