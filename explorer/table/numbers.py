"""Numbers as people type them: 0.125, 0,125, 1/8, 1.25e-1, and Fortran's 1.25D-01."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_PLAIN = str.maketrans("−⁄．，／\xa0\u202f\u2009’", "-/.,/   '")
_DECIMAL = re.compile(r"[+-]?(\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")
# Fortran marks an exponent with D or Q, and with no letter at all if it has three digits.
_FORTRAN = re.compile(r"([+-]?[\d.]+)[dDqQ]([+-]?\d+)|([+-]?\d?\.\d+)([+-][1-3]\d\d)")
_MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "<missing>", "none", "null"}
_INFINITY = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_DATE = re.compile(r"\d+([-/.])\d+\1\d+.*|\d+[-. ]+[^\W\d]{3,}\.?|[^\W\d]{3}-\d+|0\d/\d\d")


class Number(NamedTuple):
    value: float
    mark: str = ""  # the decimal mark that it was read with, if any
    doubtful: bool = False  # the mark may instead separate thousands, as in 1,250


@lru_cache(maxsize=1024)  # tables repeat their values
def parse_number(cell: str) -> Number:
    """Read one cell, or raise a ValueError whose message completes "<the cell> …"."""
    text = cell.translate(_PLAIN).strip()
    if len(text) == 1 and text in "½⅓⅔¼¾⅕⅛⅜⅝⅞":
        return Number(unicodedata.numeric(text))
    if _DATE.fullmatch(text) and not _GROUPED.fullmatch(text):
        raise ValueError(
            "is not a number but looks like a date; a spreadsheet does that to 1/8, so type 0.125"
        )
    top, slash, bottom = text.partition("/")
    if not slash:
        return _decimal(text)
    above, below = _decimal(top.strip()), _decimal(bottom.strip())
    if below.value == 0:
        raise ValueError("divides by zero")
    marked = below if below.doubtful or not above.mark else above
    return marked._replace(value=above.value / below.value)


def is_number(cell: str) -> bool:
    try:
        parse_number(cell)
    except ValueError:
        return False
    return True


def is_missing(cell: str) -> bool:
    """Whether `cell` is empty, or is what a program writes where it has no value."""
    return cell.strip().lower() in _MISSING


def is_infinite(cell: str) -> bool:
    return bool(_INFINITY.fullmatch(cell.strip()))


def _decimal(text: str) -> Number:
    if fortran := _FORTRAN.fullmatch(text):
        text = "e".join(filter(None, fortran.groups()))
    grouped = _GROUPED.fullmatch(text)
    if plain := _DECIMAL.fullmatch(text):
        value = float(text.replace(",", "."))
        if math.isinf(value) or (value == 0 and float(plain[1].replace(",", ".")) != 0):
            raise ValueError("is too large or too small for a floating-point number")
        return Number(value, "," if "," in text else "." if "." in text else "", bool(grouped))
    if grouped:
        return Number(float(text.replace(grouped[1], "").replace(",", ".")), grouped[2] or "")
    if is_infinite(text.removeprefix("-")):
        raise ValueError("is not a number but infinite, which only u_off may be")
    raise ValueError("is not a number; write one such as 0.125, 1/8 or 1e-3")
