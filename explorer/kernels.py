"""The name by which users' copies of voila.json find the connection class."""

from explorer.serve.lifetime import Connection

__all__ = ["Connection"]
