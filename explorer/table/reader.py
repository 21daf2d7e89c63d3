"""Reading a table of parameters, a row at a time."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, BinaryIO, NamedTuple

from explorer.core.formula.parse import parse
from explorer.core.kinds import KINDS
from explorer.core.models import MODELS
from explorer.core.parameters import FIELDS, Parameters
from explorer.table.columns import VERSIONS, check_headings, check_version
from explorer.table.encoding import detect_encoding
from explorer.table.errors import TableError, shown
from explorer.table.formulas import FORMULAS, cell_formula, cell_model
from explorer.table.layout import Layout, find_layout, is_label
from explorer.table.numbers import is_infinite, is_missing, parse_number
from explorer.table.records import SPACES
from explorer.table.writing import cell_text

_UNDECODED = re.compile("[\udc80-\udcff]")
# A missing note as R, pandas and MATLAB print it. In CSV only R, which quotes headings, marks one.
_NO_TEXT = {"NA", "NaN", "nan", "<NA>", "None", "<missing>"}


class Limits(NamedTuple):
    r"""The largest table that a `Table` accepts. Both are checked before any number is read.

    Attributes:
        bytes: The size of the file.
        rows: The number of rows below the header.

    Examples:
        >>> import io
        >>> from explorer.table import Limits, Table
        >>> list(Table(io.BytesIO(b"q\n0.1\n0.2\n"), Limits(bytes=1000, rows=1)))
        Traceback (most recent call last):
        explorer.table.errors.TableError: row 3: too many rows: the limit is 1 points
    """

    bytes: int
    rows: int

    def check_size(self, size: int) -> None:
        if size > self.bytes:
            raise TableError(f"the file is too large: the limit is {self.bytes / 1e6:,g} MB")

    def check_rows(self, rows: int, row: int | None = None) -> None:
        if rows > self.rows:
            raise TableError(f"too many rows: the limit is {self.rows:,} points", row)


class Row(NamedTuple):
    r"""One row of a `Table`.

    Attributes:
        number: The row as a spreadsheet numbers it, from 1.
        parameters: Its point. A parameter that has no column takes its default.
        note: Its note, or `""`. Several columns of notes are joined with `"; "`.
        cells: The text of each cell, by its column's Python name, such as `"E_A"` or `"verdict"`.

    Examples:
        >>> import io
        >>> from explorer.table import Limits, Table
        >>> (row,) = Table(io.BytesIO(b"EA,comment\n1/8,a bench\n"), Limits(bytes=1000, rows=10))
        >>> row.number, row.parameters.E_A, row.note, row.cells["E_A"]
        (2, 0.125, 'a bench', '1/8')
    """

    number: int
    parameters: Parameters
    note: str
    cells: dict[str, str]


class Table:
    r"""A table of parameters, which yields a `Row` at a time, in constant memory.

    Iterate to the end before using any row: whether `1,250` was ambiguous is known only then.

    Args:
        file: A seekable file, open for reading bytes. It stays yours to close.
        limits: The largest size and number of rows to accept.
        encoding: The name of the file's encoding, such as `"cp1253"`. By default UTF-8, UTF-16 and
            UTF-32 are recognised, and a legacy code page is guessed.

    Attributes:
        notice: If the encoding was guessed, a sentence that says so. Otherwise None.

    Raises:
        TableError: At once, if the file is too large or is a workbook. While iterating, for
            anything that is invalid or ambiguous, with its row and column.

    Examples:
        >>> import io
        >>> from explorer.table import Limits, Table
        >>> file = io.BytesIO(b"# q E_A\n0.1 1\n0.2 2\n")
        >>> rows = list(Table(file, Limits(bytes=10**6, rows=1000)))
        >>> [(row.parameters.q, row.parameters.E_A) for row in rows]
        [(0.1, 1.0), (0.2, 2.0)]
    """

    def __init__(self, file: BinaryIO, limits: Limits, encoding: str | None = None) -> None:
        limits.check_size(file.seek(0, io.SEEK_END))
        self._file, self._limits = file, limits
        self._encoding, self.notice = (encoding, None) if encoding else detect_encoding(file)

    def __iter__(self) -> Iterator[Row]:
        self._file.seek(0)
        try:
            text = io.TextIOWrapper(self._file, self._encoding, "surrogateescape", newline="")
        except LookupError:
            raise TableError(f"unknown encoding {shown(self._encoding)}; try cp1252") from None
        try:
            layout = find_layout(text)
            # Counting is far quicker than parsing, so a table that is too long is refused at once.
            for count, (row, _) in enumerate(_body(text, layout), 1):
                self._limits.check_rows(count, row)
            yield from _rows(text, layout)
        except UnicodeError:
            raise TableError(f"the file is cut short or is not {self._encoding} text") from None
        finally:
            if not self._file.closed:
                text.detach()  # the file stays the caller's to close


def _body(text: io.TextIOWrapper, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows below the header that are not blank."""
    text.seek(0)
    for row, cells in layout.body(text):
        if isinstance(cells, csv.Error):
            cause = f"a cell is too long or its quotation marks do not match ({cells})"
            raise TableError(cause, row)
        yield row, cells


