"""Finding a table's header under any title, its separator, and its row labels."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from operator import length_hint

from explorer.core.models import MODELS
from explorer.core.parameters import FIELDS, NUMBERS, Parameters
from explorer.table.columns import VERSIONS, column_name, is_label_heading
from explorer.table.errors import TableError, shown
from explorer.table.formulas import FORMULAS, cell_model, is_formula
from explorer.table.numbers import is_infinite, is_missing, is_number
from explorer.table.records import COMMENT_MARK, SPACES, is_comment, records

MAX_TITLE_ROWS = 100
_SAMPLE_ROWS = 20  # below a header, from which its layout is judged
# A header of one column fits them all. The first wins, so that 0,5 under it stays one cell.
_SEPARATORS = ";,\t|" + SPACES


@dataclass(frozen=True)
class Layout:
    """How to read the rows below a header.

    Attributes:
        row: the header's, as a spreadsheet numbers it.
        lines: how many lines lie above the first row below it.
        headings: one a column; empty for a column that has none, as for row labels.
        commented, quoted: how the header was written.
    """

    separator: str
    row: int
    lines: int
    headings: list[str]
    commented: bool
    quoted: bool

    @property
    def names(self) -> list[str | None]:
        """The Python name of each column."""
        return [column_name(heading) for heading in self.headings]

    def body(self, lines: Iterable[str]) -> Iterator[tuple[int, list[str] | csv.Error]]:
        """Yield the number and cells of the rows below the header that hold anything."""
        text_first = column_name(self.headings[0]) not in NUMBERS and self.separator != SPACES

        def skip(line: str) -> bool:  # where a row begins with text, "#1" may be that text
            marked = text_first and COMMENT_MARK.match(line)
            return is_comment(line) and not (marked and self.separator in line)

        below = records(islice(lines, self.lines, None), self.separator, skip)
        for row, cells in enumerate(below, self.row + 1):
            if isinstance(cells, csv.Error) or "".join(cells).strip():
                yield row, cells


def find_layout(lines: Iterable[str]) -> Layout:
    """Return the reading of the first lines that recognises the most columns."""
    head = list(islice(lines, MAX_TITLE_ROWS + 1 + _SAMPLE_ROWS))
    layouts = [layout for separator in _SEPARATORS for layout in _candidates(head, separator)]
    if not layouts:
        first = next(((row, line) for row, line in enumerate(head, 1) if line.strip()), None)
        if first is None:
            raise TableError("the file is empty, or begins with too many blank rows")
        raise TableError(
            f"no header found in {shown(first[1].strip())} or the rows below. A header names "
            f"some of {', '.join(FIELDS)}, separated by commas, semicolons, tabs or spaces",
            first[0],
        )
    best = max(layouts, key=lambda layout: _score(layout, head))
    _check_titles(head, best)
    return best


def is_label(cell: str) -> bool:
    """Whether `cell` may name a row. A number that is not whole is data that lost its heading."""
    return cell.strip().isdecimal() or not is_number(cell)


def _candidates(head: list[str], separator: str) -> Iterator[Layout]:
    found, unread = False, iter(head)
    for row, cells in enumerate(islice(records(unread, separator), MAX_TITLE_ROWS + 1), 1):
        if isinstance(cells, csv.Error) or not cells:
            continue
        lines = len(head) - length_hint(unread)
        if mark := COMMENT_MARK.match(cells[0]):
            rest = cells[0][mark.end() :].strip().strip('"')
            cells = [rest, *cells[1:]] if rest or separator != SPACES else cells[1:]
        elif found and any(map(is_number, cells)) and not any(map(column_name, cells)):
            return  # the data has begun
        headings = _headings(cells, separator)
        if any(column_name(heading) in FIELDS for heading in headings):
            layout = Layout(separator, row, lines, headings, bool(mark), '"' in head[lines - 1])
            fitted = _fitted(layout, head)
            # Many a title has the word "q" in it.
            if fitted or separator != SPACES or all(layout.names):
                found = found or not mark
                yield fitted or layout


def _headings(cells: list[str], separator: str) -> list[str]:
    headings: list[str] = []
    for cell in map(str.strip, cells):
        if separator == SPACES and headings and column_name(f"{headings[-1]} {cell}"):
            headings[-1] += f" {cell}"  # "heat release" is one heading
        else:
            headings.append("" if not any(headings) and is_label_heading(cell) else cell)
    return headings


def _fitted(layout: Layout, head: list[str]) -> Layout | None:
    """Return the layout in which the first row has numbers where it should, if there is one."""
    separators = layout.separator
    if layout.commented:  # typed apart from the rows, as for np.savetxt; but 0,5 is one number
        separators += ";\t"
        if layout.separator in ", \t":
            separators += ","
        separators += SPACES
    elif layout.separator == "," and FORMULAS.isdisjoint(layout.names):
        separators += SPACES  # as above Fortran's list-directed output
    for separator in separators:
        trial = replace(layout, separator=separator)
        rows = [row for row in islice(trial.body(head), _SAMPLE_ROWS) if isinstance(row[1], list)]
        if rows and _has_bare_labels(trial, head, rows):
            trial = replace(trial, headings=["", *trial.headings])
        if rows and _fits(trial, rows[0][1]):
            return trial
    return None


def _fits(layout: Layout, cells: list[str] | csv.Error) -> bool:
    names, text = layout.names, _text_columns(layout)
    if isinstance(cells, csv.Error) or len(cells) < len(names):
        return False
    if text.isdisjoint(names) and any(map(str.strip, cells[len(names) :])):
        return False
    first = next((i for i, name in enumerate(names) if name in NUMBERS), None)
    if FORMULAS.intersection(names) and (first is None or not cells[first].strip()):
        return True  # a formula may be the row's only value
    if first is None or (layout.separator == SPACES and text.intersection(names[:first])):
        return any(map(_is_value, cells))  # words may shift the columns
    return _is_value(cells[first])


def _text_columns(layout: Layout) -> set[str]:
    """Return the columns whose text may spill into further cells."""
    return {"note", *FORMULAS} if layout.separator == SPACES else {"note"}


def _is_value(cell: str) -> bool:
    """Whether `cell` is a number, or stands where a program had none to write."""
    return is_number(cell) or is_infinite(cell) or (is_missing(cell) and bool(cell.strip()))


def _is_text_value(name: str | None, cell: str) -> bool:
    """Whether `cell` is a formula or a model, as the column `name` wants."""
    if name == "model":
        return cell_model(cell) in MODELS
    return name in FORMULAS and is_formula(cell, name)


def _has_bare_labels(layout: Layout, head: list[str], rows: list) -> bool:
    """Whether the header is a cell short, as R writes it and pandas prints it.

    A cell too many may as well be a decimal comma or a lost heading, so more evidence is needed.
    """
    width, names = len(layout.headings), layout.names
    labels = [cells[0].strip() for _, cells in rows]
    extra = [len(cells) > width and bool(cells[width].strip()) for _, cells in rows]
    if not layout.headings[0] or not any(extra) or not all(map(is_label, labels)):
        return False
    header, first = head[layout.lines - 1], head[layout.lines + rows[0][0] - layout.row - 1]
    if layout.quoted and first.startswith('"') and all(extra):
        return True
    if names[0] in NUMBERS and not _is_value(rows[extra.index(True)][1][1]):
        return False
    if layout.separator == SPACES and not layout.commented:
        indent = len(header) - len(header.lstrip(" "))
        # Text needs a wider gap, or its first word would pass for a label.
        gap = "  " if names[0] in _text_columns(layout) else " "
        if first.startswith(labels[0] + gap) and len(labels[0]) <= indent:
            return True
    if not all(extra):
        return False
    if names[0] in NUMBERS and not any(map(_is_value, labels)):
        return True
    counted = [[str(start + i) for i in range(len(rows))] for start in (0, 1)]
    no_decimal_comma = layout.separator != "," or any("." in cells[1] for _, cells in rows)
    no_text = _text_columns(layout).isdisjoint(names)
    return no_decimal_comma and no_text and len(rows) > 1 and labels in counted


def _score(layout: Layout, head: list[str]) -> tuple[int, ...]:
    """Return the reasons to take this for the header, the weightiest first."""
    names = [column_name(heading) for heading in layout.headings if heading]
    saved = layout.row == 1 and any(name in VERSIONS for name in names)  # whatever its notes say
    words = not any(map(is_number, layout.headings))
    prose = layout.separator == SPACES and None in names
    _, cells = next(layout.body(head), (0, []))
    readable = isinstance(cells, list)
    above_data = not isinstance(cells, list) or any(
        is_number(cell) or any(_is_text_value(name, cell) for name in names) for cell in cells
    )
    count, all_known, plain = len(set(names) - {None}), None not in names, not layout.commented
    return saved, words, above_data, not prose, count, all_known, plain, -layout.row, readable


def _check_titles(head: list[str], layout: Layout) -> None:
    """Refuse to skip what may be data, or a value meant for every row, as if it were a title."""
    for separator in _SEPARATORS:
        titles = records(head[: layout.lines - 1], separator, is_comment)
        for row, record in enumerate(titles, 1):
            cells = [] if isinstance(record, csv.Error) else [c for c in record if c.strip()]
            named = [cell.strip() for cell in cells if column_name(cell) in {*FIELDS} - {"model"}]
            numbers = sum(map(is_number, cells))
            # "Model 2" and "model, Majda" are only titles.
            if len(cells) == 2 and _is_text_value(column_name(cells[0]), cells[1]):
                named, numbers = [cells[0].strip()], cell_model(cells[1]) != Parameters.model
            if separator == SPACES and (
                layout.separator != SPACES or numbers + len(named) < len(cells)
            ):
                continue  # a sentence
            if numbers and (named or numbers == len(cells) > 1):
                cause = f"values above the header in row {layout.row}; move them into its columns"
                raise TableError(cause, row, named[0] if named else "1")
