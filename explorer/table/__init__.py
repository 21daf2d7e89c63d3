"""The one reader of tables of parameters, shared by trails and studies."""

from explorer.table.errors import TableError, TableWarning
from explorer.table.reader import Limits, Row, Table

__all__ = ["Limits", "Row", "Table", "TableError", "TableWarning"]
