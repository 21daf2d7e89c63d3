"""What the reader says about a file."""


class TableError(ValueError):
    """A file that cannot be read, or not without guessing.

    Attributes:
        row: the row as a spreadsheet numbers it, from 1, or None.
        column: the column's heading, or its number where it has none, or None.
    """

    def __init__(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(cause, row, column)
        self.cause, self.row, self.column = cause, row, column

    def __str__(self) -> str:
        places = (("row", self.row), ("column", self.column))
        where = ", ".join(f"{kind} {place}" for kind, place in places if place is not None)
        return f"{where}: {self.cause}" if where else self.cause


class TableWarning(UserWarning):
    """A file was read on an assumption that its owner should check."""


def shown(value: object) -> str:
    """Return `value` quoted for a message, and cut short if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:58] + "…" + text[-1]
