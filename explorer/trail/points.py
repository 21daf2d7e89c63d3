"""A trail: the points that someone visited, each with a note, and its files."""

import csv
import io
import json
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, overload

from explorer.core.formula.capital_e import warn_of
from explorer.core.parameters import FIELDS, NAMES, Parameters, plain
from explorer.table import Row, Table, TableError, TableWarning
from explorer.table.columns import VERSIONS
from explorer.table.encoding import detect_encoding
from explorer.table.errors import shown
from explorer.table.formulas import formula_cell
from explorer.table.trail_json import FORMAT, LIMITS, json_rows
from explorer.table.writing import StrPath, text_cell, write_atomically

if TYPE_CHECKING:
    from explorer.core.analysis import Verdict

MAX_BYTES, MAX_POINTS = LIMITS
MAX_NOTE = 10_000  # characters

_VERSION = VERSIONS["trail_version"]


@dataclass(frozen=True)
class TrailPoint:
    """One point of a trail."""

    parameters: Parameters
    note: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.parameters, Parameters):
            raise TypeError(f"a trail holds Parameters, not {shown(self.parameters)}")
        object.__setattr__(self, "note", plain(self.note))
        if not isinstance(self.note, str):
            raise ValueError(f"a note must be text, not {shown(self.note)}")
        if len(self.note) > MAX_NOTE:
            raise ValueError(f"the note is too long: the limit is {MAX_NOTE:,} characters")
        if re.search("[\ud800-\udfff]", self.note):
            raise ValueError("the note is not valid Unicode: it holds half of a surrogate pair")

    @cached_property
    def verdict(self) -> "Verdict":
        """The verdict, computed on first use and never read from a file."""
        from explorer.core.analysis import analyze

        return analyze(self.parameters).verdict


class Trail:
    """A sequence of up to MAX_POINTS points.

    Attributes:
        notice: for a trail read from a file whose encoding was guessed, a sentence that says so.
    """

    def __init__(self, points: Iterable[Parameters | TrailPoint] = ()) -> None:
        self._points: list[TrailPoint] = []
        self.notice: str | None = None
        for point in points:
            self._add(point if isinstance(point, TrailPoint) else TrailPoint(point))

    def __iter__(self) -> Iterator[TrailPoint]:
        return iter(self._points)

    def __len__(self) -> int:
        return len(self._points)

    @overload
    def __getitem__(self, index: int) -> TrailPoint: ...
    @overload
    def __getitem__(self, index: slice) -> "Trail": ...
    def __getitem__(self, index: int | slice) -> "TrailPoint | Trail":
        return Trail(self._points[index]) if isinstance(index, slice) else self._points[index]

    def __eq__(self, other: object) -> bool:
        return self._points == other._points if isinstance(other, Trail) else NotImplemented

    def __repr__(self) -> str:
        return f"<Trail of {len(self)} point{'' if len(self) == 1 else 's'}>"

    def append(self, parameters: Parameters, note: str = "") -> None:
        """Add a point at the end. Raises ValueError if the trail is full."""
        self._add(TrailPoint(parameters, note))

    def annotate(self, index: int, note: str) -> None:
        """Replace the note on a point."""
        self._points[index] = replace(self._points[index], note=note)

    def clear(self) -> None:
        """Remove every point."""
        self._points.clear()

    def _add(self, point: TrailPoint) -> None:
        if len(self) >= MAX_POINTS:
            raise ValueError(f"the trail is full: the limit is {MAX_POINTS:,} points")
        self._points.append(point)

    @classmethod
    def load(cls, path: StrPath, *, encoding: str | None = None) -> "Trail":
        """Open a saved trail, or a table typed in a spreadsheet.

        Warns with a TableWarning if the code page had to be guessed; `encoding` names it instead.
        It also warns if a formula has a lone capital E.

        Raises:
            TableError: a ValueError with the row and column of what is invalid or ambiguous.
        """
        with Path(path).expanduser().open("rb") as file:
            trail = cls.from_bytes(file.read(MAX_BYTES + 1), Path(path).name, encoding=encoding)
        if trail.notice:
            warnings.warn(trail.notice, TableWarning, stacklevel=2)
        warn_of((point.parameters.phi for point in trail), TableWarning)
        return trail

    @classmethod
    def from_bytes(
        cls, data: bytes | memoryview, name: str = "", *, encoding: str | None = None
    ) -> "Trail":
        """Open the content of a file called `name`, as `load` does, but with no warning."""
        LIMITS.check_size(len(data))
        file = io.BytesIO(data)
        codec, notice = (encoding, None) if encoding else detect_encoding(file)
        try:
            text = str(data, codec, "replace")
        except LookupError:
            raise TableError(f"unknown encoding {shown(codec)}; try cp1252") from None
        if name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text):
            rows = json_rows(data, codec)
        else:
            rows = iter(Table(file, LIMITS, codec))
        trail = cls(map(_point, rows))
        trail.notice = notice
        return trail

    def save(self, path: StrPath) -> None:
        """Write the trail as .json or .csv, by the suffix. A failure leaves the old file intact."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".json", ".csv"):
            raise ValueError(f"cannot save a trail as {Path(path).name!r}: use .json or .csv")
        write_atomically(path, self.to_json() if suffix == ".json" else self.to_csv())

    def to_json(self) -> str:
        """Return the content of a .json file."""
        points = [{**point.parameters.stated(), "note": point.note} for point in self]
        document = {"format": FORMAT, "version": _VERSION, "points": points}
        return _loadable(json.dumps(document, indent=1, ensure_ascii=False) + "\n")

    def to_csv(self) -> str:
        """Return the content of a .csv file, to be written as UTF-8 with its line ends kept."""
        text = io.StringIO()
        # Columns are only ever added on the right, so that no program's positions move.
        writer = csv.DictWriter(text, [*NAMES, "note", "trail_version", *FIELDS[len(NAMES) :]])
        writer.writeheader()
        for point in self:
            texts = {"note": text_cell(point.note), "phi": formula_cell(point.parameters.phi)}
            writer.writerow({**vars(point.parameters), **texts, "trail_version": _VERSION})
        return _loadable(text.getvalue())


def _loadable(text: str) -> str:
    if len(text.encode()) > MAX_BYTES:
        raise ValueError(
            f"the trail is too large to save: the limit is {MAX_BYTES / 1e6:g} MB. "
            "Shorten its notes, or save it in parts"
        )
    return text


def _point(row: Row) -> TrailPoint:
    try:
        return TrailPoint(row.parameters, row.note)
    except ValueError as error:
        raise TableError(str(error), row.number, "note") from None
