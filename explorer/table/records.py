"""Splitting lines into cells, at a separator or at runs of spaces."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

SPACES = " "  # as a separator: any run of spaces and tabs
# How NumPy and R, MATLAB, Fortran and C begin a comment.
COMMENT_MARK = re.compile(r"\s*(?:[#%!]+|//)")

_SPREADSHEET_ERROR = re.compile(r"\s*#[^\sa-z\d.#][^\sa-z]*?(?:[,;\t|]|\s*$)")  # #N/A, #DIV/0!
# Under a printed header: a ruled line, or R's row of types such as <dbl>.
_RULE = re.compile(
    r"(?=.*[-_=`]{3})[-_=`\s|:+]*|(\s*<(dbl|num|int|chr|char|fctr?|lgl)>)+\s*",
)
_WORD = re.compile(r'"(?:\\"(?=[^"]*")|""|[^"])*"(?!\S)|\S+')


def is_comment(line: str) -> bool:
    """Whether `line` is a comment or a ruled line. A formula that failed is a row, and refused."""
    if COMMENT_MARK.match(line):
        return not _SPREADSHEET_ERROR.match(line)
    return bool(_RULE.fullmatch(line))


def records(
    lines: Iterable[str], separator: str, skip: Callable[[str], bool] = lambda line: False
) -> Iterator[list[str] | csv.Error]:
    """Yield each row's cells, or the error that spoils it. A row that is skipped has no cells."""
    lines = iter(lines)
    for line in lines:
        try:
            if skip(line):
                yield []
            elif separator == SPACES:
                yield [_unquoted(word) for word in _WORD.findall(line)]
            else:
                yield _delimited(line, lines, separator)
        except csv.Error as error:
            yield error


def _delimited(line: str, further: Iterator[str], separator: str) -> list[str]:
    # Strict, because otherwise an unclosed quotation mark swallows the rows below it.
    lines = chain([line], further)  # a quoted cell may go on over several
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))


def _unquoted(word: str) -> str:
    if not word.startswith('"'):
        return word
    if len(word) == 1 or not word.endswith('"'):
        raise csv.Error("a quotation mark is not closed on its line")
    return re.sub(r'[\\"]"', '"', word[1:-1])  # R writes \", and pandas ""
