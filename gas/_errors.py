"""The errors that the engine raises on purpose."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

Entry = TypeVar("Entry")


class InputError(ValueError):
    """A problem, file or option is wrong. The message names the cause."""


class LimitError(InputError):
    """The input is past a stated limit. The message names the limit and what to try.

    If a search had begun, ``result`` holds the best candidate so far.
    """

    result: Any = None


class Unfinished(LimitError):
    """A search cannot go on. ``bits`` may be a good candidate that it has not seen."""

    def __init__(self, message: str, bits: Any = None) -> None:
        super().__init__(message)
        self.bits = bits


class JobsSpent(Exception):
    """A backend has used the whole budget of jobs, which ends the search without an error."""


class BackendError(RuntimeError):
    """A backend failed during a search. ``result`` holds the best candidate so far."""

    result: Any = None


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``result`` holds the best candidate so far."""

    result: Any = None


def lookup(what: str, name: object, registry: Mapping[str, Entry], hint: str = "") -> Entry:
    """Return the entry of that name, or say which names there are."""
    if not isinstance(name, str) or name not in registry:
        raise InputError(
            f"unknown {what} {name!r}; choose from {', '.join(filter(None, [*registry, hint]))}"
        )
    return registry[name]
