"""Formulas in cells, where they must stay text; and the names of models."""

import re

from explorer.core.formula.parse import tidy
from explorer.core.formula.tokens import SUBJECTS
from explorer.core.parameters import Parameters
from explorer.table.errors import shown
from explorer.table.numbers import is_missing
from explorer.table.writing import text_cell

FORMULAS = frozenset(SUBJECTS)  # the fields that are formulas
# What a spreadsheet makes of 1/2, which would pass for arithmetic, and of -u or =u.
_DATE = re.compile(r"\d{1,2}([-/])\d{1,2}\1(\d\d|\d{4})|\d{4}([-/])\d{1,2}\3\d{1,2}")
_FAILED = re.compile(r"#[^\sa-z]+[?!]|Err:\d+")


def formula_cell(formula: str | None) -> str:
    """Return the cell of a formula, which is empty for the built-in function."""
    return text_cell(formula or "")


def parameter_cells(p: Parameters) -> dict[str, object]:
    """Return the cell of each field."""
    return vars(p) | {name: formula_cell(getattr(p, name)) for name in FORMULAS}


def typed_formulas(p: Parameters) -> list[tuple[str, str]]:
    """Return the symbol and the text of each formula that is not built in."""
    return [(one.symbol, text) for name, one in SUBJECTS.items() if (text := getattr(p, name))]


def cell_model(cell: str) -> str:
    """Spell a model's name as `Parameters` does, as for "Rosales–Majda"."""
    return re.sub(r"[\s_\-\u2010-\u2015\u2212]+", "-", cell.strip().lower())


def cell_formula(cell: str, field: str) -> str | None:
    """Undo `formula_cell`, or raise a ValueError for what is no formula."""
    if is_missing(text := cell.strip()):
        return None
    if _DATE.fullmatch(text) or _FAILED.fullmatch(text):
        raise ValueError(
            f"{shown(text)} looks like a spreadsheet's date or error: "
            "type the formula behind an apostrophe, as in '1/2"
        )
    return tidy(text.removeprefix("'"), field)


def is_formula(cell: str, field: str) -> bool:
    try:
        return cell_formula(cell, field) is not None
    except ValueError:
        return False
