r"""Read tables of parameters, as people type them and as programs write them.

`Trail.load`, `run_study` and `read_results` all use this reader, and raise its `TableError`. Use
`Table` itself to go through a table too long for a trail.

A table has a header that names some of `q`, `E_A`, `k`, `D`, `u_plus`, `u_ig`, `u_off`, `wave`,
`phi`, `flux`, `model` and `note`, in any case and order. A missing column takes its default.
Commas, semicolons, tabs, `|` or spaces separate cells, and titles and comments are skipped. Numbers
may be written as `0.125`, `0,125`, `1/8` or `1.25e-1`. Whatever is ambiguous is refused.

Examples:
    >>> from explorer import Trail
    >>> trail = Trail.from_bytes(b"Lecture 3\n\nheat release;EA\n0,1;1/8\n0,2;1/8\n")
    >>> [(point.parameters.q, point.parameters.E_A) for point in trail]
    [(0.1, 0.125), (0.2, 0.125)]
"""

from explorer.table.errors import TableError, TableWarning
from explorer.table.reader import Limits, Row, Table

__all__ = ["Limits", "Row", "Table", "TableError", "TableWarning"]
