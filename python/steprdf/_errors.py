"""The library's errors as exceptions, and its warnings as Python's."""

import warnings
from typing import TypeVar

T = TypeVar("T")


class Error(Exception):
    """What went wrong and, where that is known, where and what to do next.

    `kind` is one of Io, Syntax, Schema, Data, Invalid, NotFound, Conflict, Query, Store, Limit
    and Usage. Lines and columns count from 1.
    """

    def __init__(
        self,
        text: str,
        kind: str,
        message: str,
        file: str | None,
        line: int | None,
        column: int | None,
        hint: str | None,
    ) -> None:
        # Pickling, as between processes, builds the exception again from these.
        super().__init__(text, kind, message, file, line, column, hint)
        self.kind = kind
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.hint = hint

    def __str__(self) -> str:
        return str(self.args[0])


class DataWarning(UserWarning):
    """Something was odd, assumed or left out, and the work went on."""


def warned(result: tuple[T, list[str]]) -> T:
    """Issues the warnings at the line that called the public function, and gives the value."""
    value, messages = result
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=3)
    return value
