"""What the reader says about a file."""


class TableError(ValueError):
    r"""A file cannot be read, or not without guessing. It is a `ValueError`.

    Attributes:
        cause: What is wrong, without the place.
        row: The row as a spreadsheet numbers it, from 1; in JSON, the point's number. It is None if
            the fault is in no one row.
        column: The column's heading, or its number as text if it has none; or None.

    Examples:
        >>> from explorer import Trail
        >>> from explorer.table import TableError
        >>> try:
        ...     Trail.from_bytes(b"q,k\n0.1,1\n0.2,fast\n")
        ... except TableError as error:
        ...     print(error)
        row 3, column k: 'fast' is not a number; write one such as 0.125, 1/8 or 1e-3
    """

    def __init__(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(cause, row, column)
        self.cause, self.row, self.column = cause, row, column

    def __str__(self) -> str:
        places = (("row", self.row), ("column", self.column))
        where = ", ".join(f"{kind} {place}" for kind, place in places if place is not None)
        return f"{where}: {self.cause}" if where else self.cause


class TableWarning(UserWarning):
    r"""A file was read on an assumption that you should check. It is a `UserWarning`.

    Either its encoding was guessed, which can only affect notes; or a formula has a lone capital E,
    which is read as 2.718 and not as E_A.

    Examples:
        >>> import warnings
        >>> from pathlib import Path
        >>> from explorer import Trail
        >>> _ = Path("old.csv").write_text("q,note\n0.1,détonation\n", encoding="cp1252")
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     trail = Trail.load("old.csv")
        >>> caught[0].category.__name__, trail[0].note
        ('TableWarning', 'détonation')
    """


def shown(value: object) -> str:
    """Return `value` quoted for a message, and cut short if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:58] + "…" + text[-1]
