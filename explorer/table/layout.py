"""Finding a table's separator and its header, under any title."""

import csv
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from explorer.core.parameters import NAMES
from explorer.table.columns import VERSIONS, column_name
from explorer.table.errors import TableError, shown
from explorer.table.numbers import is_number

MAX_TITLE_ROWS = 100
# A header of one column fits them all. The first wins, so that 0,5 under it stays one cell.
_SEPARATORS = ";,\t|"


class Layout(NamedTuple):
    separator: str
    row: int
    headings: list[str]


def records(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str] | csv.Error]]:
    """Yield each row's number with its cells, or with the error that spoils it."""
    # Strict, because otherwise an unclosed quotation mark swallows the rows below it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    row = 0
    while True:
        row += 1
        try:
            yield row, next(reader)
        except csv.Error as error:
            yield row, error
        except StopIteration:
            return


def find_layout(lines: Iterable[str]) -> Layout:
    """Return the reading of the first lines that recognises the most columns."""
    head = list(islice(lines, MAX_TITLE_ROWS + 1))
    layouts = [layout for separator in _SEPARATORS for layout in _candidates(head, separator)]
    if not layouts:
        first = next(((row, line) for row, line in enumerate(head, 1) if line.strip()), None)
        if first is None:
            raise TableError("the file is empty, or begins with too many blank rows")
        raise TableError(
            f"no header found in {shown(first[1].strip())} or the rows below. A header names "
            f"some of {', '.join(NAMES)}, separated by commas, semicolons or tabs",
            first[0],
        )
    best = max(layouts, key=_merit)
    for separator in _SEPARATORS:
        for row, cells in islice(records(head, separator), best.row - 1):
            if isinstance(cells, list):
                _check_title(row, [cell for cell in cells if cell.strip()], best.row)
    return best


def _candidates(head: list[str], separator: str) -> Iterator[Layout]:
    found = False
    for row, cells in records(head, separator):
        if isinstance(cells, csv.Error):
            continue
        if found and any(map(is_number, cells)) and not any(map(column_name, cells)):
            return  # the data has begun
        if any(column_name(cell) in NAMES for cell in cells):
            found = True
            yield Layout(separator, row, [cell.strip() for cell in cells])


def _merit(layout: Layout) -> tuple[bool, bool, int, bool, int]:
    names = [column_name(heading) for heading in layout.headings if heading]
    wordy = not any(map(is_number, layout.headings))
    saved = layout.row == 1 and any(name in VERSIONS for name in names)  # whatever its notes say
    return saved, wordy, len(set(names) - {None}), None not in names, -layout.row


def _check_title(row: int, cells: list[str], header_row: int) -> None:
    """Refuse to skip what may be data, or a value meant for every row, as if it were a title."""
    numbers = sum(map(is_number, cells))
    named = [cell.strip() for cell in cells if column_name(cell) in NAMES]
    if numbers and (named or numbers == len(cells) > 1):
        cause = f"values above the header in row {header_row}; move them into its columns"
        raise TableError(cause, row, named[0] if named else "1")
