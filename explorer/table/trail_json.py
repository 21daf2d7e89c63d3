"""Reading a trail's JSON file, which serves as a table of points too."""

import json
from collections.abc import Iterator
from typing import Any

from explorer.core.parameters import FIELDS
from explorer.table.columns import check_headings, check_version, column_name
from explorer.table.errors import TableError, shown
from explorer.table.formulas import FORMULAS
from explorer.table.reader import Limits, Row, joined_notes, make_parameters

FORMAT = "majda-explorer-trail"
LIMITS = Limits(bytes=4_000_000, rows=10_000)  # an upload must fit in one websocket message


def json_rows(data: bytes | memoryview, encoding: str) -> Iterator[Row]:
    """Yield the points of a JSON trail. A point's row is its number, from 1."""
    try:
        document = json.loads(str(data, encoding), object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise TableError(f"the file is not valid JSON: {error}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise TableError(f'the file is not a trail: it lacks "format": "{FORMAT}"')
    check_version(document.get("version"), "trail_version")
    if unknown := sorted(document.keys() - {"format", "version", "points"}):
        raise TableError(f"unknown key {shown(unknown[0])}: a trail has format, version and points")
    if not isinstance(points := document.get("points"), list):
        raise TableError('the trail has no list of "points"')
    LIMITS.check_rows(len(points))
    for row, point in enumerate(points, 1):
        if not isinstance(point, dict) or "" in point:
            raise TableError(f'a point must look like {{"q": 0.3}}, not {shown(point)}', row)
        check_headings(list(point), row)
        values = {
            name: value for key, value in point.items() if (name := column_name(key)) in FIELDS
        }
        for name in "u_off", "model":  # programs write null for infinity, and for what is missing
            if values.get(name, "") is None:
                del values[name]
        for name in FORMULAS:
            if isinstance(formula := values.get(name), str) and not formula.strip():
                del values[name]
        notes = [v for key, v in point.items() if column_name(key) == "note" and v is not None]
        p = make_parameters(values, row, {})
        for note in notes:
            if not isinstance(note, str):
                raise TableError(f"a note must be text, not {shown(note)}", row, "note")
        yield Row(row, p, joined_notes(notes), {})


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"{shown(key)} is given twice")
        found[key] = value
    return found
