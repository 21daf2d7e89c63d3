"""Writing files safely: all or nothing, and with text that a spreadsheet leaves as text."""

import contextlib
import csv
import errno
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

StrPath = str | os.PathLike[str]

# What a spreadsheet would run as a formula, trim, or turn into a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"""[=+\-@＝＋－＠'\s\x00-\x1f]
    | [\W_]*\d[\W\de]*$
    | (true|false|\#n/a)\s*$
    | (\d+\W)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*(?:(?<=\W...)|\W+\d)[\W\d]*$
    """,
    re.IGNORECASE | re.VERBOSE,
)


def text_cell(text: str) -> str:
    """Return `text` as a CSV cell, behind an apostrophe if a spreadsheet would interpret it."""
    return "'" + text if _NOT_TEXT.match(text) else text


def cell_text(cell: str) -> str:
    """Undo `text_cell`."""
    return cell[1:] if cell.startswith("'") and _NOT_TEXT.match(cell[1:]) else cell


def as_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """Return the text of a CSV file."""
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue()


def write_atomically(path: StrPath, data: str | bytes) -> None:
    """Write `data` (text as UTF-8) so that `path` holds either all of it or what it held before."""
    with replacing(path) as file:
        file.write(data.encode() if isinstance(data, str) else data)


@contextlib.contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """Yield a new file, which takes the place of `path` once it is whole."""
    target = Path(os.path.realpath(Path(path).expanduser()))  # write through a symbolic link
    temporary = target.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):  # a rename would ignore this
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
