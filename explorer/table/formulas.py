"""An ignition function in a cell, where it must stay text."""

import re

from explorer.core.formula.parse import tidy
from explorer.table.errors import shown
from explorer.table.numbers import is_missing
from explorer.table.writing import text_cell

# What a spreadsheet makes of 1/2, which would pass for arithmetic, and of -u or =u.
_DATE = re.compile(r"\d{1,2}([-/])\d{1,2}\1(\d\d|\d{4})|\d{4}([-/])\d{1,2}\3\d{1,2}")
_FAILED = re.compile(r"#[^\sa-z]+[?!]|Err:\d+")


def formula_cell(phi: str | None) -> str:
    """Return the cell of a formula, which is empty for the built-in function."""
    return text_cell(phi or "")


def cell_formula(cell: str) -> str | None:
    """Undo `formula_cell`, or raise a ValueError for what is no formula."""
    if is_missing(text := cell.strip()):
        return None
    if _DATE.fullmatch(text) or _FAILED.fullmatch(text):
        raise ValueError(
            f"{shown(text)} looks like a spreadsheet's date or error: "
            "type the formula behind an apostrophe, as in '1/2"
        )
    return tidy(text.removeprefix("'"))


def is_formula(cell: str) -> bool:
    try:
        return cell_formula(cell) is not None
    except ValueError:
        return False
