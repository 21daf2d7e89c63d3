"""A trail: the points that someone visited, each with a note, and its files."""

import io
import json
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import overload

from explorer.core.analysis import Verdict, analyze
from explorer.core.formula.capital_e import warn_of
from explorer.core.parameters import FIELDS, NAMES, Parameters, plain
from explorer.table import Row, Table, TableError, TableWarning
from explorer.table.columns import VERSIONS
from explorer.table.encoding import detect_encoding
from explorer.table.errors import shown
from explorer.table.formulas import parameter_cells
from explorer.table.trail_json import FORMAT, LIMITS, json_rows
from explorer.table.writing import StrPath, as_csv, text_cell, write_atomically

MAX_BYTES = LIMITS.bytes
"""The largest file that a trail is saved to or opened from: 4 MB."""
MAX_POINTS = LIMITS.rows
"""The most points in a trail: 10,000."""
MAX_NOTE = 10_000
"""The most characters in one note: 10,000."""

_VERSION = VERSIONS["trail_version"]
# Columns are only ever added on the right, so that no program's positions move.
_COLUMNS = (*NAMES, "note", "trail_version", *FIELDS[len(NAMES) :])


@dataclass(frozen=True)
class TrailPoint:
    """One point of a `Trail`. It is frozen: `Trail.annotate` changes a note.

    Attributes:
        parameters: The point's `Parameters`.
        note: Any text, of up to 10,000 characters (`MAX_NOTE`).

    Raises:
        TypeError: If `parameters` is not a `Parameters`.
        ValueError: If `note` is too long, or is not valid Unicode text.

    Examples:
        >>> from explorer import Parameters
        >>> from explorer.trail import TrailPoint
        >>> point = TrailPoint(Parameters(q=0.3, E_A=0), "past the edge")
        >>> print(point.note, point.verdict)
        past the edge no-wave
    """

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
    def verdict(self) -> Verdict:
        """The wave's `Verdict`. It is computed on first use, and is never stored in a file."""
        return analyze(self.parameters).verdict


