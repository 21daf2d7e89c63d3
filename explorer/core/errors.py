"""The two ways in which a computation ends without an answer. They are never confused."""


class NoProfileError(Exception):
    """No wave of the kind asked for exists at these parameters."""


class UnresolvedError(RuntimeError):
    """The solver could not reach an answer that it trusts. This says nothing about the wave."""
