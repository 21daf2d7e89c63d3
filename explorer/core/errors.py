"""The errors that the solver raises."""

from explorer.spelling import printable


class _Printable(Exception):
    """An error that can be printed in any encoding. `message` is its text as written."""

    @property
    def message(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return printable(self.message)

    def __repr__(self) -> str:
        return printable(super().__repr__())


class BadValueError(_Printable, ValueError):
    """An argument is outside its range."""


class NoProfileError(_Printable):
    """No wave of the kind asked for exists at these parameters."""


class UnresolvedError(_Printable, RuntimeError):
    """The solver could not reach an answer that it trusts. This says nothing about the wave."""
