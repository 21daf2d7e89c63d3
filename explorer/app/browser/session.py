"""What a browser tab keeps for the dashboard: its trail, its address and its history."""

import json
from contextlib import suppress
from typing import Any, NamedTuple

from explorer.app.browser.bridge import Bridge
from explorer.app.engine.jobs import Job
from explorer.app.engine.state import State
from explorer.app.engine.tour import take_step
from explorer.core.parameters import Parameters
from explorer.trail import MAX_NOTE, Trail, TrailPoint
from explorer.trail.links import Link, from_query, names_a_place, to_query
from explorer.trail.presets import PRESETS

VERSION = 1
_TRAILS = ("trail", "replaced")


class Stored(NamedTuple):
    """`replaced` is the trail that the Restore button brings back."""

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
    """Return where two lists first differ, how many points go, and those that come."""
    shorter = min(len(old), len(new))
    head = next((i for i in range(shorter) if old[i] is not new[i]), shorter)
    tail = next((i for i in range(shorter - head) if old[~i] is not new[~i]), shorter - head)
    added = [[to_query(Link(p.parameters)), p.note] for p in new[head : len(new) - tail]]
    return [head, len(old) - head - tail, added]


def _holds(trail: Trail | None, index: object, p: Parameters) -> bool:
    points = trail or Trail()
    return isinstance(index, int) and 0 <= index < len(points) and points[index].parameters == p


class Session:
    """The kernel's half of session.js. Only changes are sent, since a trail can be megabytes."""

    def __init__(self, state: State, bridge: Bridge) -> None:
        self._state, self._bridge = state, bridge
        self._arrived = False
        self._trip = 0  # the last use of the browser's Back or Forward that has been followed
        self._serial = 0
        self._trail: Trail | None = None
        self._sent: dict[str, list[TrailPoint]] = {}
        self._last: dict[str, Any] = {}
        bridge.handlers |= {
            "arrive": self._arrive,
            "travel": self._travel,
            "repeat": self._repeat,
            "unkept": self._unkept,
        }

    def _arrive(self, message: dict[str, Any], data: bytes) -> None:
        if self._arrived:
            return self._repeat(message, data)
        self._arrived, state, faults = True, self._state, []
        state.history.observe(self._tell, "version")
        state.observe(self._tell, ["view", "committed"])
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
        state.history.replaced, state.history.cursor = stored.replaced or None, stored.cursor
        self._open(link, names_a_place(query), message.get("index"))
        if not (state.busy or state.walking):  # so that the defaults are never shown in its place
            state.scheduler.solve_now()
        if faults:
            state.notify(" ".join(faults), error=True)

    def _open(self, link: Link, placed: bool, index: Any) -> None:
        """Resume at the link's point of the trail, or add it. `index` is the history entry's."""
        state, trail = self._state, self._state.history.trail
        if not _holds(trail, index, link.parameters):
            if "tour" in link.view and not placed:
                return self._take_step(link)
            index = state.history.cursor
        start = list(PRESETS[link.preset].points) if link.preset else []
        begins_so = [point.parameters for point in trail[: len(start)]] == start
        if not (begins_so and _holds(trail, index, link.parameters)):
            return state.open_link(link)
        state.radius, state.preset = link.radius, link.preset
        state.revisit(index)
        state.view = dict(link.view)

    def _take_step(self, link: Link) -> None:
        state = self._state

        def take() -> None:
            take_step(state, link.view["tour"])
            state.set_view(link.view)

        def take_later(job: Job) -> None:
            state.scheduler.loading.join()
            with job.publishing():
                take()

        if state.scheduler.loading.is_alive():  # a wait for the compiler would leave the page blank
            state.jobs.start(self, take_later)
        else:
            take()

    def _travel(self, message: dict[str, Any], _: bytes) -> None:
        """Follow Back or Forward. An entry may be older than the present trail."""
        state, history, index = self._state, self._state.history, message["index"]
        self._trip = message["trip"]
        p = from_query(message["point"]).parameters
        if not _holds(history.trail, index, p) and _holds(history.replaced, index, p):
            earlier, history.replaced, state.preset = history.replaced, None, None
            history.replace(earlier or Trail())
        if _holds(history.trail, index, p):
            state.revisit(index)
        else:
            state.go(p)

    def _repeat(self, *_: object) -> None:
        self._sent, self._last = {}, {}
        self._tell(None)

    def _unkept(self, *_: object) -> None:
        self._state.notify(
            "This browser's storage is full or switched off, so a reload would lose the newest "
            "part of the trail. To keep it, save it from the Trail tab."
        )

    def _tell(self, _: object) -> None:
        state, history = self._state, self._state.history
        # A full trail refuses a point at which the page nevertheless rests.
        rests = state.committed and state.committed.parameters == state.parameters
        if not (_holds(history.trail, history.cursor, state.parameters) or rests):
            return
        if not 0 <= history.cursor < len(history.trail):
            return
        trails = {name: list(getattr(history, name) or ()) for name in _TRAILS}
        place = {
            "query": to_query(state.link()),
            "view": dict(state.view),
            "cursor": history.cursor,
            "trip": self._trip,
        }
        if place == self._last and trails == self._sent and history.trail is self._trail:
            return
        self._serial += 1
        self._bridge.send(
            place
            | {
                "type": "session",
                "version": VERSION,
                "serial": self._serial,
                "whole": not self._sent,
                "another": self._trail is not None and history.trail is not self._trail,
                "splices": {n: _splice(self._sent.get(n, []), trails[n]) for n in _TRAILS},
            }
        )
        self._trail, self._sent, self._last = history.trail, trails, place
