"""Errors and warnings. Each error is also the built-in one that Python has for its kind."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType, UnionType


class Error(Exception):
    """Any error of this package.

    Bad data is also a `ValueError`, an object of the wrong kind a `TypeError`, an unknown state a
    `KeyError`, trouble with a file an `OSError`, a refusal for size a `MemoryError`, and a timeout
    a `TimeoutError`.

    >>> try:
    ...     fk.Model.parse("a b r high")
    ... except fk.Error as error:
    ...     print(isinstance(error, ValueError), error)
    True line 1: the degree `high` is not a number
    """


class DataWarning(UserWarning):
    """Data was left out, or an answer says little. What may be misread is an error instead.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=fk.DataWarning):
    ...     fk.Model.parse("from,to,colour\\na,b,red", format="csv").states
    ('a', 'b')
    """


class DataError(Error, ValueError):
    pass


class KindError(Error, TypeError):
    pass


class ViolationError(DataError):
    pass


class UnknownStateError(Error, KeyError):
    # A `KeyError` would print its message in quotes.
    __str__ = Exception.__str__


class TooLargeError(Error, MemoryError):
    pass


class DeadlineError(Error, TimeoutError):
    pass


class FileError(Error, OSError):
    pass


class MissingFileError(FileError, FileNotFoundError):
    pass


class DeniedFileError(FileError, PermissionError):
    pass


def choice(keyword: str, given: object, choices: tuple[str | None, ...]) -> None:
    if not isinstance(given, str | None) or given not in choices:
        names = [name for name in choices if name is not None]
        raise DataError(f"`{keyword}=` is one of {names}, not {given!r}")


def expect(what: str, given: object, kind: type | UnionType, wanted: str) -> None:
    if not isinstance(given, kind):
        raise KindError(f"{what} is {wanted}, not a {type(given).__name__}")


def make(name: str, message: str) -> Error:
    """The native part calls this for the errors of the crate."""
    kind: type[Error] = globals()[name]
    return kind(message)


def of_file(cause: str, number: int | None, kinds: tuple[bool, bool], file: str | None) -> Error:
    """The native part calls this for the errors of the system."""
    is_missing, is_denied = kinds
    kind = MissingFileError if is_missing else DeniedFileError if is_denied else FileError
    if number is None:
        return kind(f"{file}: {cause}")
    return kind(number, cause.removesuffix(f" (os error {number})"), file)


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=level)