def _rows(text: io.TextIOWrapper, layout: Layout) -> Iterator[Row]:
    parser, body = _RowParser(layout), _body(text, layout)
    first = list(islice(body, 1))
    if first:  # a newer version explains unknown columns, so it is checked before them
        parser.check_versions(*first[0])
    check_headings(layout.headings, layout.row)
    if not first and not parser.versions:  # an empty trail, once saved, must open again
        raise TableError("the table has no rows below its header", layout.row)
    for row, cells in chain(first, body):
        yield parser.parse(row, cells)
    parser.check_marks()


def make_parameters(values: dict[str, Any], row: int, headings: dict[str, str]) -> Parameters:
    """Return Parameters, or raise a TableError at the column that is out of range."""
    try:
        return Parameters(**values)  # type: ignore[arg-type]
    except ValueError as error:
        name = str(error).split()[0]
        hint = "" if name in values else f" ({name} is not given, so it took its default)"
        raise TableError(f"{error}{hint}", row, headings.get(name, name)) from None


def joined_notes(notes: Iterable[str]) -> str:
    """Return the texts of several columns of notes as one note."""
    return "; ".join(filter(None, notes))


class _RowParser:
    """Turns cells into rows, and remembers which decimal marks they used."""

    def __init__(self, layout: Layout) -> None:
        names = layout.names
        self.positions = {name: i for i, name in enumerate(names) if name}
        self.headings = {name: layout.headings[i] for name, i in self.positions.items()}
        self.versions = [name for name in VERSIONS if name in self.positions]
        self.named = {i for i, name in enumerate(names) if name}
        self.notes = [i for i, name in enumerate(names) if name == "note"]
        self.labels = min(self.named)  # how many columns on the left have no heading
        self.layout = layout
        self.spaced = layout.separator == SPACES
        self.no_text = _NO_TEXT if self.spaced else {"NA"} if layout.quoted else set()
        self.width = len(names)
        marks = {",": ".", ";": ",", SPACES: "."}
        self.usual_mark = marks.get(layout.separator, "") if self.width > 1 else "."
        self.sure_marks: set[str] = set()
        self.doubts: dict[str, tuple[int, str, str]] = {}

    def parse(self, row: int, cells: list[str]) -> Row:
        if self.spaced and len(cells) > self.width:
            self._join_words(row, cells)
        self.check_versions(row, cells)
        cells += [""] * (self.width - len(cells))
        if len(cells) > len(self.named):
            self._check_unnamed(row, cells)
        for i in self.named:
            if not cells[i].isascii() and _UNDECODED.search(cells[i]):
                cause = "the text is not UTF-8 and its encoding is unclear: save it as CSV UTF-8"
                raise TableError(cause, row, self.layout.headings[i])
        by_name = {name: cells[i] for name, i in self.positions.items()}
        parameters = make_parameters(self._values(row, by_name), row, self.headings)
        return Row(row, parameters, joined_notes(self._note(cells[i]) for i in self.notes), by_name)

    def _join_words(self, row: int, cells: list[str]) -> None:
        """Make one cell of a note, or else a formula, that has no quotation marks round it."""
        if len(self.notes) > 1:
            return
        formulas = {at: name for name, at in self.positions.items() if name in FORMULAS}
        for first in self.notes or sorted(formulas):
            end = first + len(cells) - self.width + 1
            joined = [*cells[:first], " ".join(cells[first:end]), *cells[end:]]
            others = [at for at in formulas if at != first and not is_missing(joined[at])]
            if self.notes and (beside := [at for at in others if abs(at - first) == 1]):
                cause = "the formula may run into the note: put quotation marks round text"
                raise TableError(f"{cause} with spaces", row, self.headings[formulas[beside[0]]])
            if self.notes or not others:
                cells[:] = joined
                return

    def _note(self, cell: str) -> str:
        if self.versions and not self.labels and not self.layout.quoted:  # as saved, and exact
            return cell_text(cell)
        text = cell_text(cell) if self.versions else cell.strip()
        return "" if text in self.no_text else text

    def _values(self, row: int, cells: dict[str, str]) -> dict[str, float | str]:
        given = {name: cells[name] for name in FIELDS if name in cells}
        wave = "" if is_missing(cell := given.pop("wave", "")) else cell.strip().lower()
        values: dict[str, float | str] = {"wave": wave} if wave else {}
        optional = ["u_off", *(KINDS[wave].ignored if wave in KINDS else ())]
        if not is_missing(cell := given.pop("model", "")):
            model = values["model"] = cell_model(cell)
            optional += MODELS[model].ignored if model in MODELS else ()
        if flux := self._formula(row, "flux", given.pop("flux", "")):
            values["flux"] = flux
        if phi := self._formula(row, "phi", given.pop("phi", "")):
            values["phi"] = phi
            if "E_A" not in parse(phi).names:
                optional.append("E_A")
        for name, cell in given.items():
            left_out = name in optional and is_missing(cell)
            if not (left_out or (name == "u_off" and is_infinite(cell))):
                values[name] = self._number(row, name, cell)
        return values

    def check_versions(self, row: int, cells: list[str]) -> None:
        for name in self.versions:
            position = self.positions[name]
            # A row added by hand to a saved file has no version.
            if position < len(cells) and not is_missing(cell := cells[position].strip()):
                whole = re.fullmatch(r"(\d{1,9})([.,]0*)?", cell)
                check_version(int(whole[1]) if whole else cell, name, row)

    def check_marks(self) -> None:
        """Refuse 1,250 or 1.250 unless the rest of the table shows that the mark is decimal."""
        for mark, (row, name, cell) in self.doubts.items():
            if (self.sure_marks or set(self.usual_mark)) != {mark}:
                raise TableError(
                    f"{shown(cell)} is ambiguous: {mark!r} may mark decimals or thousands; "
                    f"write {cell.replace(mark, '')} or {cell}0",
                    row,
                    self.headings[name],
                )

    def _check_unnamed(self, row: int, cells: list[str]) -> None:
        for position, cell in enumerate(cells):
            label = position < self.labels and is_label(cell)
            if position not in self.named and cell.strip() and not label:
                raise TableError(
                    f"{shown(cell)} is in a column with no heading; name or remove the column, "
                    "or put quotation marks round a cell that holds the separator",
                    row,
                    str(position + 1),
                )

    def _formula(self, row: int, name: str, cell: str) -> str | None:
        try:
            return cell_formula(cell, name)
        except ValueError as error:
            raise TableError(str(error), row, self.headings[name]) from None

    def _number(self, row: int, name: str, cell: str) -> float:
        if is_missing(cell):
            what = f"{shown(cell)} is not a number" if cell.strip() else "the cell is empty"
            cause = f"{what}; fill in the missing value, or remove the column to use the default"
            raise TableError(cause, row, self.headings[name])
        try:
            value, mark, doubtful = parse_number(cell)
        except ValueError as error:
            raise TableError(f"{shown(cell)} {error}", row, self.headings[name]) from None
        if doubtful:
            self.doubts.setdefault(mark, (row, name, cell.strip()))
        elif mark:
            self.sure_marks.add(mark)
        return value
