"""Errors whose parts are fields, so that no caller has to match or cut a message."""

from __future__ import annotations

from functools import cached_property
from typing import Any, TypeVar

_Error = TypeVar("_Error", bound="Explained")


class Explained(BaseException):
    """What the toolkit's errors have in common. The message is made from these fields.

    Attributes:
        reason: What went wrong.
        advice: What to try, or None.
        result: The result so far, if a search had begun.
    """

    # The defaults belong to the class, since a user's subclass may set a field before it calls this
    # constructor, or never call it.
    advice: str | None = None
    result: Any = None

    def __init__(self, *arguments: object, advice: str | None = None) -> None:
        super().__init__(*arguments)
        if advice is not None:
            self.advice = advice
            self._write_message()

    @cached_property
    def reason(self) -> str:
        """The message that the error was made with. It is kept before `args` is rewritten."""
        return super().__str__()

    @property
    def explanation(self) -> str:
        """The reason and the advice, without a word on the result."""
        if self.advice is None:
            return self.reason
        return f"{self.reason}; {self.advice}"

    def _write_message(self) -> None:
        message = self.explanation
        if self.result is not None:
            value = self.result.value
            message += f"; the best value so far is {value}, kept in this error's .result"
        self.args = (message,)


def amended(
    error: _Error, *, place: object = None, advice: str | None = None, result: Any = None
) -> _Error:
    """Add to an error on its way up, and return it.

    Args:
        error: The error, which is changed in place so that it keeps its type and its other fields.
        place: Where it arose, such as a file's name. This goes before the reason.
        advice: One more thing to try. This goes after any advice that the error has.
        result: The result so far of the search that the error ends.
    """
    if place is not None:
        error.reason = f"{place}: {error.reason}"
    if advice is not None:
        error.advice = advice if error.advice is None else f"{error.advice}; {advice}"
    if result is not None:
        error.result = result
    error._write_message()
    return error


class InputError(Explained, ValueError):
    """A problem, file or option is wrong.

    Attributes:
        reason: The cause.
        advice: What to try, or None. The message holds both.
    """

    __module__ = "gas"  # Tracebacks then show the name by which it is caught.


class LimitError(InputError):
    """The input is past a stated limit. ``reason`` names the limit, and ``advice`` what to try.

    If a search had begun, ``result`` holds the best candidate so far.
    """

    __module__ = "gas"