class Trail:
    """A list of points in parameter space, each with a note, that can be saved and opened.

    It has `len`, iteration and `==`. An index gives a `TrailPoint`, and a slice a new trail. Set an
    explorer's `trail` to step through it there, or give it to `run_study`.

    Args:
        points: `Parameters` or `TrailPoint`s, up to 10,000 (`MAX_POINTS`). By default it is empty.

    Attributes:
        notice: For a trail read from a file whose encoding was guessed, a sentence that says so.
            Otherwise None.

    Raises:
        TypeError: If a point is neither a `Parameters` nor a `TrailPoint`.
        ValueError: If there are too many points.

    Examples:
        >>> from explorer import Parameters, Trail
        >>> trail = Trail(Parameters(q=q) for q in (0.1, 0.2, 0.3))
        >>> trail[-1].parameters.q
        0.3
        >>> trail[:2]
        <Trail of 2 points>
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
        """Add a point at the end.

        Args:
            parameters: The point.
            note: Its note, of up to 10,000 characters (`MAX_NOTE`).

        Raises:
            TypeError: If `parameters` is not a `Parameters`.
            ValueError: If the trail is full, or `note` is too long or is not text.

        Examples:
            >>> from explorer import Parameters, Trail
            >>> trail = Trail()
            >>> trail.append(Parameters(q=0.5), note="the CJ wave")
            >>> len(trail), trail[0].note
            (1, 'the CJ wave')
        """
        self._add(TrailPoint(parameters, note))

    def annotate(self, index: int, note: str) -> None:
        """Replace the note on a point.

        Args:
            index: The point's place, from 0. A negative one counts from the end.
            note: The new note, of up to 10,000 characters (`MAX_NOTE`).

        Raises:
            IndexError: If there is no such point.
            ValueError: If `note` is too long or is not text.

        Examples:
            >>> from explorer import Parameters, Trail
            >>> trail = Trail([Parameters()])
            >>> trail.annotate(-1, "the defaults")
            >>> trail[0].note
            'the defaults'
        """
        self._points[index] = replace(self._points[index], note=note)

    def clear(self) -> None:
        """Remove every point.

        Examples:
            >>> from explorer import Parameters, Trail
            >>> trail = Trail([Parameters()])
            >>> trail.clear()
            >>> len(trail)
            0
        """
        self._points.clear()

    def _add(self, point: TrailPoint) -> None:
        if len(self) >= MAX_POINTS:
            raise ValueError(f"the trail is full: the limit is {MAX_POINTS:,} points")
        self._points.append(point)

    @classmethod
    def load(cls, path: StrPath, *, encoding: str | None = None) -> "Trail":
        r"""Open a saved trail, or a table that was typed in a spreadsheet or written by a program.

        `explorer.table` says what a table may look like. Columns of results, such as a study's, are
        recognised and ignored.

        Args:
            path: A JSON or CSV file, of up to 4 MB (`MAX_BYTES`) and 10,000 points (`MAX_POINTS`).
            encoding: The name of the file's encoding, such as `"cp1253"`. By default UTF-8, UTF-16
                and UTF-32 are recognised, and a legacy code page is guessed.

        Returns:
            A new trail.

        Raises:
            TableError: If the file is too large, invalid or ambiguous, or is from a newer release.
                It names the row and column.
            OSError: If the file cannot be opened.

        Warns:
            TableWarning: If the encoding was guessed, or a formula has a lone capital E, which is
                read as 2.718.

        Examples:
            >>> from pathlib import Path
            >>> from explorer import Trail
            >>> _ = Path("typed.csv").write_text("q;EA;note\n0,2;1/8;watch the nose\n")
            >>> (point,) = Trail.load("typed.csv")
            >>> point.parameters.q, point.parameters.E_A, point.note
            (0.2, 0.125, 'watch the nose')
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
        r"""Open the content of a file, such as an upload, as `load` does.

        It never warns. A guessed encoding is reported in the trail's `notice`.

        Args:
            data: The content, of up to 4 MB (`MAX_BYTES`).
            name: The file's name. If it ends in `.json` the content must be JSON; otherwise the
                content decides.
            encoding: The name of the encoding. By default it is recognised or guessed.

        Returns:
            A new trail.

        Raises:
            TableError: If the content is too large, invalid or ambiguous, or is from a newer
                release.

        Examples:
            >>> from explorer import Trail
            >>> Trail.from_bytes(b"q,wave\n0.1,strong\n0.1,znd\n")
            <Trail of 2 points>
        """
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
        """Write the trail to a file, in UTF-8. Its numbers, formulas and notes come back exactly.

        The file is replaced atomically, so a failure leaves the old one intact.

        Args:
            path: Where to write. Its suffix, `.json` or `.csv`, chooses the format.

        Raises:
            ValueError: For any other suffix, or if the file would exceed 4 MB (`MAX_BYTES`).
            OSError: If the file cannot be written.

        Examples:
            >>> from explorer import Parameters, Trail
            >>> trail = Trail([Parameters(q=1 / 3)])
            >>> trail.save("trail.csv")
            >>> Trail.load("trail.csv") == trail
            True
        """
        suffix = Path(path).suffix.lower()
        if suffix not in (".json", ".csv"):
            raise ValueError(f"cannot save a trail as {Path(path).name!r}: use .json or .csv")
        write_atomically(path, self.to_json() if suffix == ".json" else self.to_csv())

    def to_json(self) -> str:
        """Export the trail as JSON.

        Returns:
            The text that `save` writes to a `.json` file. A point has `u_off`, `wave`, `phi`,
                `flux` and `model` only where they are not the defaults.

        Raises:
            ValueError: If it would exceed 4 MB (`MAX_BYTES`).

        Examples:
            >>> import json
            >>> from explorer import Parameters, Trail
            >>> json.loads(Trail([Parameters()]).to_json())["points"]
            [{'q': 0.3, 'E_A': 1.0, 'k': 1.0, 'D': 1.0, 'u_plus': 0.0, 'u_ig': 0.1, 'note': ''}]
        """
        points = [{**point.parameters.stated(), "note": point.note} for point in self]
        document = {"format": FORMAT, "version": _VERSION, "points": points}
        return _loadable(json.dumps(document, indent=1, ensure_ascii=False) + "\n")

    def to_csv(self) -> str:
        """Export the trail as CSV.

        A note or a formula that a spreadsheet would compute, or take for a number or a date, is
        written behind an apostrophe, which loading removes.

        Returns:
            The text that `save` writes to a `.csv` file. Write it as UTF-8, with its line ends
                kept.

        Raises:
            ValueError: If it would exceed 4 MB (`MAX_BYTES`).

        Examples:
            >>> from explorer import Parameters, Trail
            >>> for line in Trail([Parameters()]).to_csv().splitlines():
            ...     print(line)
            q,E_A,k,D,u_plus,u_ig,note,trail_version,u_off,wave,phi,flux,model
            0.3,1.0,1.0,1.0,0.0,0.1,,4,inf,strong,,,majda
        """
        return _loadable(as_csv(_COLUMNS, map(_cells, self)))


def _cells(point: TrailPoint) -> list[object]:
    cells = parameter_cells(point.parameters)
    cells |= {"note": text_cell(point.note), "trail_version": _VERSION}
    return [cells[name] for name in _COLUMNS]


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
