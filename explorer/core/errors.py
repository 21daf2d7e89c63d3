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
    """No wave of the kind asked for exists at these parameters.

    This is a finding about the model, not a failure of the solver. The message says why. `analyze`
    returns it as the verdict `"no-wave"`.

    Examples:
        >>> from explorer import NoProfileError, Parameters, solve_profile
        >>> try:
        ...     solve_profile(Parameters(q=0.49, E_A=0.125))
        ... except NoProfileError as error:
        ...     print(str(error)[:42])
        q = 0.49 is past the edge q_weak = 0.45636
    """


class UnresolvedError(_Printable, RuntimeError):
    """The solver could not reach a reliable answer. This says nothing about the wave.

    It is a `RuntimeError`, and the message says what failed. `analyze` returns it as the verdict
    `"unresolved"`.

    Examples:
        >>> from explorer import Parameters, UnresolvedError, solve_profile
        >>> try:
        ...     solve_profile(Parameters(u_ig=1e-12))
        ... except UnresolvedError as error:
        ...     print(str(error).partition(" is ")[2])
        below 1e-09, the least supported
    """
